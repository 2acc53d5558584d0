using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

internal enum Duty
{
    Trip,
    Close,
    Start,
    Clear,
}

/// <summary>
/// Something that may or may not work: an element on a duty, or, for <see cref="Duty.Clear"/>, a shot by its number.
/// </summary>
internal readonly record struct Operation(int Subject, Duty Duty);

internal readonly record struct Decision(Operation Operation, bool Works);

/// <summary>
/// The source of every chance in the failure rules. The analytic method walks all answers, and the simulation draws
/// them, so one implementation of the rules serves both.
/// </summary>
internal sealed class Chances(Func<Operation, double, bool> decide)
{
    /// <summary>Branches of chances less likely than this are folded into their likelier twin.</summary>
    private const double Negligible = 1e-10;

    private const int MostOutcomes = 2000;

    public List<Decision> Made { get; } = [];

    /// <summary>
    /// Every way in which the chances that <paramref name="run"/> consults can fall, the likeliest branches first.
    /// </summary>
    /// <param name="folded">The probability of the branches that were too many, or too unlikely, to follow.</param>
    public static List<(double Probability, Decision[] Decisions, T Result)> Enumerate<T>(
        IEnumerable<Decision> given,
        Func<Chances, T> run,
        out double folded
    )
    {
        var outcomes = new List<(double, Decision[], T)>(1);
        PriorityQueue<Decision[], (double, int)>? branches = null;
        double probability = 1;
        double lost = 0;
        var count = 1;
        Chances chances = null!;
        chances = new Chances(
            (demand, chance) =>
            {
                var likelier = chance >= 0.5;
                var other = probability * Math.Min(chance, 1 - chance);
                if (other < Negligible || count >= MostOutcomes)
                {
                    lost += other;
                    return likelier;
                }

                (branches ??= new()).Enqueue([.. chances.Made, new Decision(demand, !likelier)], (-other, count++));
                probability *= Math.Max(chance, 1 - chance);
                return likelier;
            }
        );
        chances.Made.AddRange(given);
        while (true)
        {
            var result = run(chances);
            outcomes.Add((probability, [.. chances.Made], result));
            if (branches is null || !branches.TryDequeue(out var next, out var rank))
                break;
            probability = -rank.Item1;
            chances.Made.Clear();
            chances.Made.AddRange(next);
        }

        folded = lost;
        return outcomes;
    }

    public bool Closes(Grid grid, int tie) =>
        Works(new Operation(tie, Duty.Close), grid.Edges[tie].Device!.SuccessProbability);

    public bool Starts(Grid grid, int generator) =>
        Works(
            new Operation(grid.Edges.Length + generator, Duty.Start),
            grid.Study.Generators[generator].StartProbability
        );

    /// <summary>The same demand always gets the same answer, and of two answers on record a failure counts.</summary>
    public bool Works(Operation demand, double probability)
    {
        if (probability is >= 1 or <= 0)
            return probability >= 1;
        bool? known = null;
        foreach (var made in Made)
        {
            if (made.Operation == demand)
                known = made.Works && known != false;
        }

        if (known is null)
        {
            known = decide(demand, probability);
            Made.Add(new Decision(demand, known.Value));
        }

        return known.Value;
    }
}
