using DistRel.Cli.Terminal;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;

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
                $"{study.YearsDone:N0}",
                Left(study),
                Figures.Of(study.Saidi.ToEstimate())
            );
        table.Show(streams);
    }

    public static string Line(StudyStatus study) =>
        $"{study.StateName}  {Done(study)}  {study.YearsDone:N0} years  {Rate(study.YearsPerSecond)}/s  "
        + $"{Left(study)}  SAIDI {Figures.Of(study.Saidi.ToEstimate())}";

    public static void Progress(Streams streams, StudyStatus study)
    {
        (string Label, string? Value)[] lines =
        [
            ("Study", $"{study.Id}, {study.Name}"),
            ("State", study.StateName),
            ("Error", study.Error),
            ("Warning", study.Warning),
            ("Years", $"{study.YearsDone:N0} of {study.YearsExpected:N0} ({Done(study)})"),
            ("Under way", study.YearsUnderWay >= 1 ? $"{study.YearsUnderWay:N0} more years" : null),
            ("Priority", study.Priority != 0 ? $"{study.Priority}" : null),
            ("Scenarios", study.Scenarios > 1 ? $"{study.ScenariosDone:N0} of {study.Scenarios:N0}" : null),
            ("Rate", $"{Rate(study.YearsPerSecond)} years a second"),
            ("Time", Figures.Seconds(study.Seconds)),
            ("Time left", Left(study)),
            ("SAIFI", Figures.Of(study.Saifi.ToEstimate())),
            ("SAIDI", Figures.Of(study.Saidi.ToEstimate())),
            ("EENS", Figures.Of(study.Eens.ToEstimate())),
        ];
        foreach (var (label, value) in lines.Where(line => !string.IsNullOrEmpty(line.Value)))
            streams.Out.WriteLine(label.PadRight(11) + Words.Printable(value!));
        var table = new TextTable("Worker", "Years", "Share");
        foreach (var worker in study.Workers)
            table.Add(worker.Node, $"{worker.Years:N0}", Figures.Percent(worker.Share));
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

    private static string Rate(double years) => years is > 0 and < 10 ? $"{years:G2}" : $"{years:N0}";

    private static string Done(StudyStatus study) =>
        Figures.Percent((double)study.YearsDone / Math.Max(1, study.YearsExpected));

    private static string Left(StudyStatus study) =>
        study.SecondsLeft is { } seconds ? Figures.Seconds(Math.Ceiling(seconds)) : "";
}
