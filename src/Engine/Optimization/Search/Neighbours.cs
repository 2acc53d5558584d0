using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;

namespace DistRel.Engine.Optimization.Search;

/// <summary>A plan with one more choice, and without what that excludes.</summary>
/// <param name="Gain">By how much its value is expected to be lower; infinite where nothing is known yet.</param>
internal readonly record struct Addition(int Choice, IndexSet Plan, Outlay Outlay, double Gain);

/// <summary>
/// Which choices are worth trying on a plan. In a small part that is all of them. In a large one it goes by the
/// <see cref="GainEstimates"/>, by how far those came true, and for other choices by what they last gained.
/// </summary>
/// <param name="isEstimated">Whether a choice is an <see cref="Upgrade"/>.</param>
internal sealed class Neighbours(PartPlans plans, Func<int, bool> isEstimated)
{
    // A part is small if its choices times its size are no more.
    private const long SmallWork = 8_000;
    private const int MostUnestimated = 60;

    private readonly Dictionary<int, double> _trust = [];
    private readonly Dictionary<int, double> _lastGain = [];

    public bool TriesAll { get; } = (long)plans.Part.Choices.Length * plans.Part.Size <= SmallWork;

    /// <summary>The choices that have no estimates.</summary>
    public int[] Unestimated => field ??= Array.FindAll(plans.Part.Choices, choice => TriesAll || !isEstimated(choice));

    /// <summary>Finds out what <see cref="Of"/> needs to know of some plans.</summary>
    public IEnumerable<PlanTask[]> Prepare(IEnumerable<IndexSet> some) =>
        plans.Try(some, withEstimates: Unestimated.Length < plans.Part.Choices.Length);

    /// <summary>The allowed additions that cost no more in all, the most promising first.</summary>
    public List<Addition> Of(TriedPlan plan, long mostCost)
    {
        var allowance = plans.Allowance;
        Addition Adding((int Choice, double Gain) guess)
        {
            var larger = allowance.Taking(plan.Plan, guess.Choice);
            var outlay = allowance.Of(larger);
            var gain =
                plans.Has(larger) && plans[larger].Pending is null
                    ? plan.Value - plans[larger].Value
                    : guess.Gain - plans.ValueOfCost * (outlay.Cost - plan.Outlay.Cost);
            return new Addition(guess.Choice, larger, outlay, gain);
        }

        IEnumerable<Addition> Allowed(IEnumerable<(int Choice, double Gain)> guesses) =>
            guesses
                .Where(guess => !Allowance.Holds(plan.Plan, guess.Choice))
                .Select(Adding)
                .Where(addition => addition.Outlay.Cost <= mostCost && allowance.Allows(addition.Outlay));

        var estimated = (plan.Estimates ?? []).Select(each =>
            (each.Choice, each.Gain * _trust.GetValueOrDefault(each.Choice, 1))
        );
        var others = Unestimated
            .Select(choice =>
                (
                    choice,
                    Gain: TriesAll
                        ? double.PositiveInfinity
                        : _lastGain.GetValueOrDefault(choice, double.PositiveInfinity)
                )
            )
            .OrderByDescending(guess => guess.Gain);
        var known = Allowed(others)
            .TakeWhile((addition, rank) => rank < MostUnestimated || double.IsPositiveInfinity(addition.Gain));
        return [.. Allowed(estimated).Concat(known).OrderByDescending(addition => addition.Gain)];
    }

    /// <summary>Analyses additions to a plan, and learns from what they gain.</summary>
    public IEnumerable<PlanTask[]> Try(TriedPlan plan, List<Addition> additions)
    {
        foreach (var round in plans.Try(additions.Select(addition => addition.Plan)))
            yield return round;
        foreach (var (choice, larger, outlay, _) in TriesAll || double.IsInfinity(plan.Value) ? [] : additions)
        {
            var gain = plan.Value - plans[larger].Value + plans.ValueOfCost * (outlay.Cost - plan.Outlay.Cost);
            _lastGain[choice] = Math.Max(0, gain);
            if (Array.Find(plan.Estimates ?? [], each => each.Choice == choice) is { Gain: > 0 } estimate)
                _trust[choice] = Math.Clamp(gain / estimate.Gain, 0.05, 2);
        }
    }
}
