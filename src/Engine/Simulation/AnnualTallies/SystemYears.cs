using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// The <see cref="Tallies.GroupSum"/>s of one group in one year. Their bins then take the place of the first two vectors.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 128)]
internal struct GroupYear
{
    /// <summary><see cref="First"/> and <see cref="Second"/> together.</summary>
    [FieldOffset(0)]
    public Vector512<double> Main;

    [FieldOffset(0)]
    public Four First;

    [FieldOffset(32)]
    public Four Second;

    [FieldOffset(64)]
    public Four Cemi;

    /// <summary>The year's first cell plus the group's number in its part, which is no higher than a slot's.</summary>
    [FieldOffset(96)]
    public nint Key;
}

internal struct ExtraYear
{
    public Four Extra;
    public Four Cemsmi;
}

/// <summary>The system's sums for each year of a batch, while the parts of a study add theirs one after another.</summary>
internal sealed class SystemYears(bool hasExtras)
{
    private readonly List<long> _windowStarts = [];
    private GroupYear[] _years = [];
    private ExtraYear[] _extras = [];

    /// <summary>Where the replication in progress begins, in the batch's years.</summary>
    public long FirstYear { get; set; }

    public void Begin(long years)
    {
        if (_years.Length >= years)
            return;
        // Each batch is a little longer than the last, and each new array of this size would start a full collection.
        var capacity = (long)BitOperations.RoundUpToPowerOf2((ulong)years);
        _years = new GroupYear[capacity];
        _extras = new ExtraYear[hasExtras ? capacity : 0];
    }

    /// <summary>Notes the first year of a window that has been swept, since the years between may be empty.</summary>
    public void Swept(long firstYear) => _windowStarts.Add(FirstYear + firstYear);

    /// <summary>Adds a part's years from the windows that have been swept since this was last called.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<GroupYear> years, ReadOnlySpan<ExtraYear> extras, YearWindow window)
    {
        var starts = CollectionsMarshal.AsSpan(_windowStarts);
        var yearShift = window.YearShift;
        var windowShift = BitOperations.Log2((uint)window.Years);
        for (var i = 0; i < years.Length; i++)
        {
            var sinceFirst = (int)(years[i].Key >> yearShift);
            var year = starts[sinceFirst >> windowShift] + (sinceFirst & (window.Years - 1));
            ref var sums = ref _years[year];
            sums.Main += years[i].Main;
            sums.Cemi += years[i].Cemi;
            sums.Key = 1;
            if (!hasExtras)
                continue;
            _extras[year].Extra += extras[i].Extra;
            _extras[year].Cemsmi += extras[i].Cemsmi;
        }

        _windowStarts.Clear();
    }

    /// <summary>Moves out those of some years in which a load was interrupted, and returns how many there are.</summary>
    public int Take(long from, long to, Span<GroupYear> years, Span<ExtraYear> extras)
    {
        var count = 0;
        for (var year = FirstYear + from; year < FirstYear + to; year++)
        {
            if (_years[year].Key == 0)
                continue;
            if (hasExtras)
                (extras[count], _extras[year]) = (_extras[year], default);
            years[count++] = _years[year] with { Key = 0 };
            _years[year] = default;
        }

        return count;
    }
}
