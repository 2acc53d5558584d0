using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>Who is to blame: for the system's indices, and for each load's interruptions.</summary>
/// <param name="blames">With harms for each year.</param>
internal sealed class Attribution(CompiledStudy study, IReadOnlyList<Blame> blames)
{
    private IEnumerable<Blame> OfLoads => blames.Where(blame => !blame.IsUnplaced);

    /// <summary>
    /// How many causes and cut sets a result lists for each load, so that it stays of a readable size.
    /// </summary>
    public static int ListedForEachLoad(int loads) => Math.Clamp(10_000 / loads, 3, 100);

    /// <summary>
    /// Scaled to add up to the system's indices, which count a load only once where cut sets overlap.
    /// </summary>
    public List<Contribution> OfComponents(Indices system)
    {
        var parts = new Harm[study.Grid.ElementCount];
        foreach (var blame in blames)
        {
            foreach (var element in blame.Elements.Items)
                parts[element] += blame.OfEachElement(study.Layout);
        }

        var total = parts.Aggregate((a, b) => a + b);
        double Scale(string index, double sum) => sum > 0 ? system[index].Mean / sum : 0;
        var saifi = Scale("saifi", total.Interruptions);
        var saidi = Scale("saidi", total.Hours);
        var eens = Scale("eens", total.Kwh);
        var ecost = Scale("ecost", total.Cost);
        Contribution Scaled(Element element, Harm harm) =>
            new(
                element.Id,
                element.Cause,
                harm.Interruptions * saifi,
                harm.Hours * saidi,
                harm.Kwh * eens,
                harm.Cost * ecost,
                harm.MomentaryCost * ecost
            );
        var blamed = parts.Index().Where(part => part.Item != default);
        var scaled = blamed.Select(part => Scaled(study.Grid.Element(part.Index), part.Item));
        return [.. scaled.OrderByDescending(part => (part.Saidi, part.Eens, part.Ecost))];
    }

    public static List<Contribution> ByCause(IEnumerable<Contribution> components)
    {
        static Contribution Sum(IGrouping<string, Contribution> parts) =>
            new(
                parts.Key,
                Cause: null,
                parts.Sum(part => part.Saifi),
                parts.Sum(part => part.Saidi),
                parts.Sum(part => part.Eens),
                parts.Sum(part => part.Ecost),
                parts.Sum(part => part.EcostMomentary)
            );
        return [.. components.GroupBy(part => part.Cause!).Select(Sum).OrderByDescending(part => part.Saidi)];
    }

    public Listing<CauseShare>[] CausesBySlot(int most)
    {
        var totals = new RangeSums(study.Shape.Slots, 2);
        foreach (var (_, slots, harm) in blames)
            totals.Add(slots, [harm.Interruptions, harm.Hours]);
        static double Share(double part, double whole) => part >= whole * (1 - 1e-12) ? 1 : part / whole;
        return Rankings.BySlot(
            OfLoads.SelectMany(blame => blame.Elements.Items, Rankings.SpanOf),
            study.Shape.Slots,
            most,
            (slot, entry) =>
                new CauseShare(
                    study.Grid.Element(entry.Cause).Id,
                    Share(entry.Interruptions, totals[slot][0]),
                    Share(entry.Hours, totals[slot][1])
                )
        );
    }

    public Listing<CutSet>[] CutSetsBySlot(int most)
    {
        var numbers = new OrderedDictionary<IndexSet, string[]>();
        int Number(IndexSet elements)
        {
            if (numbers.IndexOf(elements) is >= 0 and var known)
                return known;
            numbers.Add(elements, Array.ConvertAll(elements.Items, element => study.Grid.Element(element).Id));
            return numbers.Count - 1;
        }

        return Rankings.BySlot(
            OfLoads.Select(blame => Rankings.SpanOf(blame, Number(blame.Elements))),
            study.Shape.Slots,
            most,
            (_, entry) => new CutSet(numbers.GetAt(entry.Cause).Value, entry.Interruptions, entry.Hours)
        );
    }
}
