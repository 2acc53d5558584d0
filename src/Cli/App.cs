using System.CommandLine;
using DistRel.Cli.Cluster;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;

namespace DistRel.Cli;

/// <summary>The command line, and the one place where failures become messages and exit codes.</summary>
internal static class App
{
    public static async Task<int> Run(string[] args, Streams streams)
    {
        var root = new RootCommand(
            "The reliability of electric power distribution systems, by analysis and by simulation."
        )
        {
            RunCommand.Create(streams),
            AnalyzeCommand.Create(streams),
            OptimizeCommand.Create(streams),
            CheckCommand.Create(streams),
            FlowCommand.Create(streams),
            ExplainCommand.Create(streams),
            HistoryCommand.Create(streams),
            CalibrateCommand.Create(streams),
            ReportCommands.Report(streams),
            ReportCommands.Compare(streams),
            FileCommands.New(streams),
            FileCommands.Convert(streams),
            ImportCommand.Create(streams),
            FileCommands.Examples(streams),
            FileCommands.Schema(streams),
            NodeCommands.Coordinator(),
            NodeCommands.Worker(),
            LocalClusterCommand.Create(),
            NodeCommands.Credentials(streams),
            SubmitCommand.Create(streams),
            CtlCommand.Create(streams),
        };
        // An argument such as @feeder.yaml is a file's name, not a list of more arguments.
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Errors.Count > 0)
        {
            foreach (var error in parsed.Errors)
                streams.Report($"error: {error.Message}");
            var command = parsed.CommandResult.Command;
            var names = command.Parents.Append(command).Where(each => each != root).Select(each => each.Name + " ");
            streams.Report($"See 'distrel {string.Concat(names)}--help'.");
            return ExitCode.BadInput;
        }

        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = streams.Out,
                    Error = streams.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (StudyException bad)
        {
            streams.Report(bad.Problems);
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            streams.Report("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            var isExpected = error is IOException or UnauthorizedAccessException or CommandException;
            var isDebugging = Environment.GetEnvironmentVariable("DISTREL_DEBUG") is not null;
            var bug = $" ({error.GetType().Name}). This is a bug in DistRel; set DISTREL_DEBUG=1 to see where.";
            var message = $"error: {error.Message}{(isExpected ? "" : bug)}";
            streams.Error.WriteLine(isDebugging ? error.ToString() : message);
            return (error as CommandException)?.ExitCode ?? ExitCode.Failed;
        }
        finally
        {
            streams.Out.Flush();
        }
    }
}
