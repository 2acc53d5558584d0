using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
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
    public StudySet Read(ParseResult arguments, Streams streams, Func<Mapping, Mapping>? change = null)
    {
        var problems = new Problems();
        var document = StudyDocument.Load(
            arguments.GetRequiredValue(_study),
            _encoding.Files(arguments, problems),
            arguments.GetValue(_set) ?? []
        );
        document = (arguments.GetValue(_vary) ?? []).Aggregate(document, SweepReader.Vary);
        var study = new StudySet(change?.Invoke(document) ?? document, problems);
        study.Check(problems);
        streams.Report(problems.Warnings);
        return study;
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

    public TextFiles Files(ParseResult arguments, Problems problems) =>
        new(
            problems,
            arguments.GetValue(_encoding) is { } name
                ? TextFiles.Named(name)
                    ?? throw new StudyException(
                        new Place($"--encoding {name}", 0),
                        "unknown encoding; try one such as cp949 or windows-1252"
                    )
                : null
        );
}
