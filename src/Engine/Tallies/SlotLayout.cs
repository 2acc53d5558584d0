using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Tallies;

/// <summary>
/// Neighbouring slots whose loads share a feeder, a sector and a profile, and so take one interruption alike.
/// </summary>
internal readonly record struct SlotRange(int From, int To);

/// <summary>The totals by which a group's sums are divided.</summary>
internal readonly record struct Size(double Customers, double Kw, double Kva)
{
    public static Size operator +(Size a, Size b) => new(a.Customers + b.Customers, a.Kw + b.Kw, a.Kva + b.Kva);

    public static Size operator -(Size a, Size b) => new(a.Customers - b.Customers, a.Kw - b.Kw, a.Kva - b.Kva);

    public static Size Of(Load load) => new(load.Customers, load.AverageKw, load.ConnectedKva ?? load.AverageKw);
}

/// <summary>The order of the loads in the tallies: by feeder, then by sector and profile, then down the tree.</summary>
internal sealed class SlotLayout
{
    // A stretch is a run of loads in tree order on one feeder. A run is the slots of one stretch with one sector and
    // profile.
    private readonly int[] _stretchOf;
    private readonly GroupedArray<SlotRange> _runs;
    private readonly int[] _treeIndex;

    public SlotLayout(Grid grid)
    {
        var loads = grid.Loads;
        var feeders = Feeders.OfLoads(grid);
        var inStudyOrder = Enumerable.Range(0, loads.Length).OrderBy(load => grid.LoadsAt.All[load].Index).ToArray();
        FeederNames = [.. inStudyOrder.Select(load => feeders[load]).Distinct()];
        SectorNames = [.. grid.Study.Loads.Select(load => load.Sector).OfType<string>().Distinct()];
        var feederIndex = FeederNames.Index().ToDictionary(f => f.Item, f => f.Index);
        var sectorIndex = SectorNames.Index().ToDictionary(s => s.Item, s => s.Index);
        var profileIndex = grid.Study.Profiles.Index().ToDictionary(p => p.Item.Name, p => p.Index);
        Sectors = [.. SectorNames.Select(name => grid.Study.Sectors.First(sector => sector.Name == name))];

        _stretchOf = new int[loads.Length];
        for (var load = 1; load < loads.Length; load++)
            _stretchOf[load] = _stretchOf[load - 1] + (feeders[load] == feeders[load - 1] ? 0 : 1);
        var keys = loads
            .Select(
                (load, i) =>
                    (
                        Feeder: feederIndex[feeders[i]],
                        Stretch: _stretchOf[i],
                        Sector: load.Sector is null ? -1 : sectorIndex[load.Sector],
                        Profile: load.Profile is null ? -1 : profileIndex[load.Profile]
                    )
            )
            .ToArray();
        _treeIndex = [.. Enumerable.Range(0, loads.Length).OrderBy(load => keys[load])];
        var runs = new List<SlotRange>();
        SlotOf = new int[loads.Length];
        foreach (var (slot, load) in _treeIndex.Index())
        {
            SlotOf[load] = slot;
            if (slot > 0 && keys[load] == keys[_treeIndex[slot - 1]])
                runs[^1] = runs[^1] with { To = slot + 1 };
            else
                runs.Add(new SlotRange(slot, slot + 1));
        }

        RunEnd = new int[loads.Length];
        foreach (var (from, to) in runs)
            RunEnd.AsSpan(from..to).Fill(to);
        _runs = new GroupedArray<SlotRange>(loads.Length, runs, run => _stretchOf[_treeIndex[run.From]]);
        Loads = [.. _treeIndex.Select(load => loads[load])];
        FeederOf = [.. _treeIndex.Select(load => keys[load].Feeder)];
        SectorOf = [.. _treeIndex.Select(load => keys[load].Sector)];
        ProfileOf = [.. Loads.Select(load => load.Profile is null ? null : grid.Profiles[load.Profile])];
        StudyOrder = [.. inStudyOrder.Select(load => SlotOf[load])];

        SizeBefore = new Size[loads.Length + 1];
        GroupSizes = new Size[FeederNames.Count + 1 + SectorNames.Count];
        foreach (var (slot, load) in Loads.Index())
        {
            SizeBefore[slot + 1] = SizeBefore[slot] + Size.Of(load);
            foreach (var group in GroupsOf(slot))
                GroupSizes[group] += Size.Of(load);
        }

        var dearest = Sectors.Select(sector => sector.Costs.Max()).DefaultIfEmpty().Max();
        CostUnit = dearest > 0 ? Math.ScaleB(1, Math.ILogB(dearest) - 4) : 1;
    }

    public int SlotCount => Loads.Length;

    /// <summary>
    /// By slot, as are <see cref="FeederOf"/>, <see cref="SectorOf"/> (-1 for none) and <see cref="ProfileOf"/>.
    /// </summary>
    public Load[] Loads { get; }

    public int[] FeederOf { get; }
    public int[] SectorOf { get; }
    public Profile?[] ProfileOf { get; }
    public Size[] SizeBefore { get; }

    /// <summary>For each slot, the end of the longest <see cref="SlotRange"/> that holds it.</summary>
    public int[] RunEnd { get; }

    /// <summary>The slot of each load in tree order.</summary>
    public int[] SlotOf { get; }

    /// <summary>The slots in the order in which the study lists the loads.</summary>
    public int[] StudyOrder { get; }

    public IReadOnlyList<string> FeederNames { get; }
    public IReadOnlyList<string> SectorNames { get; }
    public Sector[] Sectors { get; }
    public Size[] GroupSizes { get; }

    /// <summary>Costs are tallied in this power of two, so that they are of ordinary size in any currency.</summary>
    public double CostUnit { get; }

    public Size SizeOf(SlotRange slots) => SizeBefore[slots.To] - SizeBefore[slots.From];

    /// <summary>In <see cref="CostUnit"/>s.</summary>
    public double CostPerKw(int slot, double hours) =>
        SectorOf[slot] < 0 ? 0 : Sectors[SectorOf[slot]].CostPerKw(hours) / CostUnit;

    public int[] GroupsOf(int slot) =>
        SectorOf[slot] < 0
            ? [FeederOf[slot], FeederNames.Count]
            : [FeederOf[slot], FeederNames.Count, FeederNames.Count + 1 + SectorOf[slot]];

    /// <summary>Fills <paramref name="ranges"/> with the slots of a set of loads, and returns it.</summary>
    public List<SlotRange> Slots(RangeSet loads, List<SlotRange> ranges)
    {
        ranges.Clear();
        var bounds = loads.Bounds;
        for (var i = 1; i < bounds.Length; i += 2)
        {
            var (from, to) = (bounds[i - 1], bounds[i]);
            var (first, end) = (SlotOf[from], SlotOf[to - 1] + 1);
            if (end - first == to - from && end <= RunEnd[first])
                ranges.Add(new SlotRange(first, end));
            else
                AddRunByRun(from, to, ranges);
        }

        return ranges;
    }

    private void AddRunByRun(int from, int to, List<SlotRange> ranges)
    {
        foreach (var run in _runs.Between(_stretchOf[from], _stretchOf[to - 1] + 1))
        {
            var first = FirstSlot(run, from);
            var end = FirstSlot(run, to);
            if (first < end)
                ranges.Add(new SlotRange(first, end));
        }
    }

    private int FirstSlot(SlotRange run, int load)
    {
        var found = _treeIndex.AsSpan(run.From, run.To - run.From).BinarySearch(load);
        return run.From + (found >= 0 ? found : ~found);
    }
}
