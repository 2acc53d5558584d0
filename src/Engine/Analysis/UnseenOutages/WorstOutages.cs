using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.UnseenOutages;

/// <summary>
/// What one of the worst outages can add to the sums of each load and group. It interrupts every load of an area that
/// any failure disturbs, for as long as the area's longest repair or switching typically takes.
/// </summary>
internal sealed class WorstOutages
{
    private const int LoadLanes = TallyShape.MostLoadSums;
    private const int GroupLanes = TallyShape.MostGroupSums;

    private static readonly GroupSum[] CountsOfCustomers =
    [
        GroupSum.CustomersWithLongInterruption,
        GroupSum.CustomersWithLongTotal,
        GroupSum.CustomersInterrupted,
        .. Enumerable
            .Range(0, Settings.MostCemiThresholds)
            .SelectMany(i => new[] { GroupSum.Cemi + i, GroupSum.Cemsmi + i }),
    ];

    private readonly CompiledStudy _study;
    private readonly double _highestLevel;
    private readonly double _mostOperations;

    // By slot; 0 for a load that nothing can interrupt.
    private readonly double[] _hours;
    private readonly double[] _plannedHours;

    private readonly double[] _groups;

    public WorstOutages(CompiledStudy study)
    {
        _study = study;
        _highestLevel = study.Study.LoadLevels.Max(level => level.Factor);
        _mostOperations = study.Grid.Edges.Max(edge => Math.Max(1, edge.Device?.Reclose.Count ?? 0));
        _hours = new double[study.Shape.Slots];
        _plannedHours = new double[study.Shape.Slots];
        _groups = new double[study.Shape.Groups * GroupLanes];
        FindLongestOutages();
        SumGroups();
    }

    /// <summary>The root of a time's mean square, which is what its variance goes by.</summary>
    public static double Typical(TimeDistribution time, double mean) => mean * Math.Sqrt(time.SquareRatio);

    public double OfGroup(int group, int lane) => _groups[group * GroupLanes + lane];

    public double OfLoad(int slot, LoadSum lane)
    {
        var hours = _hours[slot];
        var blinks = hours > 0 && _study.CanBeMomentary ? 1 : 0;
        return lane switch
        {
            LoadSum.Interruptions or LoadSum.LongInterruptions => Math.Sign(hours),
            LoadSum.Hours => hours,
            LoadSum.Energy => hours * _highestLevel,
            LoadSum.Operations => blinks * _mostOperations,
            LoadSum.Events => blinks,
            LoadSum.CostSustained => _study.Layout.CostPerKw(slot, hours) * _highestLevel,
            LoadSum.CostMomentary => blinks
                * _study.Layout.CostPerKw(slot, _study.Study.Settings.MomentaryLimitHours)
                * _highestLevel,
            LoadSum.PlannedInterruptions => Math.Sign(_plannedHours[slot]),
            LoadSum.PlannedHours => _plannedHours[slot],
            _ => _plannedHours[slot] * _highestLevel,
        };
    }

    private void FindLongestOutages()
    {
        var grid = _study.Grid;
        var longestAction = _study.ActionTimes.Select(time => Typical(time, time.Mean)).DefaultIfEmpty().Max();
        var longest = new Dictionary<int, double>();
        var longestPlanned = new Dictionary<int, double>();
        // The number of outages that involve each node, and of planned outages that hold each load, as steps.
        var disturbed = new int[grid.NodeCount + 1];
        var planned = new int[grid.Loads.Length + 1];
        foreach (var (i, mode) in _study.EffectTable.Modes.Index())
        {
            var area = grid.AreaOf(mode.Element);
            var isPlanned = mode.Kind == FaultKind.Maintenance;
            var byArea = isPlanned ? longestPlanned : longest;
            var hours = Math.Max(
                isPlanned ? 0 : longestAction,
                Typical(mode.Downtime, mode.MeanDowntime(_study.Study.Weather))
            );
            byArea[area] = Math.Max(byArea.GetValueOrDefault(area), hours);
            foreach (var effect in _study.EffectTable.Effects[i])
            {
                AddSteps(disturbed, effect.Response.Involved.Nodes);
                AddSteps(planned, isPlanned ? effect.Response.Waiting : RangeSet.Empty);
            }
        }

        Accumulate(disturbed);
        Accumulate(planned);
        foreach (var (load, (node, _)) in grid.LoadsAt.All.Index())
        {
            var slot = _study.Layout.SlotOf[load];
            _hours[slot] = disturbed[node] > 0 ? longest.GetValueOrDefault(grid.Area[node]) : 0;
            _plannedHours[slot] = planned[load] > 0 ? longestPlanned[grid.Area[node]] : 0;
        }
    }

    private static void AddSteps(int[] steps, RangeSet set)
    {
        for (var range = 0; range < set.RangeCount; range++)
        {
            steps[set[range].From]++;
            steps[set[range].To]--;
        }
    }

    private static void Accumulate(int[] steps)
    {
        for (var i = 1; i < steps.Length; i++)
            steps[i] += steps[i - 1];
    }

    // No outage reaches beyond its area, so a group's worst is that of its worst area.
    private void SumGroups()
    {
        var byArea = new Dictionary<(int Group, int Area), double[]>();
        var lanes = new double[LoadLanes];
        foreach (var (load, (node, _)) in _study.Grid.LoadsAt.All.Index())
        {
            var slot = _study.Layout.SlotOf[load];
            var size = Size.Of(_study.Layout.Loads[slot]);
            for (var lane = 0; lane < LoadLanes; lane++)
                lanes[lane] = OfLoad(slot, (LoadSum)lane);
            foreach (var group in _study.Layout.GroupsOf(slot))
            {
                if (!byArea.TryGetValue((group, _study.Grid.Area[node]), out var sums))
                    byArea[(group, _study.Grid.Area[node])] = sums = new double[GroupLanes];
                GroupWeighting.Add(sums, lanes, size);
                foreach (var lane in CountsOfCustomers)
                    sums[(int)lane] += size.Customers * lanes[(int)LoadSum.Interruptions];
            }
        }

        foreach (var ((group, _), sums) in byArea)
        {
            for (var lane = 0; lane < GroupLanes; lane++)
                _groups[group * GroupLanes + lane] = Math.Max(_groups[group * GroupLanes + lane], sums[lane]);
        }
    }
}
