using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Cli.Commands;

/// <summary>The study argument, and the options that change how it is read.</summary>
internal sealed class StudyOptions
{
    private readonly Argument<string> _study = new("STUDY") { Description = "The study file." };
    private readonly EncodingOption _encoding;

    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "PATH=VALUE",
        Description = "Change a value of the study, such as types.overhead.repair=4h. May be repeated.",
    };

    private readonly Option<string[]> _vary = new("--vary")
    {
        HelpName = "PATH=A,B,C",
        Description = "Sweep a value over a list, or over a range FROM..TO:STEP. Several make a grid.",
    };

    public StudyOptions(Command command, bool withSweep = true)
    {
        command.Add(_study);
        command.Add(_set);
        if (withSweep)
            command.Add(_vary);
        _encoding = new EncodingOption(command);
    }

    /// <summary>The base case alone, with its warnings reported, for a command that follows no failures.</summary>
    public Study ReadBaseCase(ParseResult arguments, Streams streams)
    {
        var problems = new Problems();
        var document = Load(arguments, problems);
        var study = StudyReader.Read(document, problems);
        if (document["sweep"] is { } sweep)
            problems.Warn(sweep.Place, "this command takes the base case, and no scenario; --set changes its values");
        streams.Report(problems.Warnings);
        return study;
    }

    public string PathOf(ParseResult arguments) => arguments.GetRequiredValue(_study);

    /// <summary>Opens other files in the encoding that was given for the study's.</summary>
    public TextFiles Files(ParseResult arguments, Problems problems) => _encoding.Files(arguments, problems);

    /// <summary>The study, checked, with its warnings reported.</summary>
    /// <param name="change">What the command's own options do to the document.</param>
    public Sweep Read(ParseResult arguments, Streams streams, Func<Mapping, Mapping>? change = null) =>
        ReadWithDocument(arguments, streams, change).Study;

    /// <summary>The same, with a document that stands alone: it names no file, and holds the study's name.</summary>
    public (Sweep Study, Mapping Document) ReadWithDocument(
        ParseResult arguments,
        Streams streams,
        Func<Mapping, Mapping>? change = null
    )
    {
        var problems = new Problems();
        var document = Load(arguments, problems);
        document = (arguments.GetValue(_vary) ?? []).Aggregate(document, SweepReader.Vary);
        document = change?.Invoke(document) ?? document;
        var study = SweepReader.Read(document, problems);
        streams.Report(study.Check(problems.Warnings));
        return (study, StudyReader.Named(document, study.Base.Name));
    }

    private Mapping Load(ParseResult arguments, Problems problems) =>
        StudyDocument.Load(
            arguments.GetRequiredValue(_study),
            _encoding.Files(arguments, problems),
            arguments.GetValue(_set) ?? []
        );
}

internal sealed class EncodingOption
{
    private readonly Option<string> _encoding = new("--encoding")
    {
        HelpName = "NAME",
        Description = "The encoding of files that are not Unicode, such as cp949 or windows-1250.",
    };

    public EncodingOption(Command command) => command.Add(_encoding);

    public TextFiles Files(ParseResult arguments, Problems problems)
    {
        if (arguments.GetValue(_encoding) is not { } name)
            return new TextFiles(problems);
        const string Unknown = "unknown encoding; try one such as cp949 or windows-1252";
        var encoding = TextFiles.Named(name) ?? throw new StudyException(new Place($"--encoding {name}", 0), Unknown);
        return new TextFiles(problems, encoding);
    }
}
