using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(Streams streams)
    {
        var command = new Command("run", "Simulate a study on this machine.");
        var input = new StudyOptions(command);
        var simulation = new SimulationOptions(command);
        var threads = CommonOptions.Threads(command);
        var output = new OutputOptions(command);
        command.SetAction(
            async (arguments, _) =>
            {
                using var system = new LocalSystem();
                var study = input.Read(arguments, streams, document => simulation.Apply(arguments, document));
                var deliver = output.Prepare(arguments, streams);
                study.ReleaseDocument();
                using var interruption = new Interruption();
                var result = await Simulate(system, study, arguments.GetValue(threads), streams, interruption.Token);
                // Going on from within the simulation's calls would keep its tallies in memory.
                await Task.Yield();
                deliver(result);
                return result.Partial ? ExitCode.Interrupted : ExitCode.Done;
            }
        );
        return command;
    }

    private static async Task<StudyResult> Simulate(
        LocalSystem system,
        Sweep study,
        int threads,
        Streams streams,
        CancellationToken cancellation
    )
    {
        var work = new StudyWork(
            new StudyStatus("local", study.Base.Name, StudyState.Running, default),
            new SweepRun(study, RunRequest.Of(study.Base.Simulation))
        );
        StudyFailure? failure;
        using (var bar = ProgressBar.On(streams))
            failure = await system.Run(work, study, threads, bar is null ? null : bar.Show, cancellation);
        if (failure is not null)
            throw new CommandException(failure.Cause, failure.IsBadInput ? ExitCode.BadInput : ExitCode.Failed);
        if (streams.ErrorIsTerminal && study.Base.Uncertainty.Count > 0 && work.State == StudyState.Done)
            streams.Report("Working out the ranges from the uncertain inputs...");
        return work.Result() ?? throw new OperationCanceledException();
    }
}
