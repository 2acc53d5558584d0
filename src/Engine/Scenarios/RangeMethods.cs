using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Scenarios;

/// <summary>Chooses the method that is run at each draw of the uncertain inputs.</summary>
internal static class RangeMethods
{
    private const double FailuresInShortRun = 20_000;

    // An island that is followed hour by hour takes a hundred times as long as another failure.
    private const double FailuresWithHourlyIslands = 2000;
    private const long LeastYears = 100;
    private const long MostYears = 100_000;

    // The slower method with overlaps is used where the textbook sums miss the simulation by more than this share.
    private const double MostLeftOut = 0.1;

    // An index that a short run knows less well than this gets no range from such runs.
    private const double MostNoise = 0.25;

    /// <summary>An analytic result with its ranges, which come from the same method.</summary>
    public static StudyResult WithRanges(this StudyResult result, Sweep sweep, AnalyticMethod method) =>
        WithRanges(result, sweep, () => Analysed(result, sweep, method));

    /// <summary>
    /// A finished simulation with its ranges. They come from the analytic method where that can follow the study, and
    /// else from short simulations, as do those of the indices that need each year's history.
    /// </summary>
    public static StudyResult WithSimulatedRanges(this StudyResult result, Sweep sweep) =>
        WithRanges(result, sweep, () =>
        {
            if (TryAnalysed(result, sweep) is not { } ranged)
            {
                var ranges = ByShortRuns(result, sweep, IndicesOf(result));
                return ranges.WithScenariosAndRanking(ranges.WithRanges(result));
            }

            var left = ranged.System.Indices.Where(index => index.Value.InputRange is null).ToList();
            if (left.Count == 0)
                return ranged;
            return ByShortRuns(result, sweep, left.Select(index => ((string?)null, index.Key))).WithRanges(ranged);
        });

    // A result that may have taken hours is not lost for the sake of its ranges.
    private static StudyResult WithRanges(StudyResult result, Sweep sweep, Func<StudyResult> ranged)
    {
        if (sweep.ChangeAt is null)
            return result;
        try
        {
            return ranged();
        }
        catch (StudyException bad)
        {
            var cause = bad.Problems.First(problem => !problem.IsWarning).Message;
            return result.Warned($"there are no ranges from the inputs, since within 'uncertainty' {cause}");
        }
    }

    private static StudyResult? TryAnalysed(StudyResult result, Sweep sweep)
    {
        try
        {
            var textbook = Analyzer.Unchecked(sweep.Compiled, ResultDetail.SystemOnly).System.Indices;
            bool IsOff(string key) =>
                result.System.Indices[key] is var simulated
                && Math.Abs(textbook[key].Mean - simulated.Mean)
                    > MostLeftOut * simulated.Mean + 2 * simulated.HalfWidth;
            var overlapsMatter = IsOff("saifi") || IsOff("saidi");
            return Analysed(result, sweep, overlapsMatter ? AnalyticMethod.WithOverlaps : AnalyticMethod.Textbook);
        }
        catch (StudyException)
        {
            // Some scenario has islands that only a simulation can follow.
            return null;
        }
    }

    private static StudyResult Analysed(StudyResult result, Sweep sweep, AnalyticMethod method)
    {
        (Indices System, IEnumerable<NamedIndices>) Analyze(Study study)
        {
            var compiled = new CompiledStudy(study);
            var own =
                method == AnalyticMethod.Textbook
                    ? Analyzer.Unchecked(compiled, ResultDetail.SystemOnly)
                    : SweepAnalysis.Analyze(compiled, method, ResultDetail.SystemOnly);
            return (own.System.Indices, own.Feeders.Select(feeder => new NamedIndices(feeder.Name, feeder.Indices)));
        }

        var known = Analyze(sweep.Base).System;
        bool IsKnown(string key) => known.ContainsKey(key) || key.StartsWith("planned_", StringComparison.Ordinal);
        var ranges = new SweepRanges(sweep, Analyze, IndicesOf(result).Where(each => IsKnown(each.Key)), false);
        return ranges.WithScenariosAndRanking(ranges.WithRanges(result));
    }

    // All short runs share the base case's random numbers, so they differ by their inputs and little else.
    private static SweepRanges ByShortRuns(StudyResult result, Sweep sweep, IEnumerable<(string?, string Key)> wanted)
    {
        var baseCase = sweep.Model(0);
        var failures = sweep.Compiled.EffectTable.Modes.Sum(mode => mode.MeanRate(sweep.Base.Weather));
        var wantedFailures = sweep.Compiled.EffectTable.HourlyIsland is null
            ? FailuresInShortRun
            : FailuresWithHourlyIslands;
        var years = (long)Math.Clamp(wantedFailures / failures, LeastYears, MostYears);
        var request = new RunRequest(result.Seed ?? 0, years, null);
        var plan = BatchPlan.Of(baseCase, request.Seed, years);
        (Indices System, IEnumerable<NamedIndices>) Simulate(Study study)
        {
            var model = new SimulationModel(new CompiledStudy(study), baseCase);
            var run = new SimulationRun(model, request, plan: plan);
            var runner = new BatchRunner(model);
            while (!run.IsFinished)
                run.Accept(run.Merged, runner.Run(plan[run.Merged]));
            return run.Observed();
        }

        var (system, feeders) = Simulate(sweep.Base);
        var byFeeder = feeders.ToDictionary(feeder => feeder.Name, feeder => feeder.Indices);
        bool IsSeen((string? Feeder, string Key) index) =>
            (index.Feeder is null ? system : byFeeder.GetValueOrDefault(index.Feeder))?.GetValueOrDefault(index.Key)
                is { } estimate
            && estimate.HalfWidth <= MostNoise * estimate.Mean
            && (estimate.Mean > 0 || IndicesIn(result, index.Feeder).GetValueOrDefault(index.Key)?.Mean is null or 0);
        return new SweepRanges(sweep, Simulate, wanted.Where(IsSeen), isSimulated: true);
    }

    private static Indices IndicesIn(StudyResult result, string? feeder) =>
        (feeder is null ? result.System : result.Feeders.First(each => each.Name == feeder)).Indices;

    private static IEnumerable<(string? Feeder, string Key)> IndicesOf(StudyResult result)
    {
        var keys = result.System.Indices.Keys.Concat(result.Scenarios.SelectMany(scenario => scenario.System.Keys));
        var ofFeeders = result.Feeders.SelectMany(
            feeder => feeder.Indices.Keys,
            (feeder, key) => ((string?)feeder.Name, key)
        );
        return keys.Select(key => ((string?)null, key)).Concat(ofFeeders);
    }
}
