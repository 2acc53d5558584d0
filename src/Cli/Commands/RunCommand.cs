using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Coordinator;
using DistRel.Engine.Simulation;

namespace DistRel.Cli.Commands;

internal static class RunCommand
{
    private const int MostThreads = 4096;

    public static Command Create(Streams streams)
    {
        var command = new Command("run", "Simulate a study on this machine.");
        var (input, simulation, threads, output) = (new StudyOptions(command), new SimulationOptions(command), ThreadsOption(command), new OutputOptions(command));
        command.SetAction(async (arguments, _) =>
        {
            await using var system = new LocalSystem();
            var study = input.Read(arguments, streams, document => simulation.Apply(arguments, document));
            var deliver = output.Prepare(arguments, streams);
            var model = new SimulationModel(new(study));
            var work = new StudyWork(new("local"), new(model, RunRequest.Of(study.Simulation)));
            using var interruption = new Interruption();
            using (var bar = ProgressBar.On(streams))
                await system.Run(work, _ => model, arguments.GetValue(threads), bar is null ? null : bar.Show, interruption.Token);
            if (work.Failure is { } failure)
                throw new CommandException(failure.Cause, failure.IsBadInput ? ExitCode.BadInput : ExitCode.Failed);
            deliver(work.Result(arguments.GetValue(threads)) ?? throw new OperationCanceledException());
            return work.State == StudyState.Done ? ExitCode.Done : ExitCode.Interrupted;
        });
        return command;
    }

    public static Option<int> ThreadsOption(Command command)
    {
        var threads = new Option<int>("--threads") { HelpName = "N", Description = "The threads that simulate.", DefaultValueFactory = _ => Environment.ProcessorCount };
        threads.Validators.Add(given =>
        {
            if (given.Tokens is [var token] && int.TryParse(token.Value, out var count) && count is < 1 or > MostThreads)
                given.AddError($"--threads must be from 1 to {MostThreads}.");
        });
        command.Add(threads);
        return threads;
    }
}
