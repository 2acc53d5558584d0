using DistRel.Engine.Analysis.CutSets;
using DistRel.Engine.Analysis.Overlaps;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// The analytic method: the textbook sums over single failures, and over minimal cut sets of higher order.
/// </summary>
internal sealed class Analyzer
{
    // Listing every load's paths is for networks that a person can follow.
    private const int MostEdgesForPaths = 200;

    private readonly CompiledStudy _study;
    private readonly DurationLaws _laws;
    private readonly SingleFailures _singles;
    private readonly Expectations? _cutSets;
    private readonly (double Frequency, double Hours)[] _factors = [];

    /// <param name="laws">Those of an earlier study with the same loads, sectors and settings, if any.</param>
    /// <exception cref="StudyException">The study needs a simulation.</exception>
    public Analyzer(CompiledStudy study, DurationLaws? laws = null)
    {
        RefuseHourlyIsland(study, study.EffectTable.HourlyIsland);
        _study = study;
        _laws = laws ?? new DurationLaws(study);
        _singles = new SingleFailures(study, _laws, Blames);
        if (CutSetSearch.Of(study) is not { } search)
            return;
        var terms = new CutSetTerms(study, _laws, search.Members, _singles.Classic, Blames);
        OrderBound = search.Run(search.Budget(study.Study.Settings.CutSetOrder), terms.Examine);
        SetsExamined = terms.Examined;
        RefuseHourlyIsland(study, terms.Outcomes.HourlyIsland);
        if (terms.Waiting.IsEmpty)
            return;
        _cutSets = terms.Waiting;
        _factors = new (double, double)[study.Shape.Slots];
        foreach (var (load, factors) in DisjointCuts.Factors(terms.Cuts, _factors.Length).Index())
            _factors[study.Layout.SlotOf[load]] = factors;
    }

    public List<Blame> Blames { get; } = [];
    public int? OrderBound { get; }

    /// <summary>The sets of two or more failures that were followed.</summary>
    public int SetsExamined { get; }

    /// <summary>The textbook sums, with a warning if what they leave out matters.</summary>
    public static StudyResult Analyze(CompiledStudy study, ResultDetail? detail = null)
    {
        var analyzer = new Analyzer(study);
        var findings = Expectations.ToFindings(study, analyzer.ValuesOf, analyzer.Blames);
        var result = ResultOf(study, findings, analyzer.OrderBound, detail);
        return analyzer.WarningFor(findings) is { } warning ? result.Warned(warning) : result;
    }

    /// <summary>The textbook sums alone, which is quicker.</summary>
    public static StudyResult Unchecked(CompiledStudy study, ResultDetail detail)
    {
        var analyzer = new Analyzer(study);
        return ResultOf(study, Expectations.ToFindings(study, analyzer.ValuesOf, analyzer.Blames), null, detail);
    }

    public static StudyResult ResultOf(CompiledStudy study, Findings findings, int? orderBound, ResultDetail? detail)
    {
        var result = ResultBuilder.Build(study, "analytic", findings, detail);
        LoadResult WithPaths(LoadResult load) => load with { MinimalPaths = MinimalPaths.Of(study.Grid, load.Load) };
        if (study.Grid.Edges.Length <= MostEdgesForPaths)
            result = result with { Loads = [.. result.Loads.Select(WithPaths)] };

        if (orderBound is null)
            return result;
        var note =
            $"Cut sets were searched up to order {orderBound}; higher ones are left out. "
            + "The simulation has no such bound.";
        return result with { CutSetOrderBound = orderBound, Notes = [.. result.Notes, note] };
    }

    /// <exception cref="StudyException">There is such an island.</exception>
    public static void RefuseHourlyIsland(CompiledStudy study, Island? island)
    {
        if (island is null)
            return;
        if (island.Transfer is not null)
        {
            throw new StudyException(
                study.Study.Place,
                "with load_for_limits: hourly, who is out changes from hour to hour, which can only be simulated: "
                    + "use 'distrel run', or load_for_limits: peak"
            );
        }

        var generator = study.Study.Generators[island.Generators[0]];
        throw new StudyException(
            generator.Place,
            $"what generator '{generator.Id}' carries depends on the hour or on a battery's charge, "
                + "and such islands can only be simulated: use 'distrel run'"
        );
    }

    /// <summary>A slot's <see cref="Expectations"/>.</summary>
    public double[] ValuesOf(int slot)
    {
        var values = new double[Expectations.Width];
        var available = 1.0;
        if (_cutSets is not null)
        {
            var (frequency, hours) = _factors[slot];
            available = Math.Max(0, 1 - _cutSets[slot][(int)LoadSum.Hours] * hours / Study.HoursPerYear);
            Scaling.Add(
                values,
                _cutSets[slot],
                frequency * _singles.Availability(slot),
                hours * _singles.Availability(slot)
            );
        }

        _singles.AddTo(values, slot, available);
        return values;
    }

    /// <summary>Null where the findings are within 5% of what a simulation would give.</summary>
    public string? WarningFor(Findings findings)
    {
        double Sum(GroupSum sum) => findings.Sums.Groups.Mean(_study.Shape.System, (int)sum);
        var sums = new SystemTotals(
            Sum(GroupSum.CustomerInterruptions),
            Sum(GroupSum.CustomerHours),
            Sum(GroupSum.Energy)
        );
        var cutSets = default(SystemTotals);
        foreach (var (_, slots, harm) in Blames.Where(blame => blame.Elements.Count > 1))
        {
            var customers = _study.Layout.SizeOf(slots).Customers;
            cutSets += new SystemTotals(customers * harm.Interruptions, customers * harm.Hours, harm.Kwh);
        }

        return OverlapCheck.WarningFor(_study, _laws, sums, cutSets);
    }
}
