using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Explaining;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Cli.Commands;

internal static class ExplainCommand
{
    private const int MostListed = 200;

    public static Command Create(Streams streams)
    {
        var command = new Command("explain", "Show what a failure does, step by step, or why a load loses supply.");
        var input = new StudyOptions(command);
        var faults = new Option<string[]>("--fault")
        {
            HelpName = "ID[@TIME]",
            Description = "An element that fails, and when, such as L2@30min. May be repeated.",
        };
        var kind = new Option<string>("--kind")
        {
            Description = "The kind of failure. By default the first of these that the element has.",
        };
        var load = new Option<string>("--load")
        {
            HelpName = "ID",
            Description = "A load, whose causes and cut sets are listed.",
        };
        command.Add(faults);
        command.Add(kind.AcceptOnlyFromAmong("active", "passive", "temporary"));
        command.Add(load);
        var overlaps = new Option<bool>("--overlaps")
        {
            Description = "With --load, include overlapping failures, as 'analyze --overlaps' does.",
        };
        command.Add(overlaps);
        command.SetAction(arguments =>
        {
            var failing = arguments.GetValue(faults) ?? [];
            var id = arguments.GetValue(load);
            if (failing.Length == 0 && id is null)
                throw new CommandException("give --fault ID or --load ID", ExitCode.BadInput);
            var study = input.Read(arguments, streams);
            if (failing.Length > 0)
                ExplanationView.Show(
                    streams,
                    new SwitchingLog(
                        study.Model(0).Table,
                        [.. failing.Select(text => Fault(study.Compiled, text, arguments.GetValue(kind)))]
                    )
                );
            if (id is null)
                return;
            if (!study.Base.Loads.Any(each => each.Id == id))
                throw Unknown("--load", id, "load", study.Base.Loads.Select(each => each.Id));
            var listed = Math.Clamp(2_000_000 / study.Base.Loads.Count, 10, MostListed);
            var result = arguments.GetValue(overlaps)
                ? OverlapAnalysis.Analyze(study.Compiled, listed)
                : Analyzer.Analyze(study.Compiled, listed);
            ExplanationView.Show(streams, result.Loads.First(each => each.Load.Id == id), result.Notes);
        });
        return command;
    }

    private static (int Mode, double Hours) Fault(CompiledStudy study, string text, string? kind)
    {
        var place = new Place($"--fault {Words.Shorten(text)}", 0);
        string[] ids =
        [
            .. Enumerable.Range(0, study.Grid.ElementCount).Select(element => study.Grid.Element(element).Id),
        ];
        // An id may hold an @ of its own.
        var at = ids.Contains(text) ? -1 : text.LastIndexOf('@');
        var (id, hours) = at < 0 ? (text, 0) : (text[..at], Quantities.Hours(text[(at + 1)..]));
        if (hours is not (>= 0 and <= Study.HoursPerYear))
            throw new StudyException(place, "after the @ comes a time within a year, such as 30min or 2h");
        if (Array.IndexOf(ids, id) is not (>= 0 and var element))
            throw Unknown("--fault", id, "component, source or generator", ids);
        var mode = Array.FindIndex(study.EffectTable.Modes, mode =>
            mode.Element == element
            && mode.Kind != FaultKind.Maintenance
            && (kind is null || kind.Equals(mode.Kind.ToString(), StringComparison.OrdinalIgnoreCase))
        );
        return mode >= 0
            ? (mode, hours.Value)
            : throw new StudyException(
                place,
                $"the study gives '{Words.Shorten(id)}' no {(kind is null ? "" : kind + " ")}failures; --set can add a rate and a repair time"
            );
    }

    private static StudyException Unknown(string option, string id, string noun, IEnumerable<string> known) =>
        new(new Place($"{option} {Words.Shorten(id)}", 0), $"the study has no such {noun}{Words.Suggest(id, known)}");
}
