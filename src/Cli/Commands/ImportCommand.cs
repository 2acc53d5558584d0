using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Compilation;
using DistRel.Engine.Reporting;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Cli.Commands;

internal sealed class ImportCommand
{
    private static readonly string[] PowerFlowIsOff =
    [
        "Impedances and ratings do not limit restoration yet. 'distrel flow' shows the normal state by them.",
        "To turn them on, write 'power_flow: true' under 'settings', or give --set settings.power_flow=true.",
    ];

    private readonly Argument<string> _source = new("SOURCE")
    {
        Description =
            "An OpenDSS script, a pandapower JSON file, a MATPOWER case or its CSV tables, or Kim's input file. "
            + "For other tables or map layers, or a folder of them, a draft of their mapping is written.",
    };

    private readonly Option<string> _target = new("--out")
    {
        HelpName = "STUDY",
        Description = "The study to write: .yaml, .json, .xlsx, or a folder for CSV tables.",
        Required = true,
    };

    private readonly Option<string[]> _reserves = new("--reserve")
    {
        HelpName = "BUS,BUS",
        Description = "Buses at which a neighbour can supply after switching.",
    };

    private readonly Option<string> _failureData = new("--failure-data")
    {
        Description = "Keep the file's failure data (the default), or take the catalogue's and protect bare feeders.",
    };

    private readonly Option<string> _lengthUnit = new("--length-unit")
    {
        Description = "With the catalogue's failure data, the unit of an OpenDSS script's lengths that have none.",
    };

    private readonly Option<double?> _baseMva = new("--base-mva")
    {
        HelpName = "MVA",
        Description = "The base of the per-unit values in a MATPOWER case's CSV tables. Default 100, or CINELDI's 10.",
    };

    private readonly EncodingOption _encoding;
    private readonly SaveOptions _saving;
    private readonly Streams _streams;

    private ImportCommand(Command command, Streams streams)
    {
        command.Add(_source);
        command.Add(_target);
        command.Add(_reserves);
        command.Add(_failureData.AcceptOnlyFromAmong("file", "catalogue"));
        command.Add(_lengthUnit.AcceptOnlyFromAmong("km", "m", "mi", "kft", "ft"));
        command.Add(_baseMva);
        _encoding = new EncodingOption(command);
        _saving = new SaveOptions(command);
        _streams = streams;
    }

    public static Command Create(Streams streams)
    {
        var command = new Command("import", "Convert another tool's network into a study.");
        command.SetAction(new ImportCommand(command, streams).Run);
        return command;
    }

    private static IEnumerable<string> Section(string title, IEnumerable<string> notes) =>
        notes.Any() ? notes.Select(note => $"  - {note}").Prepend(title) : [];

    private void Run(ParseResult arguments)
    {
        var problems = new Problems();
        var from = arguments.GetRequiredValue(_source);
        var to = arguments.GetRequiredValue(_target);
        var files = _encoding.Files(arguments, problems);
        var options = Options(arguments);
        if (MappingDraft.For(from, files) is { } mapping)
        {
            WriteDraft(arguments, mapping, options);
            _streams.Report(problems.Warnings);
            return;
        }

        var (draft, document, study) = Importer.Read(from, files, options);
        var compiled = new CompiledStudy(study);
        foreach (var doubt in Plausibility.Of(compiled))
            problems.Add(doubt);
        var origin = $"Imported from {Path.GetFileName(Path.TrimEndingDirectorySeparator(from))}, {draft.Origin}.";
        string[] account = [.. Section("Ignored:", draft.Ignored), .. Section("Assumed:", draft.Assumed)];
        if (study.Sources.Any(source => source.VoltageKv is not null))
            account = [.. account, .. PowerFlowIsOff];
        _saving.Save(arguments, document, to, [origin, .. account]);
        _streams.Report(problems.Warnings);
        _streams.Out.WriteLine(Words.Printable($"Read {from}, {draft.Origin}:"));
        StudySummary.Show(_streams.Out, compiled);
        foreach (var line in account.Append($"Wrote {to}. Next: distrel run {to}"))
            _streams.Out.WriteLine(Words.Printable(line));
    }

    private void WriteDraft(ParseResult arguments, MappingDraft mapping, ImportOptions options)
    {
        var to = arguments.GetRequiredValue(_target);
        if (Path.GetExtension(to).ToLowerInvariant() is not (".yaml" or ".yml"))
            throw new CommandException(
                "these tables need a mapping, whose draft is YAML: end --out in .yaml",
                ExitCode.BadInput
            );
        if (options.UsesCatalogue || options.Reserves.Count > 0)
            throw new CommandException(
                "these tables need a mapping, and its draft takes neither --reserve nor --failure-data",
                ExitCode.BadInput
            );
        _saving.Save(arguments, mapping.ToYaml(to), to);
        var next = $"Wrote {to}, a draft. Check its guesses and replace each ?. Next: distrel check {to}";
        foreach (var line in mapping.Listing.Append(next))
            _streams.Out.WriteLine(Words.Printable(line));
    }

    private ImportOptions Options(ParseResult arguments)
    {
        var lists = arguments.GetValue(_reserves) ?? [];
        var options = new ImportOptions
        {
            Reserves = [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))],
            UsesCatalogue = arguments.GetValue(_failureData) == "catalogue",
            LengthUnit = arguments.GetValue(_lengthUnit),
            BaseMva = arguments.GetValue(_baseMva),
        };
        if (options.BaseMva is { } mva && !(mva > 0 && double.IsFinite(mva)))
            throw new CommandException("--base-mva must be above zero", ExitCode.BadInput);
        if (options is { LengthUnit: not null, UsesCatalogue: false })
            throw new CommandException("--length-unit goes with --failure-data catalogue", ExitCode.BadInput);
        return options;
    }
}
