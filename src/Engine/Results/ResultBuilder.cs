using DistRel.Engine.Compilation;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>The histograms of annual values, which only a simulation has.</summary>
internal interface IAnnualHistograms
{
    Histogram? OfGroup(int group, int chart);

    /// <summary>Asked for the slots in rising order.</summary>
    Histogram? OfLoad(int slot, LoadHistogram chart);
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

internal static class ResultBuilder
{
    /// <param name="listed">How many causes and cut sets to list for each load, if not the usual number.</param>
    public static StudyResult Build(CompiledStudy study, string method, Findings findings, int? listed = null)
    {
        var layout = study.Layout;
        var shape = study.Shape;
        var charts = findings.Histograms;
        var formulas = new IndexFormulas(study, findings.Sums, isSimulated: charts is not null);
        var attribution = new Attribution(study, findings.Blames);
        var most = listed ?? Attribution.ListedForEachLoad(shape.Slots);
        var causes = attribution.CausesBySlot(most);
        var cutSets = attribution.CutSetsBySlot(most);

        var groupDurations = layout.GroupSizes.Select(_ => new double[DurationBins.Count]).ToArray();
        var loads = new LoadResult[shape.Slots];
        foreach (var (slot, load) in layout.Loads.Index())
        {
            var durations = findings.Durations[slot];
            foreach (var group in layout.GroupsOf(slot))
            {
                for (var bin = 0; bin < durations.Length; bin++)
                    groupDurations[group][bin] += durations[bin] * load.Customers;
            }

            var indices = formulas.OfLoad(slot, chart => charts?.OfLoad(slot, chart));
            loads[slot] = new LoadResult(load, layout.FeederNames[layout.FeederOf[slot]], indices, Shares(durations))
            {
                Causes = causes[slot],
                CutSets = cutSets[slot],
            };
        }

        GroupResult Group(int group, string name) =>
            new(
                name,
                layout.GroupSizes[group].Customers,
                layout.GroupSizes[group].Kw,
                formulas.OfGroup(group, chart => group <= shape.System ? charts?.OfGroup(group, chart) : null)
            )
            {
                OutageDurations = Shares(groupDurations[group]),
            };

        var system = Group(shape.System, "system");
        var components = attribution.OfComponents(system.Indices);
        return new StudyResult()
        {
            Study = study.Study.Name,
            Method = method,
            Input = study.Study.Input,
            Compiled = study,
            Notes = [.. NotesOn(study)],
            System = system,
            Feeders = [.. layout.FeederNames.Select((name, feeder) => Group(feeder, name))],
            Sectors =
            [
                .. layout.SectorNames.Select(
                    (name, sector) => WithContribution(Group(shape.System + 1 + sector, name), system)
                ),
            ],
            Loads = [.. layout.StudyOrder.Select(slot => loads[slot])],
            Components = components,
            Causes = Attribution.ByCause(components),
        };
    }

    private static IEnumerable<string> NotesOn(CompiledStudy study)
    {
        if (study.EffectTable.Folded > 1e-6)
            yield return $"Some failures can go too many ways to follow; up to {study.EffectTable.Folded:G2} of their probability went to likelier outcomes.";
        foreach (var origin in study.Layout.Sectors.Select(sector => sector.Origin).OfType<string>().Distinct())
            yield return $"Costs: {origin}.";
    }

    private static GroupResult WithContribution(GroupResult sector, GroupResult system)
    {
        var share = system.Customers > 0 ? sector.Customers / system.Customers : 0;
        double Mean(string index) => sector.Indices[index].Mean;
        return sector with
        {
            Contribution = new Contribution(
                sector.Name,
                null,
                Mean("saifi") * share,
                Mean("saidi") * share,
                Mean("eens"),
                Mean("ecost")
            ),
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
            if (counts[bin] > total * 1e-9)
                bins.Add(
                    new Bin(
                        bin == 0 ? 0 : DurationBins.UpperHours(bin - 1),
                        DurationBins.UpperHours(bin),
                        counts[bin] / total
                    )
                );
        }

        return [.. bins];
    }
}
