using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Explaining;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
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
        var limits = new Option<bool>("--limits")
        {
            Description = "Rank the limits on restoration by the energy that they cost.",
        };
        command.Add(limits);
        command.SetAction(arguments =>
        {
            var failing = arguments.GetValue(faults) ?? [];
            var id = arguments.GetValue(load);
            if (failing.Length == 0 && id is null && !arguments.GetValue(limits))
                throw new CommandException("give --fault ID or --load ID, or --limits", ExitCode.BadInput);
            var study = input.Read(arguments, streams);
            if (failing.Length > 0)
                ExplainFaults(streams, study, failing, arguments.GetValue(kind));
            if (id is not null)
                ExplainLoad(streams, study, id, arguments.GetValue(overlaps));
            if (arguments.GetValue(limits))
                ExplanationView.Show(
                    streams,
                    Bottlenecks.Of(study.Compiled),
                    Bottlenecks.NoteOnUnproven(study.Compiled)
                );
        });
        return command;
    }

    private static void ExplainFaults(Streams streams, Sweep study, string[] faults, string? kind)
    {
        var finder = new FaultFinder(study.Compiled);
        var found = Array.ConvertAll(faults, text => Fault(finder, text, kind));
        ExplanationView.Show(streams, new SwitchingLog(study.Compiled, found));
    }

    private static void ExplainLoad(Streams streams, Sweep study, string id, bool withOverlaps)
    {
        var loads = study.Base.Loads;
        if (!loads.Any(load => load.Id == id))
            throw Unknown("--load", id, "load", loads.Select(load => load.Id));
        var detail = new ResultDetail(Listed: Math.Clamp(2_000_000 / loads.Count, 10, MostListed));
        var result = study.AnalyzeBase(withOverlaps ? AnalyticMethod.WithOverlaps : AnalyticMethod.Textbook, detail);
        ExplanationView.Show(
            streams,
            result.Loads.First(load => load.Load.Id == id),
            Bottlenecks.Of(study.Compiled, id),
            result.Notes
        );
    }

    private static (int Mode, double Hours) Fault(FaultFinder finder, string text, string? kind)
    {
        var place = new Place($"--fault {Words.Shorten(text)}", 0);
        // An id may hold an @ of its own.
        var at = finder.Ids.Contains(text) ? -1 : text.LastIndexOf('@');
        var id = at < 0 ? text : text[..at];
        var hours = at < 0 ? 0 : Quantities.Hours(text[(at + 1)..]);
        if (hours is not (>= 0 and <= Study.HoursPerYear))
            throw new StudyException(place, "after the @ comes a time within a year, such as 30min or 2h");
        if (!finder.Ids.Contains(id))
            throw Unknown("--fault", id, "component, source or generator", finder.Ids);
        var mode = finder.ModeOf(id, kind);
        if (mode >= 0)
            return (mode, hours.Value);
        var failures = kind is null ? "failures" : $"{kind} failures";
        var message = $"the study gives '{Words.Shorten(id)}' no {failures}; --set can add a rate and a repair time";
        throw new StudyException(place, message);
    }

    private static StudyException Unknown(string option, string id, string noun, IEnumerable<string> known) =>
        new(new Place($"{option} {Words.Shorten(id)}", 0), $"the study has no such {noun}{Words.Suggest(id, known)}");
}
