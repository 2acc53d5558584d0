using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>
/// Each replication's years and the system's totals in it. A sweep keeps them to pair its scenarios with the base case.
/// </summary>
internal sealed class ReplicationLog(int lanes)
{
    private readonly List<double> _values = [];

    public int Count => _values.Count / (lanes + 1);

    public double Years(int replication) => _values[replication * (lanes + 1)];

    public ReadOnlySpan<double> Totals(int replication) =>
        CollectionsMarshal.AsSpan(_values).Slice(replication * (lanes + 1) + 1, lanes);

    public void Record(double years, ReadOnlySpan<double> totals)
    {
        _values.Add(years);
        _values.AddRange(totals);
    }

    public void Clear() => _values.Clear();

    public void Write(TallyWriter writer)
    {
        writer.Write(_values.Count);
        writer.Write(CollectionsMarshal.AsSpan(_values));
    }

    public void Add(ref TallyReader reader) => _values.AddRange(reader.Read<double>((int)reader.Read()));
}
