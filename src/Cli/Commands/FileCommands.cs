using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Cli.Commands;

/// <summary>The commands that write study files.</summary>
internal static class FileCommands
{
    private const string Forms = "Its ending picks the form: .yaml, .json, .xlsx, or none for a folder of CSV tables.";
    private const string Embedded = "examples/";

    public static Command New(Streams streams)
    {
        var target = new Argument<string>("STUDY")
        {
            Description = $"The study to write. {Forms}",
            DefaultValueFactory = _ => "study.yaml",
        };
        var command = new Command("new", "Write a small study to start from.") { target };
        var saving = new SaveOptions(command);
        command.SetAction(arguments =>
        {
            var path = arguments.GetRequiredValue(target);
            var starter = Example("starter.yaml");
            saving.Save(
                arguments,
                StudyDocument.Parse(System.Text.Encoding.UTF8.GetString(starter), "starter.yaml"),
                path,
                []
            );
            // As YAML it keeps its comments.
            if (Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml")
                AtomicFile.Write(path, stream => stream.Write(starter));
            streams.Report($"Wrote {path}. Next: distrel run {path}");
        });
        return command;
    }

    public static Command Convert(Streams streams)
    {
        var command = new Command("convert", "Write a study in another form. Everything but its comments is kept.");
        var input = new StudyOptions(command);
        var target = new Argument<string?>("TARGET")
        {
            Description = $"The study to write. {Forms}",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var option = new Option<string>("--out") { HelpName = "TARGET", Description = "The same, as an option." };
        command.Add(target);
        command.Add(option);
        var saving = new SaveOptions(command);
        command.SetAction(arguments =>
        {
            var path = arguments.GetValue(target)
                ?? arguments.GetValue(option)
                ?? throw new CommandException("name the study to write", ExitCode.BadInput);
            saving.Save(arguments, input.ReadWithDocument(arguments, streams).Document, path, []);
            streams.Report($"Wrote {path}.");
        });
        return command;
    }

    public static Command Examples(Streams streams)
    {
        var target = new Argument<string>("DIR")
        {
            Description = "The folder for them.",
            DefaultValueFactory = _ => "examples",
        };
        var command = new Command(
            "examples",
            "Write the example studies into a folder. Files that are there already stay as they are."
        )
        {
            target,
        };
        command.SetAction(arguments =>
        {
            var folder = arguments.GetRequiredValue(target);
            if (File.Exists(folder))
                throw new StudyException(new Place(folder, 0), "this is a file, not a folder");
            foreach (
                var name in typeof(FileCommands)
                    .Assembly.GetManifestResourceNames()
                    .Where(name => name.StartsWith(Embedded, StringComparison.Ordinal))
                    .Order()
            )
            {
                var path = Path.Combine(folder, name[Embedded.Length..]);
                if (!File.Exists(path))
                    AtomicFile.Write(path, stream => stream.Write(Example(name[Embedded.Length..])));
                streams.Out.WriteLine(Words.Printable(path));
            }
        });
        return command;
    }

    public static Command Schema(Streams streams)
    {
        var command = new Command("schema", "Print the JSON Schema of the study file, for editors.");
        command.SetAction(_ => streams.Out.Write(JsonSchemaWriter.Write()));
        return command;
    }

    private static byte[] Example(string name)
    {
        using var stream = typeof(FileCommands).Assembly.GetManifestResourceStream(Embedded + name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
