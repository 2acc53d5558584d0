using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Formats.Documents;
using DistRel.Formats.Results;
using DistRel.Formats.Studies;

namespace DistRel.Tests.Support;

internal static class Studies
{
    /// <summary>A study from its text, less the format line.</summary>
    public static Study Parse(string yaml, params string[] changes) =>
        StudyReader.Read(
            changes.Aggregate(StudyDocument.Parse($"format: 1\n{yaml}", "test.yaml"), (document, change) =>
                Overrides.Apply(document, change)
            ),
            new Problems()
        );

    public static Study Load(string path, params string[] changes)
    {
        var problems = new Problems();
        return StudyReader.Read(StudyDocument.Load(path, new TextFiles(problems), changes), problems);
    }

    public static Study Case(string name, params string[] changes) => Load(Repository.Case(name), changes);

    public static Sweep Set(string name, params string[] changes) => SweepAt(Repository.Case(name), changes);

    public static Sweep SweepAt(string path, params string[] changes) =>
        SweepReader.Read(StudyDocument.Load(path, new TextFiles(new Problems()), changes), new Problems());

    public static StudyResult Analyze(this Study study) => Analyzer.Analyze(new CompiledStudy(study));

    public static StudyResult Simulate(this Study study, long years, long seed = 1) =>
        new SimulationModel(new CompiledStudy(study)).Simulate(new RunRequest(seed, years, null));

    /// <summary>On the calling thread, with no actors.</summary>
    public static StudyResult Simulate(this SimulationModel model, RunRequest request, FailureSource source = null)
    {
        var run = new SimulationRun(model, request);
        var runner = new BatchRunner(model, source is null ? null : _ => source);
        while (!run.IsFinished)
            run.Accept(run.Merged, runner.Run(run.Plan[run.Merged]));
        return run.Result();
    }

    /// <summary>Those on the method's accuracy, without the one on implausible data.</summary>
    public static IEnumerable<string> MethodWarnings(this StudyResult result) =>
        result.Warnings.Where(warning => warning != ImplausibleResults.WarningFor(result));

    public static LoadResult Load(this StudyResult result, string id) =>
        result.Loads.Single(load => load.Load.Id == id);

    /// <summary>An index by its path in the result file, such as loads/LP1/frequency.</summary>
    public static Estimate At(this StudyResult result, string path) =>
        path.Split('/') switch
        {
            ["system", var index] => result.System.Indices[index],
            ["feeders", var name, var index] => result.Feeders.Single(feeder => feeder.Name == name).Indices[index],
            ["sectors", var name, var index] => result.Sectors.Single(sector => sector.Name == name).Indices[index],
            ["loads", var id, var index] => result.Load(id).Indices[index],
            _ => throw new ArgumentException(path),
        };

    public static string ToJson(this StudyResult result)
    {
        using var stream = new MemoryStream();
        ResultWriter.Write(stream, result with { Run = null, Input = null });
        return System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }
}
