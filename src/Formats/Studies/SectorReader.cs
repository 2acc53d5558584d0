using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

internal static class SectorReader
{
    /// <summary>A sector with errors still reads, as free, so that its loads add no errors of their own.</summary>
    public static Sector Read(Entry entry, Problems problems)
    {
        var fields = new Fields(entry.Value, Schema.Sector, problems, entry.Key);
        return (fields.Has("table") ? BuiltIn(fields) : Own(fields))
            ?? new Sector(entry.Key, [1], [0], Interpolation.Linear, 0);
    }

    private static Sector? BuiltIn(Fields fields)
    {
        if (fields.Has("cost_per_kw") || fields.Has("interpolation") || fields.Has("above"))
            fields.Error("names a built-in 'table', so it takes no other field");
        var name = fields.Text("table") ?? "";
        if (CostTables.Named(Words.Keyword(name)) is { } table)
            return new Sector(fields.Name!, table.Hours, table.Costs, table.Interpolation, table.Above)
            {
                Origin = table.Origin,
            };
        fields.Error(
            "table",
            $"unknown table '{Words.Shorten(name)}'{Words.Suggest(name, CostTables.All.Select(t => t.Name))}"
        );
        return null;
    }

    private static Sector? Own(Fields fields)
    {
        var problems = fields.Problems;
        var errors = problems.Errors;
        var interpolation = Enum.Parse<Interpolation>(fields.Choice("interpolation") ?? "linear", ignoreCase: true);
        var points = Points(fields, interpolation);
        var above = fields.Number("above");
        if (above is not null && interpolation != Interpolation.Step)
            fields.Error("above", "'above' goes only with 'interpolation: step'");
        if (points.Count == 0 && problems.Errors == errors)
            fields.Error("needs 'cost_per_kw', such as {1min: 0.02, 1h: 0.5, 4h: 4.9}");
        if (problems.Errors > errors || points.Count == 0)
            return null;

        points.Sort((a, b) => a.Hours.CompareTo(b.Hours));
        void WarnOfFall(Place place, Point from, string to) =>
            problems.Warn(place, $"{fields.Label}: the cost falls with duration, from {from} to {to}");
        foreach (var (shorter, longer) in points.Zip(points.Skip(1)).Where(pair => pair.Second.Cost < pair.First.Cost))
            WarnOfFall(longer.Entry.Place, shorter, $"{longer}");
        if (above < points[^1].Cost)
            WarnOfFall(fields["above"]!.Place, points[^1], $"{above} above it");
        double[] hours = [.. points.Select(point => point.Hours)];
        double[] costs = [.. points.Select(point => point.Cost)];
        return new Sector(fields.Name!, hours, costs, interpolation, above ?? costs[^1]);
    }

    private static List<Point> Points(Fields fields, Interpolation interpolation)
    {
        var points = new List<Point>();
        foreach (var entry in fields.Named("cost_per_kw"))
        {
            void Error(string cause) => fields.Problems.Error(entry.Place, $"{fields.Label}: {cause}");
            var hours = Quantities.Hours(entry.Key);
            var cost = entry.Value is Scalar value ? Quantities.Number(value.Text) : null;
            if (hours == 0 && cost == 0)
                continue;
            var range = cost == 0 ? "above zero for loglog" : "that is not negative";
            if (hours is not > 0)
                Error($"'{Words.Shorten(entry.Key)}' is not a duration above zero, such as 20min or 4h");
            else if (cost is not >= 0 || (cost == 0 && interpolation == Interpolation.LogLog))
                Error($"the cost at {entry.Key} must be a number {range}, not {entry.Value.Description}");
            else if (points.Exists(other => Math.Abs(other.Hours / hours.Value - 1) < 1e-8))
                Error($"the duration {entry.Key} is given twice");
            else
                points.Add(new Point(hours.Value, cost.Value, entry));
        }

        return points;
    }

    private sealed record Point(double Hours, double Cost, Entry Entry)
    {
        public override string ToString() => $"{Cost} at {Entry.Key}";
    }
}
