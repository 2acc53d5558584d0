using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Engine.Scenarios;

internal enum AnalyticMethod
{
    /// <summary>The textbook sums over single failures and minimal cut sets.</summary>
    Textbook,

    WithOverlaps,
    PowerSuppliedProbability,
}

/// <summary>The way in to the analytic methods.</summary>
internal static class SweepAnalysis
{
    /// <summary>The base case's result, with the system's indices in every scenario.</summary>
    /// <exception cref="StudyException">The study, or one of its scenarios, needs a simulation.</exception>
    public static StudyResult Analyze(this Sweep sweep, AnalyticMethod method = AnalyticMethod.Textbook) =>
        sweep.AnalyzeAsWritten(method).WithMeasured(sweep.Base.Measured).WithRanges(sweep, method);

    private static StudyResult AnalyzeAsWritten(this Sweep sweep, AnalyticMethod method)
    {
        var result = sweep.AnalyzeBase(method, ResultDetail.Usual);
        if (sweep.Count == 1)
            return result;
        var others = AnalyzeScenarios(sweep, method, result.System.Indices);
        var baseCase = ScenarioResult.OfBase(sweep.Label(0), result.System.Indices);
        result = result with
        {
            Scenarios = [WithParts(sweep, baseCase, result), .. others.Select(other => other.Result)],
        };
        result = result.WarnedOfScenarios(label => sweep.Compile(sweep.NumberOf(label)));

        var warned = others.FindAll(other => other.Warning is not null);
        if (warned.Count == 0)
            return result;
        var where = ImplausibleScenarios.InScenarios(warned.Count, warned[0].Result.Label);
        return result.Warned($"{where}, {warned[0].Warning}");
    }

    public static StudyResult AnalyzeBase(this Sweep sweep, AnalyticMethod method, ResultDetail detail) =>
        Analyze(sweep.Compiled, method, detail);

    public static StudyResult Analyze(CompiledStudy study, AnalyticMethod method, ResultDetail detail) =>
        method switch
        {
            AnalyticMethod.Textbook => Analyzer.Analyze(study, detail),
            AnalyticMethod.WithOverlaps => OverlapAnalysis.Analyze(study, detail),
            _ => PowerSuppliedProbability.Analyze(study, detail),
        };

    private static ScenarioResult WithParts(Sweep sweep, ScenarioResult scenario, StudyResult own) =>
        scenario with
        {
            Feeders = [.. own.Feeders.Select(feeder => new NamedIndices(feeder.Name, feeder.Indices))],
            Loads = sweep.KeepsLoads ? [.. own.Loads.Select(load => new NamedIndices(load.Load.Id, load.Indices))] : [],
        };

    private static List<(ScenarioResult Result, string? Warning)> AnalyzeScenarios(
        Sweep sweep,
        AnalyticMethod method,
        Indices baseCase
    )
    {
        (ScenarioResult, string?) AnalyzeOne(int scenario)
        {
            var detail = new ResultDetail(IsSystemOnly: !sweep.KeepsLoads, IsOfScenario: true);
            var own = Analyze(sweep.Compile(scenario), method, detail);
            var compared = ScenarioResult.Unpaired(sweep.Label(scenario), own.System.Indices, baseCase);
            return (WithParts(sweep, compared, own), own.Warnings.FirstOrDefault());
        }

        try
        {
            return [.. Enumerable.Range(1, sweep.Count - 1).AsParallel().AsOrdered().Select(AnalyzeOne)];
        }
        catch (AggregateException failed) when (failed.InnerException is StudyException bad)
        {
            throw new StudyException(bad.Problems);
        }
    }
}
