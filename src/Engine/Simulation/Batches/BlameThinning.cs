using DistRel.Engine.Compilation;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Batches;

/// <summary>
/// Keeps a long run's blame from growing with its years. Overlaps keep hitting new sets of loads, each only a few
/// times. Once there are many, each rare entry stays by chance, and counts for those that go, so no sum is biased
/// (Horvitz and Thompson, 1952). Indices do not use the blame, and components' parts of the system's stay exact.
/// </summary>
internal sealed class BlameThinning
{
    // An entry is rare if it is less than this share of each of its loads' interruptions and hours,
    private const double ShareOfLoad = 0.001;

    // and less than this share of the failures of each of its elements.
    private const double ShareOfFailures = 0.01;

    // Beside one for each effect.
    private const int EntriesKeptWhole = 100_000;

    private readonly double[] _failures;
    private readonly RangeLeast _interruptions;
    private readonly RangeLeast _hours;

    private BlameThinning(CompiledStudy study, Tally tally)
    {
        _failures = new double[study.Grid.ElementCount];
        foreach (var mode in study.EffectTable.Modes)
            _failures[mode.Element] += mode.MeanRate(study.Study.Weather) * tally.Years;
        RangeLeast TotalsOf(LoadSum lane) =>
            new(study.Shape.Slots, slot => tally.Loads.Mean(slot, (int)lane) * tally.Years);
        _interruptions = TotalsOf(LoadSum.Interruptions);
        _hours = TotalsOf(LoadSum.Hours);
    }

    public static bool IsDue(Tally tally) => tally.Blame.Count > EntriesKeptWhole + tally.Shape.Rows;

    public static void Thin(CompiledStudy study, Tally tally, ulong seed)
    {
        var thinning = new BlameThinning(study, tally);
        var random = new RandomStream(seed);
        var kept = new List<Blame>();
        var unplaced = new Harm[study.Grid.ElementCount];
        foreach (var blame in tally.Blame.Entries)
        {
            var chance = blame.IsUnplaced ? 0 : thinning.ChanceToStay(blame);
            var weight = random.Uniform() < chance ? 1 / chance : 0;
            if (weight > 0)
                kept.Add(blame with { Harm = blame.Harm * weight });
            foreach (var element in blame.Elements.Items)
                unplaced[element] += blame.OfEachElement(study.Layout) * (1 - weight);
        }

        tally.Blame.Clear();
        foreach (var (elements, slots, harm) in kept)
            tally.Blame.Add(elements, slots, harm);
        for (var element = 0; element < unplaced.Length; element++)
        {
            if (unplaced[element] != default)
                tally.Blame.Add(tally.Blame.SetOf(element), default, unplaced[element]);
        }
    }

    // A load's causes are those of its sustained interruptions, so no list needs an entry that has none.
    private double ChanceToStay(Blame blame)
    {
        var (elements, slots, harm) = blame;
        if (harm.Interruptions == 0)
            return 0;
        var ofLoad = Math.Max(harm.Interruptions / _interruptions.Within(slots), harm.Hours / _hours.Within(slots));
        var chance = ofLoad / ShareOfLoad;
        foreach (var element in elements.Items)
            chance = Math.Max(chance, harm.Interruptions / _failures[element] / ShareOfFailures);
        return chance < 1 ? chance : 1;
    }

    /// <summary>The least value in any range of slots, from a binary tree of them.</summary>
    private sealed class RangeLeast
    {
        private readonly double[] _nodes;

        public RangeLeast(int slots, Func<int, double> valueOf)
        {
            _nodes = new double[2 * slots];
            for (var node = _nodes.Length - 1; node > 0; node--)
                _nodes[node] = node >= slots ? valueOf(node - slots) : Math.Min(_nodes[2 * node], _nodes[2 * node + 1]);
        }

        public double Within(SlotRange range)
        {
            var least = double.PositiveInfinity;
            var slots = _nodes.Length / 2;
            for (int low = range.From + slots, high = range.To + slots; low < high; low /= 2, high /= 2)
            {
                if (low % 2 == 1)
                    least = Math.Min(least, _nodes[low++]);
                if (high % 2 == 1)
                    least = Math.Min(least, _nodes[--high]);
            }

            return least;
        }
    }
}
