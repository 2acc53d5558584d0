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

    public StudyOptions(Command command)
    {
        command.Add(_study);
        command.Add(_set);
        command.Add(_vary);
        _encoding = new EncodingOption(command);
    }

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
        var files = _encoding.Files(arguments, problems);
        var document = StudyDocument.Load(arguments.GetRequiredValue(_study), files, arguments.GetValue(_set) ?? []);
        document = (arguments.GetValue(_vary) ?? []).Aggregate(document, SweepReader.Vary);
        document = change?.Invoke(document) ?? document;
        var study = SweepReader.Read(document, problems);
        streams.Report(study.Check(problems.Warnings));
        return (study, StudyReader.Named(document, study.Base.Name));
    }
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
