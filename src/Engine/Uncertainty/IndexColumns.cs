using DistRel.Engine.Results;

namespace DistRel.Engine.Uncertainty;

/// <summary>Lays the indices of the system and its feeders out in one row of numbers.</summary>
internal sealed class IndexColumns
{
    private static readonly string[] MainKeys = ["saifi", "saidi", "eens", "ecost", "maifi"];

    private readonly OrderedDictionary<(string? Feeder, string Key), int> _columns = [];

    /// <param name="indices">The feeder is null for the system.</param>
    public IndexColumns(IEnumerable<(string? Feeder, string Key)> indices)
    {
        foreach (var index in indices)
            _columns.TryAdd(index, _columns.Count);
    }

    public int Count => _columns.Count;

    /// <summary>Those by which an approximation is judged.</summary>
    public int[] Main =>
        field ??= [.. _columns.Where(each => MainKeys.Contains(each.Key.Key)).Select(each => each.Value)];

    public string? FeederOf(int column) => _columns.GetAt(column).Key.Feeder;

    public int? Find(string? feeder, string key) => _columns.TryGetValue((feeder, key), out var column) ? column : null;

    /// <summary>An index that is not there, such as that of planned outages where there are none, is zero.</summary>
    public double[] RowOf(Indices system, IEnumerable<NamedIndices> feeders)
    {
        var row = new double[Count];
        foreach (
            var (feeder, indices) in feeders.Select(each => ((string?)each.Name, each.Indices)).Append((null, system))
        )
        {
            foreach (var (key, estimate) in indices)
            {
                if (Find(feeder, key) is { } column)
                    row[column] = estimate.Mean;
            }
        }

        return row;
    }
}
