using System.Runtime.CompilerServices;
using DistRel.Engine.Limits;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>
/// Where an effect lies, in brief. Most pairs of failures that overlap on a radial feeder involve a dead end: a subtree
/// with no tie or loop in it, which supplies nothing else. Each failure then has just the switching that it has alone,
/// and the rules need not be asked.
/// </summary>
internal readonly struct EffectExtent
{
    private static readonly Interval Everywhere = new(0, int.MaxValue);

    // The nodes at the element's two ends.
    private readonly int _from;
    private readonly int _to;

    // The dead end within which all of the response happens, and the one that is all that it leaves behind.
    private readonly Interval _response;
    private readonly Interval _outage;

    // From the first of its involved nodes to the last, and likewise for the slots that it interrupts.
    private readonly Interval _nodes;
    private readonly Interval _slots;

    // The nodes below the devices that are opened for a pick-up to fit, in rising order; null for none.
    private readonly int[]? _opened;

    /// <param name="isPlain">
    /// False where the effect has no interruptions, or where the loss of a dead end can change what happens
    /// elsewhere in its area.
    /// </param>
    private EffectExtent(
        Grid grid,
        int element,
        Effect effect,
        ReadOnlySpan<SlotInterruption> interruptions,
        bool isPlain,
        bool meetsAll
    )
    {
        _from = -1;
        _to = -1;
        _response = Everywhere;
        _outage = Everywhere;
        _slots = default;
        var (nodes, points) = effect.Response.Involved;
        var own = grid.NodeOf(element);
        var (first, last) = nodes.IsEmpty
            ? (own, own)
            : (Math.Min(own, nodes[0].From), Math.Max(own, nodes[nodes.RangeCount - 1].To - 1));
        _nodes =
            points.Length == 0
                ? new Interval(first, last + 1)
                : new Interval(Math.Min(first, points.Min()), Math.Max(last, points.Max()) + 1);
        if (meetsAll)
            _nodes = Everywhere;
        if (!isPlain)
            return;
        Interval DeadEnd(int top, int end) =>
            top > 0 && end == grid.End[top] && grid.DeadTop[top] == 0 && grid.ChordEnds.Between(top, end).IsEmpty
                ? new Interval(top, end)
                : Everywhere;

        if (effect.Outage?.Alone.Opened is [_, ..] opened)
            _opened = [.. opened.Select(grid.SuppliedEnd).Order()];
        _from = grid.Edges[element].From;
        _to = grid.Edges[element].To;
        if (points.Length == 0 && nodes.RangeCount == 1)
            _response = DeadEnd(nodes[0].From, nodes[0].To);
        if (effect.Outage is null)
            _outage = default;
        // A tie that has failed to close is left behind too: it fails for the next fault as well.
        else if (
            effect.Outage is { Decisions: [], Alone: { Deenergized.Marks: [var (deenergized, _)], ClosedTies: [] } }
            && grid.Holds(deenergized, Math.Max(_from, _to))
        )
            _outage = DeadEnd(deenergized, grid.End[deenergized]);
        _slots = interruptions.IsEmpty
            ? default
            : new Interval(interruptions[0].Slots.From, interruptions[^1].Slots.To);
    }

    /// <summary>
    /// True where the level of load decides what happens, so that all failures in the area must share theirs.
    /// </summary>
    public bool MeetsAll => _nodes == Everywhere;

    /// <summary>Whether it leaves nothing behind, or only a dead end without supply.</summary>
    public bool LeavesOnlyDeadEnd => _from >= 0 && _outage != Everywhere;

    public static EffectExtent[] OfRows(FailureTable table)
    {
        var grid = table.Compiled.Grid;
        var intricate = IntricateAreas.Of(grid);
        var extents = new EffectExtent[table.Origins.Length];
        foreach (var (row, origin) in table.Origins.Index())
        {
            var element = origin.Mode.Element;
            var area = grid.AreaOf(element);
            var isPlain = double.IsFinite(table.Rows[row].Span) && !intricate.Contains(area);
            var meetsAll =
                grid.Study.LoadLevels.Count > 1 && (grid.LimitedAreas.Contains(area) || intricate.Contains(area));
            isPlain &= !meetsAll;
            extents[row] = new EffectExtent(
                grid,
                element,
                origin.Effect,
                table.InterruptionsOf(row),
                isPlain,
                meetsAll
            );
        }

        return extents;
    }

    /// <summary>
    /// Whether this and a later failure each interrupt what they do alone, for as long, if no third one meets them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AddsUpWith(in EffectExtent later) => IsOutsideResponseTo(later) || HasOutageApartFrom(later);

    /// <summary>Whether the response to a later failure stays within a dead end that this one has not touched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOutsideResponseTo(in EffectExtent later) =>
        (_from | later._from) >= 0 && IsOutside(later._response) && !OpensWithin(later._response);

    /// <summary>Whether all that this one leaves behind is a dead end, and a later failure is outside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasOutageApartFrom(in EffectExtent later) => (_from | later._from) >= 0 && later.IsOutside(_outage);

    /// <summary>
    /// Whether the two have no bearing on each other at all. False can also mean that only their involved nodes can
    /// tell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsApartFrom(in EffectExtent later) =>
        _nodes.IsApartFrom(later._nodes) || (_slots.IsApartFrom(later._slots) && AddsUpWith(later));

    // A fault beyond an open device trips nothing, so a dead end with one inside it no longer responds as it does alone.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool OpensWithin(Interval nodes)
    {
        if (_opened is null)
            return false;
        var found = _opened.AsSpan().BinarySearch(nodes.First + 1);
        return found >= 0 ? nodes.Holds(_opened[found]) : ~found < _opened.Length && nodes.Holds(_opened[~found]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOutside(Interval nodes) => !nodes.Holds(_from) && !nodes.Holds(_to);

    private readonly record struct Interval(int First, int End)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Holds(int index) => (uint)(index - First) < (uint)(End - First);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsApartFrom(Interval other) => End <= other.First || other.End <= First;
    }
}
