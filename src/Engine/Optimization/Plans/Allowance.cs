using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>What a plan uses up.</summary>
/// <param name="Cost">In whole units of about a ten-billionth of the dearest choice, so that sums are exact.</param>
/// <param name="Counts">How often it takes each option that has a most count, in a few bits for each.</param>
internal readonly record struct Outlay(long Cost, ulong Counts)
{
    public static Outlay operator +(Outlay a, Outlay b) => new(a.Cost + b.Cost, a.Counts + b.Counts);
}

/// <summary>Which plans are allowed: by the budget, by the options' counts, and by what excludes what.</summary>
internal sealed class Allowance
{
    private readonly double _unit;
    private readonly Outlay[] _outlays;
    private readonly ulong _mostCounts;

    // The highest bit of each count. Subtracting borrows from it, which compares all counts at once.
    private readonly ulong _guards;

    /// <param name="budget">Null for no limit.</param>
    /// <exception cref="StudyException">Too many options have a most count.</exception>
    public Allowance(PlanningProblem problem, double? budget)
    {
        var choices = problem.Choices;
        var dearest = choices.Max(choice => choice.AnnualCost);
        _unit = dearest > 0 ? Math.Pow(10, Math.Ceiling(Math.Log10(dearest)) - 10) : 1;
        long UnitsOf(Choice choice) => (long)Math.Round(choice.AnnualCost / _unit);

        // The slack keeps three thirds within a budget of one.
        Budget = (long)Math.Min(choices.Sum(UnitsOf), Math.Round(budget / _unit * (1 + 1e-9) ?? double.MaxValue));
        var one = new ulong[problem.Options.Count];
        var bits = 0;
        foreach (var same in choices.GroupBy(choice => choice.Option))
        {
            var option = problem.Options[same.Key];
            if (option.MostCount is not { } most || same.Count() <= most || same.Min(UnitsOf) * (most + 1L) > Budget)
                continue;
            one[same.Key] = 1UL << bits;
            _mostCounts |= (ulong)most << bits;
            bits += BitOperations.Log2((uint)most) + 3;
            if (bits > 64)
                throw new StudyException(option.Place, "too many options have a 'max_count'; do without this one's");
            _guards |= 1UL << (bits - 1);
        }

        _outlays = [.. choices.Select(choice => new Outlay(UnitsOf(choice), one[choice.Option]))];
        Excluded = Exclusions(choices);
    }

    public long Budget { get; }

    public bool HasCounts => _guards != 0;

    /// <summary>For each choice, those that a plan cannot take beside it.</summary>
    public int[][] Excluded { get; }

    public Outlay Of(int choice) => _outlays[choice];

    public Outlay Of(IndexSet plan)
    {
        var sum = default(Outlay);
        foreach (var choice in plan.Items)
            sum += _outlays[choice];
        return sum;
    }

    public double InMoney(long cost) => cost * _unit;

    /// <param name="outlay">That of at most two allowed plans together.</param>
    public bool Allows(Outlay outlay) => outlay.Cost <= Budget && AreWithin(outlay.Counts, _mostCounts);

    public bool AreWithin(ulong counts, ulong most) => (((most | _guards) - counts) & _guards) == _guards;

    public bool Excludes(IndexSet plan, int choice) => Array.Exists(Excluded[choice], other => Holds(plan, other));

    /// <summary>The plan with the choice, and without all that this excludes.</summary>
    public IndexSet Taking(IndexSet plan, int choice) =>
        Excluded[choice]
            .Where(other => Holds(plan, other))
            .Aggregate(plan, (left, other) => left.Without(other))
            .With(choice);

    public static bool Holds(IndexSet plan, int choice) => Array.BinarySearch(plan.Items, choice) >= 0;

    /// <summary>Every allowed plan of some choices, the empty one first.</summary>
    /// <param name="choices">In rising order.</param>
    public IEnumerable<IndexSet> PlansOf(int[] choices)
    {
        var pending = new Stack<(IndexSet Plan, Outlay Outlay, int Next)>();
        var empty = new IndexSet([]);
        pending.Push((empty, default, 0));
        yield return empty;
        while (pending.TryPop(out var open))
        {
            for (var next = open.Next; next < choices.Length; next++)
            {
                var outlay = open.Outlay + _outlays[choices[next]];
                if (!Allows(outlay) || Excludes(open.Plan, choices[next]))
                    continue;
                var larger = open.Plan.With(choices[next]);
                pending.Push((larger, outlay, next + 1));
                yield return larger;
            }
        }
    }

    private static int[][] Exclusions(IReadOnlyList<Choice> choices)
    {
        var setters = choices
            .SelectMany((choice, number) => choice.Sets.Select(path => (Number: number, Path: path)))
            .ToLookup(setter => setter.Path.Entry);
        IEnumerable<int> Others(FieldPath path) =>
            setters[path.Entry].Where(other => other.Path.Overlaps(path)).Select(other => other.Number);
        return [.. choices.Select((choice, number) => choice.Sets.SelectMany(Others).Except([number]).ToArray())];
    }
}
