using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;

namespace DistRel.Cli.Commands;

internal static class OptimizeCommand
{
    public static Command Create(Streams streams)
    {
        var command = new Command(
            "optimize",
            "Find the best plan for each budget, and check the chosen one by simulation."
        );
        var input = new StudyOptions(command);
        var goal = new GoalOptions(command);
        var simulation = new SimulationOptions(command, usualYears: "a short run", usualSeed: "1");
        var threads = CommonOptions.Threads(command);
        var output = new OutputOptions(command);
        command.SetAction(arguments =>
        {
            var (study, document) = input.ReadWithDocument(arguments, streams, written =>
                simulation.Apply(arguments, goal.Apply(arguments, written))
            );
            var problem = ProblemOf(study, document, streams);
            output.KeepFromPlan(arguments, study.Base.Place);
            var deliver = output.Prepare(arguments, streams);
            using var interruption = new Interruption();
            var options = new ParallelOptions
            {
                MaxDegreeOfParallelism = arguments.GetValue(threads),
                CancellationToken = interruption.Token,
            };
            StudyResult result;
            using (var bar = ProgressBar.On(streams))
                result = problem.Optimize(options, bar is null ? null : progress => bar.Show(progress));
            deliver(result);
            return result.Optimization!.IsPartial ? ExitCode.Interrupted : ExitCode.Done;
        });
        return command;
    }

    /// <summary>The study's problem, checked, with its warnings reported.</summary>
    public static PlanningProblem ProblemOf(Sweep study, Mapping document, Streams streams)
    {
        var problems = new Problems();
        var problem = OptionReader.Read(document, study.Base, problems);
        if (study.Count > 1)
            problems.Warn(document["sweep"]!.Place, "the sweep is left aside: it is the base case that is optimised");
        streams.Report([.. problems.Warnings, .. problem.Check()]);
        return problem;
    }
}
