using DistRel.Engine.Calibration;
using DistRel.Engine.Records;
using DistRel.Formats.Documents;
using DistRel.Formats.Records;
using DistRel.Formats.Studies;
using DistRel.Tests.Support;
using Xunit.Abstractions;

namespace DistRel.Tests.Records;

/// <summary>Fits to many logs that were simulated from known rates.</summary>
public sealed class FitCoverageTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_ranges_cover_the_truth_and_the_fit_foretells_better_than_the_prior(bool namesComponents)
    {
        var utility = new MadeUpUtility();
        var truths = new Dictionary<string, double>
        {
            ["types.overhead.failure_rate_per_km"] = utility.LineRate,
            ["types.overhead.repair"] = utility.LineRepair,
            ["types.transformer.failure_rate"] = utility.TransformerRate,
            ["types.transformer.repair"] = utility.TransformerRepair,
            ["settings.switching"] = utility.Switching,
        };
        var study = Fittable(utility);
        var seeds = Seeds.First(200).Count;

        var courses = new FeederIndices(study.Study, study).Courses;
        Fit FitTo(int seed)
        {
            var history = new History(
                utility.Log(seed, namesComponents),
                [.. History.CustomersOf(study.Study)],
                5.0 / 60
            );
            return LogFit.Of(study, courses, new LoggedFailures(history, courses, withMajorEvents: false));
        }

        var fits = Enumerable.Range(0, seeds).Select(FitTo).ToList();
        var heldOut = Enumerable
            .Range(0, seeds / 10)
            .Select(seed => new Calibrator(study).To(utility.Log(seed, namesComponents), false).HeldOut)
            .ToList();

        var values = fits.SelectMany(fit => new FitWriter(study, fit).Values).ToLookup(value => value.Field.Path);
        var covered = truths.ToDictionary(
            truth => truth.Key,
            truth =>
                (double)values[truth.Key].Count(value => value.Low <= truth.Value && truth.Value <= value.High) / seeds
        );
        var before = heldOut.Average(year => year.Error(row => row.Before).Saifi);
        var after = heldOut.Average(year => year.Error(row => row.After).Saifi);
        var differing = (double)fits.Count(fit => fit.Values.Any(value => value.Parameter.Feeder is not null)) / seeds;
        output.WriteLine(
            $"{string.Join(' ', covered)}; SAIFI missed by {before} and {after}; feeders differ in {differing}"
        );
        Assert.All(covered, share => Assert.InRange(share.Value, 0.9, 0.99));
        Assert.InRange(after, 0, 0.85 * before);
        Assert.InRange(differing, 0, 0.06);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_feeder_that_differs_is_found(bool namesComponents)
    {
        var utility = new MadeUpUtility
        {
            Feeders = 6,
            Years = 8,
            FirstFeederFactor = 4,
        };

        var fits = Enumerable
            .Range(0, 10)
            .Select(seed => new Calibrator(Fittable(utility)).To(utility.Log(seed, namesComponents), false))
            .ToList();

        for (var feeder = 0; feeder < utility.Feeders; feeder++)
            Expect.Close(utility.TrueSaifi(feeder), fits.Average(fit => fit.Comparisons[feeder].After.Saifi), 0.15);
    }

    private static FittedStudy Fittable(MadeUpUtility utility)
    {
        var document = StudyDocument.Parse(utility.Yaml(), "made-up.yaml");
        return new FittedStudy(document, StudyReader.Read(document, new Problems()));
    }
}
