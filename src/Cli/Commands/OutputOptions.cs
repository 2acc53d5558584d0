using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Engine.Results;
using DistRel.Formats;
using DistRel.Formats.Records;
using DistRel.Formats.Results;

namespace DistRel.Cli.Commands;

/// <summary>Where a result goes.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> _out = new("--out") { HelpName = "DIR" };
    private readonly Option<bool> _xlsx = new("--xlsx")
    {
        Description = "With --out, write the tables as results.xlsx too.",
    };
    private readonly Option<bool> _compact = new("--compact")
    {
        Description = "With --out, write result.json.gz in place of result.json: the same text, compressed.",
    };
    private readonly Option<bool> _json = new("--json")
    {
        Description = "Print the result file, and nothing else, on standard output.",
    };

    public OutputOptions(Command command, string resultFile = SavedResult.Plain)
    {
        _out.Description = $"Write {resultFile}, CSV tables and report.html into this folder.";
        command.Add(_out);
        command.Add(_xlsx);
        if (resultFile == SavedResult.Plain)
            command.Add(_compact);
        command.Add(_json);
    }

    public bool IsJson(ParseResult arguments) => arguments.GetValue(_json);

    /// <summary>Refuses a folder in which the chosen plan would replace the study that it is made from.</summary>
    public void KeepFromPlan(ParseResult arguments, Place study)
    {
        if (arguments.GetValue(_out) is not { Length: > 0 } folder || study.File is null)
            return;
        var plan = Path.GetFullPath(Path.Combine(folder, OptimizationOutput.PlanFile));
        if (plan.Equals(Path.GetFullPath(study.File), StringComparison.OrdinalIgnoreCase))
            throw new CommandException(
                $"--out {folder}: the chosen plan would replace the study itself; name another folder",
                ExitCode.BadInput
            );
    }

    /// <summary>Tries the folder now, and returns what delivers the result later.</summary>
    public Action<StudyResult> Prepare(ParseResult arguments, Streams streams)
    {
        if (arguments.GetValue(_compact) && arguments.GetValue(_out) is null)
            throw new CommandException("--compact is a form of the result file, so give --out too", ExitCode.BadInput);
        var folder = FolderOf(arguments);
        return result =>
        {
            try
            {
                folder?.Write(result, arguments.GetValue(_xlsx), arguments.GetValue(_compact));
            }
            finally
            {
                // If the disk has filled up meanwhile, the result is at least seen.
                if (IsJson(arguments))
                    streams.WriteBytes(stream => ResultWriter.Write(stream, result));
                else
                    ResultView.Show(streams, result);
            }

            foreach (var warning in result.Warnings)
                streams.Report($"warning: {warning}");
            PointToFolder(arguments, streams);
        };
    }

    /// <param name="inputs">The files that were read.</param>
    public void Deliver(
        ParseResult arguments,
        Streams streams,
        History history,
        IReadOnlyList<Problem> fromReading,
        string[] inputs
    )
    {
        List<Problem> problems =
        [
            .. fromReading,
            .. history.Warnings().Select(each => new Problem(new Place(history.Log.Name, 0), each, IsWarning: true)),
        ];
        var warnings = problems.ConvertAll(problem => $"{problem.Place}: {problem.Message}");
        FolderOf(arguments)?.Write(history, warnings, arguments.GetValue(_xlsx), inputs);
        if (IsJson(arguments))
            streams.WriteBytes(stream => HistoryWriter.Write(stream, history, warnings));
        else
            HistoryView.Show(streams, history);
        streams.Report(problems);
        PointToFolder(arguments, streams);
    }

    private OutputFolder? FolderOf(ParseResult arguments)
    {
        var path = arguments.GetValue(_out);
        if (path is null ? arguments.GetValue(_xlsx) : path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
            throw new CommandException("for a workbook, give --out a folder and add --xlsx", ExitCode.BadInput);
        return path is null ? null : new OutputFolder(path);
    }

    private void PointToFolder(ParseResult arguments, Streams streams)
    {
        if (arguments.GetValue(_out) is { } path)
            streams.Report($"Results are in {path}; open {Path.Combine(path, "report.html")} to see them.");
    }
}
