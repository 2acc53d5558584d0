using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;

namespace DistRel.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create(Streams streams)
    {
        var source = new Argument<string>("SOURCE") { Description = "The other tool's file." };
        var target = new Option<string>("--out") { HelpName = "STUDY", Description = "The study to write.", Required = true };
        var command = new Command("import", "Convert another tool's network into a study.") { source, target };
        var (encoding, saving) = (new EncodingOption(command), new SaveOptions(command));
        command.SetAction(arguments =>
        {
            var problems = new Problems();
            var (from, to) = (arguments.GetRequiredValue(source), arguments.GetRequiredValue(target));
            var (draft, document, study) = Importer.Read(from, encoding.Files(arguments, problems));
            var compiled = new CompiledStudy(study);
            string[] account = [.. Section("Ignored:", draft.Ignored), .. Section("Assumed:", draft.Assumed)];
            saving.Save(arguments, document, to, [$"Imported from {Path.GetFileName(from)}, {draft.Origin}.", .. account]);
            streams.Report(problems.Warnings);
            streams.Out.WriteLine(Words.Printable($"Read {from}, {draft.Origin}:"));
            StudySummary.Show(streams.Out, compiled);
            foreach (var line in account.Append($"Wrote {to}. Next: distrel run {to}"))
                streams.Out.WriteLine(Words.Printable(line));
        });
        return command;
    }

    private static IEnumerable<string> Section(string title, IEnumerable<string> notes) => notes.Any() ? notes.Select(note => $"  - {note}").Prepend(title) : [];
}
