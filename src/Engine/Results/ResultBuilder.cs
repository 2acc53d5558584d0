using DistRel.Engine.Compilation;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>The histograms of annual values, which only a simulation has.</summary>
internal interface IAnnualHistograms
{
    Histogram? OfGroup(int group, int histogram);

    /// <summary>Asked for the slots in rising order.</summary>
    Histogram? OfLoad(int slot, LoadHistogram histogram);
}

/// <summary>
/// The sums that indices are made of. A simulation adds the years above thresholds, and what it may not have seen.
/// </summary>
internal sealed record Sums(
    Moments Loads,
    Moments Groups,
    Moments? Risks = null,
    IRareOutages? RareOfLoads = null,
    IRareOutages? RareOfGroups = null
);

/// <summary>What either method finds, before it is turned into indices.</summary>
/// <param name="Durations">
/// For each slot, its sustained interruptions by their <see cref="DurationBins"/>, in any unit.
/// </param>
internal sealed record Findings(
    Sums Sums,
    RangeSums Durations,
    IReadOnlyList<Blame> Blames,
    IAnnualHistograms? Histograms
);

/// <summary>Turns findings into a result.</summary>
internal sealed class ResultBuilder
{
    private readonly CompiledStudy _study;
    private readonly Findings _findings;
    private readonly IndexFormulas _formulas;

    private ResultBuilder(CompiledStudy study, Findings findings)
    {
        _study = study;
        _findings = findings;
        _formulas = new IndexFormulas(study, findings.Sums, isSimulated: findings.Histograms is not null);
    }

    public static StudyResult Build(CompiledStudy study, string method, Findings findings, ResultDetail? detail = null)
    {
        var builder = new ResultBuilder(study, findings);
        var result = new StudyResult
        {
            Study = study.Study.Name,
            Method = method,
            Input = study.Study.Input,
            Compiled = study,
            Notes = [.. NotesOn(study)],
            System = builder.GroupOf(study.Shape.System, "system"),
        };
        if (detail is { IsSystemOnly: true })
        {
            var feeders = study.Layout.FeederNames.Select((name, feeder) => builder.GroupOf(feeder, name));
            return result with { Feeders = [.. feeders] };
        }

        result = builder.WithParts(result, detail?.Listed);
        if (detail is { IsOfScenario: true })
            return result;
        return ImplausibleResults.WarningFor(result) is { } warning ? result.Warned(warning) : result;
    }

    private static IEnumerable<string> NotesOn(CompiledStudy study)
    {
        if (study.EffectTable.Folded > 1e-6)
        {
            yield return "Some failures can go too many ways to follow; "
                + $"up to {study.EffectTable.Folded:G2} of their probability went to likelier outcomes.";
        }

        if (Bottlenecks.NoteOnUnproven(study) is { } unproven)
            yield return unproven;
        if (study.Grid.HourlyLimitAreas.Count > 0)
            yield return "Limits are checked hour by hour, but bottlenecks are ranked by what they keep out at the peak.";

        foreach (var origin in study.Layout.Sectors.Select(sector => sector.Origin).OfType<string>().Distinct())
            yield return $"Costs: {origin}.";
    }

    private static GroupResult WithContribution(GroupResult sector, GroupResult system)
    {
        var share = system.Customers > 0 ? sector.Customers / system.Customers : 0;
        double Mean(string index) => sector.Indices[index].Mean;
        var saifi = Mean("saifi") * share;
        var saidi = Mean("saidi") * share;
        return sector with
        {
            Contribution = new Contribution(sector.Name, null, saifi, saidi, Mean("eens"), Mean("ecost")),
        };
    }

    private static Bin[] Shares(ReadOnlySpan<double> counts)
    {
        var total = 0.0;
        foreach (var count in counts)
            total += count;
        var bins = new List<Bin>();
        for (var bin = 0; bin < counts.Length; bin++)
        {
            var from = bin == 0 ? 0 : DurationBins.UpperHours(bin - 1);
            if (counts[bin] > total * 1e-9)
                bins.Add(new Bin(from, DurationBins.UpperHours(bin), counts[bin] / total));
        }

        return [.. bins];
    }

    private StudyResult WithParts(StudyResult result, int? listed)
    {
        var layout = _study.Layout;
        var attribution = new Attribution(_study, _findings.Blames);
        var loads = LoadsBySlot(attribution, listed ?? Attribution.ListedForEachLoad(_study.Shape.Slots));
        var durations = DurationsByGroup();
        GroupResult Part(int group, string name) =>
            GroupOf(group, name) with
            {
                OutageDurations = Shares(durations[group]),
            };
        var system = result.System with { OutageDurations = Shares(durations[_study.Shape.System]) };
        var sectors = layout.SectorNames.Select((name, sector) => Part(_study.Shape.System + 1 + sector, name));
        var components = attribution.OfComponents(system.Indices);
        return result with
        {
            System = system,
            Feeders = [.. layout.FeederNames.Select((name, feeder) => Part(feeder, name))],
            Sectors = [.. sectors.Select(sector => WithContribution(sector, system))],
            Loads = [.. layout.StudyOrder.Select(slot => loads[slot])],
            Components = components,
            Causes = Attribution.ByCause(components),
            Bottlenecks = Bottlenecks.Of(_study),
        };
    }

    private GroupResult GroupOf(int group, string name)
    {
        // The sectors, which come after the system, have no histograms.
        var histograms = group <= _study.Shape.System ? _findings.Histograms : null;
        var indices = _formulas.OfGroup(group, histogram => histograms?.OfGroup(group, histogram));
        var size = _study.Layout.GroupSizes[group];
        return new GroupResult(name, size.Customers, size.Kw, indices);
    }

    private LoadResult[] LoadsBySlot(Attribution attribution, int listed)
    {
        var layout = _study.Layout;
        var causes = attribution.CausesBySlot(listed);
        var cutSets = attribution.CutSetsBySlot(listed);
        var loads = new LoadResult[_study.Shape.Slots];
        var packer = loads.Length >= LoadPacker.LeastLoads ? new LoadPacker() : null;
        foreach (var (slot, load) in layout.Loads.Index())
        {
            var indices = _formulas.OfLoad(slot, histogram => _findings.Histograms?.OfLoad(slot, histogram));
            var feeder = layout.FeederNames[layout.FeederOf[slot]];
            var result = new LoadResult(load, feeder, indices, Shares(_findings.Durations[slot]))
            {
                Causes = causes[slot],
                CutSets = cutSets[slot],
            };
            loads[slot] = packer?.Pack(result) ?? result;
        }

        return loads;
    }

    // Weighted by customers.
    private double[][] DurationsByGroup()
    {
        var layout = _study.Layout;
        var sums = layout.GroupSizes.Select(_ => new double[DurationBins.Count]).ToArray();
        foreach (var (slot, load) in layout.Loads.Index())
        {
            var durations = _findings.Durations[slot];
            foreach (var group in layout.GroupsOf(slot))
            {
                for (var bin = 0; bin < durations.Length; bin++)
                    sums[group][bin] += durations[bin] * load.Customers;
            }
        }

        return sums;
    }
}
