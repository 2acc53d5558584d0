using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Report;
using DistRel.Formats.Results;

namespace DistRel.Cli.Commands;

/// <summary>The commands that start from result files.</summary>
internal static class ReportCommands
{
    public static Command Report(Streams streams)
    {
        var source = ResultArgument("RESULT");
        var target = PageOption("The page to write. By default report.html, beside the result.");
        var command = new Command("report", "Write a result's report, as one HTML file.") { source, target };
        command.SetAction(arguments =>
        {
            var file = SavedResult.At(arguments.GetRequiredValue(source));
            var content = ResultStudy.ContentOf(SavedResult.Load(file), file);
            var page = arguments.GetValue(target) ?? Path.Combine(Path.GetDirectoryName(file) ?? "", "report.html");
            Save(streams, page, "report.html", stream => ReportPage.Write(stream, content));
        });
        return command;
    }

    public static Command Compare(Streams streams)
    {
        var first = ResultArgument("A");
        var second = ResultArgument("B");
        var target = PageOption("Write the comparison as a page too.");
        var cost = new Option<double?>("--annual-cost")
        {
            HelpName = "COST",
            Description = "What B costs each year beyond A, to set against its benefit.",
        };
        var command = new Command("compare", "Show how result B differs from result A.")
        {
            first,
            second,
            cost,
            target,
        };
        command.SetAction(arguments =>
        {
            if (arguments.GetValue(cost) is { } stated && !double.IsFinite(stated))
                throw new CommandException("--annual-cost takes a number", ExitCode.BadInput);
            var nameA = arguments.GetRequiredValue(first);
            var nameB = arguments.GetRequiredValue(second);
            var a = SavedResult.Load(SavedResult.At(nameA));
            var b = SavedResult.Load(SavedResult.At(nameB));
            ScenarioResult[] pair =
            [
                ScenarioResult.OfBase(new ScenarioLabel(nameA, []), a.System.Indices),
                ScenarioResult.Unpaired(
                    new ScenarioLabel(nameB, [], arguments.GetValue(cost)),
                    b.System.Indices,
                    a.System.Indices
                ),
            ];
            ResultView.ShowScenarios(streams, pair);
            if ((a.Years ?? b.Years) is not null)
                streams.Out.WriteLine(ReportTexts.UnpairedNote);
            if (arguments.GetValue(target) is { } page)
                Save(streams, page, "comparison.html", stream => ReportPage.WriteComparison(stream, a, b, pair));
        });
        return command;
    }

    private static Argument<string> ResultArgument(string name) =>
        new(name) { Description = "A result.json or result.json.gz, or the folder that holds it." };

    private static Option<string> PageOption(string description) =>
        new("--out") { HelpName = "PAGE", Description = description };

    // Anything but an .html file is taken as a folder, so a slip cannot overwrite a study or a result.
    private static void Save(Streams streams, string path, string usualName, Action<Stream> write)
    {
        var isPage = Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm";
        if (!isPage && File.Exists(path))
            throw new CommandException($"--out {path}: give an .html file or a folder", ExitCode.BadInput);
        path = isPage ? path : Path.Combine(path, usualName);
        AtomicFile.Write(path, write);
        streams.Report($"Wrote {path}.");
    }
}
