using System.Runtime.CompilerServices;
using DistRel.Engine.Network;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>A set of choices that is joined to another in one step, and shares its parts.</summary>
internal sealed class JoinedChoices(int[] own, JoinedChoices? first = null, JoinedChoices? second = null)
{
    private int[] Own => own;
    private JoinedChoices? First => first;
    private JoinedChoices? Second => second;

    /// <summary>Null stands for no choice.</summary>
    public static JoinedChoices? Of(IndexSet plan) => plan.Count == 0 ? null : new JoinedChoices(plan.Items);

    public static JoinedChoices? Join(JoinedChoices? a, JoinedChoices? b) =>
        a is null || b is null ? a ?? b : new JoinedChoices([], a, b);

    public static IndexSet ToPlan(JoinedChoices? choices)
    {
        var all = new List<int>();
        var pending = new Stack<JoinedChoices?>([choices]);
        while (pending.TryPop(out var next))
        {
            if (next is null)
                continue;
            all.AddRange(next.Own);
            pending.Push(next.First);
            pending.Push(next.Second);
        }

        all.Sort();
        return new IndexSet([.. all]);
    }
}

/// <param name="Value">Of the goal, or the part of it that falls on some loads.</param>
internal readonly record struct ValuedPlan(Outlay Outlay, double Value, JoinedChoices? Choices)
{
    public IndexSet Plan => JoinedChoices.ToPlan(Choices);
}

/// <summary>
/// Makes frontiers from others. A frontier lists allowed plans by rising cost, and leaves out each for which another
/// is as good, costs no more, and takes no counted option more often. An instance is for one thread.
/// </summary>
internal sealed class FrontierBuilder(Allowance allowance)
{
    // Two sums of the same terms in another order differ by less than this share.
    private const double Rounding = 1e-11;

    private readonly List<(ValuedPlan[] Frontier, JoinedChoices? Extra)> _sources = [];
    private Point[] _kept = new Point[16];
    private Point[] _merged = new Point[16];
    private int _count;

    private readonly record struct Point(Outlay Outlay, double Value, int Source, int Place);

    /// <summary>The number of plans that have been compared.</summary>
    public long Steps { get; private set; }

    public static bool Beats(double value, double other) => value < other * (1 - Rounding);

    /// <summary>The plans that beat all cheaper ones, whatever their counts.</summary>
    public static List<ValuedPlan> ByCostAlone(IEnumerable<ValuedPlan> plans)
    {
        var kept = new List<ValuedPlan>();
        foreach (var plan in plans.OrderBy(plan => plan.Outlay.Cost))
        {
            if (kept.Count > 0 && !Beats(plan.Value, kept[^1].Value))
                continue;
            if (kept.Count > 0 && kept[^1].Outlay.Cost == plan.Outlay.Cost)
                kept.RemoveAt(kept.Count - 1);
            kept.Add(plan);
        }

        return kept;
    }

    /// <summary>
    /// The knapsack: the frontier of taking one plan from each of two that do not bear on each other.
    /// </summary>
    public ValuedPlan[] Sum(ValuedPlan[] a, ValuedPlan[] b)
    {
        foreach (var plan in a.Length < b.Length ? a : b)
            Offer(a.Length < b.Length ? b : a, plan);
        return Build();
    }

    /// <summary>
    /// Offers each plan of a frontier, with something more. Of plans that are alike, the first offered stays.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(ValuedPlan[] frontier, in ValuedPlan extra = default)
    {
        if (_merged.Length < _count + frontier.Length)
            _merged = new Point[2 * (_count + frontier.Length)];
        Steps += _count + frontier.Length;
        var count = 0;
        var old = 0;
        for (var place = 0; place < frontier.Length; place++)
        {
            var outlay = frontier[place].Outlay + extra.Outlay;
            if (!allowance.Allows(outlay))
                continue;
            var offered = new Point(outlay, frontier[place].Value + extra.Value, _sources.Count, place);
            while (old < _count && !ComesBefore(offered, _kept[old]))
                Keep(_kept[old++], ref count);
            Keep(offered, ref count);
        }

        while (old < _count)
            Keep(_kept[old++], ref count);
        _sources.Add((frontier, extra.Choices));
        (_kept, _merged) = (_merged, _kept);
        _count = count;
    }

    /// <summary>The frontier of all that has been offered since the last was built.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ValuedPlan[] Build()
    {
        var plans = new ValuedPlan[_count];
        for (var i = 0; i < plans.Length; i++)
        {
            var (outlay, value, source, place) = _kept[i];
            var (frontier, extra) = _sources[source];
            plans[i] = new ValuedPlan(outlay, value, JoinedChoices.Join(frontier[place].Choices, extra));
        }

        _sources.Clear();
        _count = 0;
        return plans;
    }

    private static bool ComesBefore(in Point a, in Point b) =>
        a.Outlay.Cost == b.Outlay.Cost ? Beats(a.Value, b.Value) : a.Outlay.Cost < b.Outlay.Cost;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(in Point point, ref int count)
    {
        // With no counts the last plan is the best so far.
        var first = allowance.HasCounts ? 0 : Math.Max(0, count - 1);
        for (var i = count - 1; i >= first; i--)
        {
            Steps++;
            if (
                !Beats(point.Value, _merged[i].Value)
                && allowance.AreWithin(_merged[i].Outlay.Counts, point.Outlay.Counts)
            )
                return;
        }

        _merged[count++] = point;
    }
}
