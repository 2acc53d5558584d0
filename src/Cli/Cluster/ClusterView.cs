using DistRel.Cli.Terminal;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Results;

namespace DistRel.Cli.Cluster;

/// <summary>The coordinator's answers, for operators to read.</summary>
internal static class ClusterView
{
    public static void Studies(Streams streams, StudyStatus[] studies)
    {
        var table = new TextTable("Id", "Name ", "State ", "Done", "Years", "Time left", "SAIDI");
        foreach (var study in studies)
            table.Add(
                study.Id,
                Words.Shorten(study.Name),
                study.StateName,
                Done(study),
                study.Search is { } search ? Figures.Count(search.PlansTried, "plan") : $"{study.YearsDone:N0}",
                Left(study),
                study.Search is null ? Figures.Of(study.Saidi.ToEstimate()) : ""
            );
        table.Show(streams);
    }

    public static string Line(StudyStatus study) =>
        study.Search is { } search
            ? $"{study.StateName}  {Done(study)}  {search.PlansTried:N0} plans  {Best(search)}"
            : $"{study.StateName}  {Done(study)}  {study.YearsDone:N0} years  {Rate(study.YearsPerSecond)}/s  "
                + $"{Left(study)}  SAIDI {Figures.Of(study.Saidi.ToEstimate())}";

    public static void Progress(Streams streams, StudyStatus study)
    {
        (string Label, string? Value)[] lines =
        [
            ("Study", $"{study.Id}, {study.Name}"),
            ("State", study.StateName),
            ("Error", study.Error),
            ("Warning", study.Warning),
            ("Priority", study.Priority != 0 ? $"{study.Priority}" : null),
            ("Time", Figures.Seconds(study.Seconds)),
            .. study.Search is { } search ? LinesOf(search) : LinesOfSimulation(study),
        ];
        foreach (var (label, value) in lines.Where(line => !string.IsNullOrEmpty(line.Value)))
            streams.Out.WriteLine(label.PadRight(11) + Words.Printable(value!));
        var table = new TextTable("Worker", "Years", "Share");
        foreach (var worker in study.Workers)
            table.Add(worker.Node, study.Search is null ? $"{worker.Years:N0}" : "", Figures.Percent(worker.Share));
        if (study.Workers.Count > 0)
            table.Show(streams);
    }

    public static void Members(Streams streams, MemberInfo[] members)
    {
        var table = new TextTable("Address", "Role ", "Status ", "Name ", "Threads", "Years/s");
        foreach (var member in members)
            table.Add(
                member.Address,
                member.Role,
                member.Reachable ? member.Status : "unreachable",
                member.Name ?? "",
                $"{member.Threads}",
                Rate(member.YearsPerSecond)
            );
        table.Show(streams);
    }

    public static void Regions(Streams streams, RegionInfo[] regions)
    {
        var table = new TextTable("Region", "Shards", "Entities", "Shard ids ");
        foreach (var (address, shards) in regions)
            table.Add(address, $"{shards.Count}", $"{shards.Values.Sum()}", string.Join(", ", shards.Keys.Order()));
        table.Show(streams);
    }

    private static (string, string?)[] LinesOfSimulation(StudyStatus study) =>
        [
            ("Time left", Left(study)),
            ("Years", $"{study.YearsDone:N0} of {study.YearsExpected:N0} ({Done(study)})"),
            ("Under way", study.YearsUnderWay >= 1 ? $"{study.YearsUnderWay:N0} more years" : null),
            ("Scenarios", study.Scenarios > 1 ? $"{study.ScenariosDone:N0} of {study.Scenarios:N0}" : null),
            ("Rate", $"{Rate(study.YearsPerSecond)} years a second"),
            ("SAIFI", Figures.Of(study.Saifi.ToEstimate())),
            ("SAIDI", Figures.Of(study.Saidi.ToEstimate())),
            ("EENS", Figures.Of(study.Eens.ToEstimate())),
        ];

    private static (string, string?)[] LinesOf(SearchProgress search) =>
        [("Plans", $"{search.PlansTried:N0} of at most about {search.PlansExpected:N0}"), ("Best", Best(search))];

    private static string Best(SearchProgress search) =>
        $"{OptimizationTexts.Label(search.Minimize)} {Figures.Of(search.Best)}";

    private static string Rate(double years) => years is > 0 and < 10 ? $"{years:G2}" : $"{years:N0}";

    private static string Done(StudyStatus study) =>
        Figures.Percent(study.Search?.Share() ?? (double)study.YearsDone / Math.Max(1, study.YearsExpected));

    private static string Left(StudyStatus study) =>
        study.SecondsLeft is { } seconds ? Figures.Seconds(Math.Ceiling(seconds)) : "";
}
