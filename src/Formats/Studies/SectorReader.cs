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
        var errors = fields.Problems.Errors;
        var interpolation = Enum.Parse<Interpolation>(fields.Choice("interpolation") ?? "linear", ignoreCase: true);
        var points = new List<(double Hours, double Cost, Entry Entry)>();
        foreach (var point in fields.Named("cost_per_kw"))
        {
            var hours = Quantities.Hours(point.Key);
            var cost = point.Value is Scalar value ? Quantities.Number(value.Text) : null;
            if (hours == 0 && cost == 0)
                continue;
            if (hours is not > 0)
                problems.Error(
                    point.Place,
                    $"{fields.Label}: '{Words.Shorten(point.Key)}' is not a duration above zero, such as 20min or 4h"
                );
            else if (cost is not >= 0 || (cost == 0 && interpolation == Interpolation.LogLog))
                problems.Error(
                    point.Place,
                    $"{fields.Label}: the cost at {point.Key} must be a number {(cost == 0 ? "above zero for loglog" : "that is not negative")}, not {point.Value.Description}"
                );
            else if (points.Exists(other => Math.Abs(other.Hours / hours.Value - 1) < 1e-8))
                problems.Error(point.Place, $"{fields.Label}: the duration {point.Key} is given twice");
            else
                points.Add((hours.Value, cost.Value, point));
        }

        var above = fields.Number("above");
        if (above is not null && interpolation != Interpolation.Step)
            fields.Error("above", "'above' goes only with 'interpolation: step'");
        if (points.Count == 0 && problems.Errors == errors)
            fields.Error("needs 'cost_per_kw', such as {1min: 0.02, 1h: 0.5, 4h: 4.9}");
        if (problems.Errors > errors || points.Count == 0)
            return null;
        points.Sort((a, b) => a.Hours.CompareTo(b.Hours));
        foreach (var (shorter, longer) in points.Zip(points.Skip(1)).Where(pair => pair.Second.Cost < pair.First.Cost))
            problems.Warn(
                longer.Entry.Place,
                $"{fields.Label}: the cost falls with duration, from {shorter.Cost} at {shorter.Entry.Key} to {longer.Cost} at {longer.Entry.Key}"
            );
        if (above < points[^1].Cost)
            problems.Warn(
                fields["above"]!.Place,
                $"{fields.Label}: the cost falls with duration, from {points[^1].Cost} at {points[^1].Entry.Key} to {above} above it"
            );
        return new Sector(
            fields.Name!,
            [.. points.Select(p => p.Hours)],
            [.. points.Select(p => p.Cost)],
            interpolation,
            above ?? points[^1].Cost
        );
    }
}
