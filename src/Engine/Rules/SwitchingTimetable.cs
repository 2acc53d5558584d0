using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// The times after a failure at which something more becomes possible: a remote device, a generator, the crew.
/// </summary>
internal sealed class SwitchingTimetable
{
    private static readonly TimeDistribution AtOnce = TimeDistribution.Fixed(0);
    private static readonly (TimeDistribution, Boundary)[] Prepared = [(AtOnce, Boundary.AllDevices)];

    private readonly ILookup<int, TimeDistribution> _remote;
    private readonly ILookup<int, TimeDistribution> _starts;
    private readonly ILookup<int, Edge> _limitedTies;
    private readonly Dictionary<(int, TimeDistribution), (TimeDistribution Time, Boundary Workable)[]> _known = [];

    public SwitchingTimetable(Grid grid)
    {
        _remote = grid
            .Edges.Where(edge => edge.Device?.OperatingTime is not null)
            .Select(edge => (Area: grid.Area[edge.To], Time: edge.Device!.OperatingTime!))
            .Distinct()
            .ToLookup(e => e.Area, e => e.Time);
        _starts = grid
            .Study.Generators.Index()
            .ToLookup(g => grid.Area[grid.GeneratorNodes[g.Index]], g => g.Item.Start);
        _limitedTies = grid
            .Edges.Where(edge => edge.IsTie && grid.LimitedAreas.Contains(grid.Area[edge.To]))
            .DistinctBy(tie => (grid.Area[tie.To], tie.Device!.OperatingTime))
            .ToLookup(tie => grid.Area[tie.To]);
    }

    /// <summary>Whether a tie can close before the last step, in an area in which that may use up room.</summary>
    public bool PicksUpEarly(int area, ReadOnlySpan<(TimeDistribution Time, Boundary Workable)> steps) =>
        steps is [.., var (_, workable), _]
        && _limitedTies.Count > 0
        && _limitedTies[area].Any(tie => workable.Includes(tie));

    /// <summary>
    /// The first step is at once. Maintenance has only that one, since its switching is done beforehand.
    /// </summary>
    public ReadOnlySpan<(TimeDistribution Time, Boundary Workable)> Steps(int area, FailureMode mode, double untilHours)
    {
        if (mode.Kind == FaultKind.Maintenance)
            return Prepared;
        if (!_known.TryGetValue((area, mode.Switching), out var steps))
            _known[(area, mode.Switching)] = steps = AllSteps(area, mode.Switching);
        var count = 1;
        while (count < steps.Length && steps[count].Time.Mean < untilHours * (1 - 1e-9))
            count++;
        return steps.AsSpan(0, count);
    }

    private (TimeDistribution, Boundary)[] AllSteps(int area, TimeDistribution switching)
    {
        double[] remote = [-1, .. _remote[area].Select(time => time.Mean)];
        TimeDistribution[] times = [AtOnce, switching, .. _remote[area], .. _starts[area]];
        Boundary WorkableBy(double hours) =>
            new(BoundaryKind.Workable, remote.Where(own => own <= hours).Max(), switching.Mean <= hours);
        var inOrder = times.DistinctBy(time => time.Mean).OrderBy(time => time.Mean);
        return [.. inOrder.Select(time => (time, WorkableBy(time.Mean)))];
    }
}
