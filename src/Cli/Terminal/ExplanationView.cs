using DistRel.Engine.Explaining;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Terminal;

/// <summary>What 'explain' prints.</summary>
internal static class ExplanationView
{
    private const int MostIds = 12;

    public static void Show(Streams streams, SwitchingLog log)
    {
        var steps = new TextTable("Time", "Event ", "Who ");
        foreach (var entry in log.Entries)
            steps.Add(Clock(entry.Hours), Word(entry.What), Some(entry.Ids));
        steps.Show(streams);
        var outages = new TextTable("Out from", "For", "Kind ", "Customers", "kW", "Loads ");
        foreach (
            var (from, hours, isMomentary, loads) in log
                .Stretches.OrderBy(stretch => stretch.From)
                .ThenBy(stretch => stretch.Hours)
        )
        {
            outages.Add(
                Figures.Hours(from),
                Figures.Hours(hours),
                isMomentary ? "momentary" : "sustained",
                Figures.Of(loads.Sum(load => load.Customers)),
                Figures.Of(loads.Sum(load => load.AverageKw)),
                Some(Array.ConvertAll(loads, load => load.Id))
            );
        }

        if (log.Stretches.Count > 0)
            outages.Show(streams);
        ShowLimits(streams, log);
        streams.Out.WriteLine();
        streams.Out.WriteLine(
            (log.Stretches.Count == 0 ? "No load loses supply. " : "")
                + "Times are means, and each chance falls the likelier way."
        );
    }

    public static void Show(Streams streams, LoadResult load, Bottleneck[] bottlenecks, IEnumerable<string> notes)
    {
        string Of(string key) => Figures.Of(load.Indices[key].Mean);
        var heading =
            $"Load {load.Load.Id}, on feeder {load.Feeder}: "
            + $"{Of("frequency")} interruptions a year of {Of("duration")} h, or {Of("unavailability")} h a year.";
        streams.Out.WriteLine(Words.Printable(heading));
        var causes = new TextTable("Cause", "In interruptions", "In hours");
        foreach (var cause in load.Causes.Items)
            causes.Add(cause.Component, Figures.Percent(cause.ByCount), Figures.Percent(cause.ByTime));
        causes.Show(streams);
        var cuts = new TextTable("Cut set", "λ /yr", "r h", "U h/yr");
        foreach (var cut in load.CutSets.Items)
            cuts.Add(
                string.Join(" + ", cut.Components),
                Figures.Of(cut.Frequency),
                Figures.Of(cut.Duration),
                Figures.Of(cut.Unavailability)
            );
        cuts.Show(streams);
        BottleneckView.Show(streams, bottlenecks, bottlenecks.Length);
        if (!load.Causes.IsComplete || !load.CutSets.IsComplete)
            streams.Out.WriteLine("Only the largest are listed.");
        foreach (var note in notes)
            streams.Out.WriteLine(Words.Printable(note));
    }

    public static void Show(Streams streams, Bottleneck[] bottlenecks, string? note)
    {
        BottleneckView.Show(streams, bottlenecks, bottlenecks.Length);
        streams.Out.WriteLine(
            bottlenecks.Length == 0
                ? "No limit keeps a load out after any single failure."
                : "These are over all single failures. Lifting a limit saves at most so much, since another may bind next."
        );
        if (note is not null)
            streams.Out.WriteLine(note);
    }

    private static void ShowLimits(Streams streams, SwitchingLog log)
    {
        if (log.KeptOut.Count == 0)
            return;
        var table = new TextTable("From", "Kept out by ", "Customers", "kW", "Loads ");
        foreach (
            var (from, limit, loads) in log.KeptOut.OrderBy(each =>
                (each.From, -each.Loads.Sum(load => load.AverageKw))
            )
        )
        {
            table.Add(
                Figures.Hours(from),
                limit.Text,
                Figures.Of(loads.Sum(load => load.Customers)),
                Figures.Of(loads.Sum(load => load.AverageKw)),
                Some(Array.ConvertAll(loads, load => load.Id))
            );
        }

        table.Show(streams);
        if (log.HasHourlyLimits)
            streams.Out.WriteLine(
                "These limits bind at the peak load. The switching shown is that of an hour in which all fits."
            );
        if (log.IsUnproven)
            streams.Out.WriteLine("The search for the best pick-up was cut short, so a better one may exist.");
    }

    // Seconds would be lost in the rounding of hours.
    private static string Clock(double hours)
    {
        var minutes = Math.Floor(60 * hours + 1e-6);
        var seconds = 3600 * hours - 60 * minutes;
        return minutes == 0 || seconds < 0.001
            ? Figures.Hours(hours)
            : $"{Figures.Hours(minutes / 60)} {Figures.Of(seconds, 3)} s";
    }

    private static string Some(string[] ids) =>
        string.Join(", ", ids.Take(MostIds)) + (ids.Length > MostIds ? $" and {ids.Length - MostIds:N0} more" : "");

    private static string Word(Happening what) =>
        what switch
        {
            Happening.ShortCircuit => "short circuit",
            Happening.Opens => "fails open",
            Happening.TemporaryFault => "temporary fault",
            Happening.LosesSupply => "loses supply",
            Happening.Blinks => "loses supply briefly",
            Happening.Back => "is back",
            _ => what.ToString().ToLowerInvariant(),
        };
}
