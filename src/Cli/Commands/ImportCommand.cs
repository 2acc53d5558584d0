using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Compilation;
using DistRel.Engine.Reporting;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;

namespace DistRel.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create(Streams streams)
    {
        var source = new Argument<string>("SOURCE")
        {
            Description =
                "An OpenDSS script, a pandapower JSON file, a MATPOWER case or its CSV tables, or Kim's input file.",
        };
        var reserves = new Option<string[]>("--reserve")
        {
            HelpName = "BUS,BUS",
            Description = "Buses at which a neighbour can supply after switching.",
        };
        var target = new Option<string>("--out")
        {
            HelpName = "STUDY",
            Description = "The study to write: .yaml, .json, .xlsx, or a folder for CSV tables.",
            Required = true,
        };
        var command = new Command("import", "Convert another tool's network into a study.")
        {
            source,
            target,
            reserves,
        };
        var encoding = new EncodingOption(command);
        var saving = new SaveOptions(command);
        command.SetAction(arguments =>
        {
            var problems = new Problems();
            var from = arguments.GetRequiredValue(source);
            var to = arguments.GetRequiredValue(target);
            var (draft, document, study) = Importer.Read(
                from,
                encoding.Files(arguments, problems),
                [
                    .. (arguments.GetValue(reserves) ?? []).SelectMany(list =>
                        list.Split(',', StringSplitOptions.TrimEntries)
                    ),
                ]
            );
            var compiled = new CompiledStudy(study);
            foreach (var doubt in Plausibility.Of(compiled))
                problems.Add(doubt);
            string[] account = [.. Section("Ignored:", draft.Ignored), .. Section("Assumed:", draft.Assumed)];
            saving.Save(
                arguments,
                document,
                to,
                [
                    $"Imported from {Path.GetFileName(Path.TrimEndingDirectorySeparator(from))}, {draft.Origin}.",
                    .. account,
                ]
            );
            streams.Report(problems.Warnings);
            streams.Out.WriteLine(Words.Printable($"Read {from}, {draft.Origin}:"));
            StudySummary.Show(streams.Out, compiled);
            foreach (var line in account.Append($"Wrote {to}. Next: distrel run {to}"))
                streams.Out.WriteLine(Words.Printable(line));
        });
        return command;
    }

    private static IEnumerable<string> Section(string title, IEnumerable<string> notes) =>
        notes.Any() ? notes.Select(note => $"  - {note}").Prepend(title) : [];
}
