using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>The analytic method: the sums over single failures, and over minimal cut sets of higher order.</summary>
internal sealed class Analyzer
{
    // Listing every load's paths is for networks that a person can follow.
    private const int MostEdgesForPaths = 200;

    private readonly SingleFailures _singles;
    private readonly Expectations? _overlaps;
    private readonly (double Frequency, double Hours)[] _factors = [];

    /// <exception cref="StudyException">The study needs a simulation.</exception>
    public Analyzer(CompiledStudy study)
    {
        if (study.Study.HasChronologicalIslands)
        {
            throw new StudyException(
                study.Study.Generators[0].Place, "islands with hourly profiles or batteries can only be simulated: use 'distrel run'");
        }

        var laws = new DurationLaws(study);
        _singles = new(study, laws, Blames);
        if (CutSetSearch.Of(study) is not { } search)
            return;
        var overlapping = new OverlappingFailures(study, laws, search.Members, _singles.Classic, Blames);
        OrderBound = search.Run(study.Study.Settings.CutSetOrder, overlapping.Examine);
        if (overlapping.Waiting.IsEmpty)
            return;
        _overlaps = overlapping.Waiting;
        _factors = new (double, double)[study.Shape.Slots];
        foreach (var (load, factors) in DisjointCuts.Factors(overlapping.Cuts, _factors.Length).Index())
            _factors[study.Layout.SlotOf[load]] = factors;
    }

    public List<Blame> Blames { get; } = [];
    public int? OrderBound { get; }

    /// <param name="listed">How many causes and cut sets to list for each load, if not the usual number.</param>
    public static StudyResult Analyze(CompiledStudy study, int? listed = null)
    {
        var analyzer = new Analyzer(study);
        var result = ResultBuilder.Build(study, "analytic", Expectations.ToFindings(study, analyzer.ValuesOf, analyzer.Blames), listed);
        if (study.Grid.Edges.Length <= MostEdgesForPaths)
            result = result with { Loads = [.. result.Loads.Select(load => load with { MinimalPaths = MinimalPaths.Of(study.Grid, load.Load) })] };
        return analyzer.OrderBound is not { } order ? result : result with
        {
            CutSetOrderBound = order,
            Notes = [.. result.Notes, $"Cut sets were searched up to order {order}; higher ones are left out. The simulation has no such bound."],
        };
    }

    /// <summary>A slot's <see cref="Expectations"/>.</summary>
    public double[] ValuesOf(int slot)
    {
        var values = new double[Expectations.Width];
        var available = 1.0;
        if (_overlaps is not null)
        {
            var (frequency, hours) = _factors[slot];
            available = Math.Max(0, 1 - _overlaps[slot][(int)LoadLane.Hours] * hours / Study.HoursPerYear);
            Scaling.Add(values, _overlaps[slot], frequency * _singles.Availability(slot), hours * _singles.Availability(slot));
        }

        _singles.AddTo(values, slot, available);
        return values;
    }
}
