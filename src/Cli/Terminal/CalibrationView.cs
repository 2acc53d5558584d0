using DistRel.Engine.Calibration;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Records;

namespace DistRel.Cli.Terminal;

/// <summary>A fit as tables in the terminal: its values, and before, after and measured side by side.</summary>
internal static class CalibrationView
{
    private const int MostRows = 40;

    public static void Show(Streams streams, string study, Calibrated calibrated, IReadOnlyList<WrittenValue> values)
    {
        streams.Out.WriteLine(Words.Printable($"{study}, fitted to {calibrated.Basis}"));
        ShowValues(streams, values);
        Show(streams, "Feeder", "after", calibrated.Comparisons);
        if (calibrated.HeldOut is { } heldOut)
            Show(streams, heldOut);
        streams.Out.WriteLine();
        var open = values.Where(value => !value.Fitted.IsDetermined).Select(value => value.Field.Path).ToList();
        if (open.Count > 0)
            streams.Out.WriteLine(
                Words.Printable(
                    $"The records could not determine {string.Join(", ", open)}; so their ranges stay wide, and rest mainly on the study's own values."
                )
            );
        foreach (var note in calibrated.Notes)
            streams.Out.WriteLine(Words.Printable(note));
    }

    private static void ShowValues(Streams streams, IReadOnlyList<WrittenValue> values)
    {
        // A feeder's factor may stand in several types.
        var rows = values
            .DistinctBy(value => value.Fitted.Parameter.Feeder is null ? (object)value : value.Fitted)
            .ToList();
        var hasCounts = rows.Exists(value => value.Fitted.Observations is not null);
        var table = new TextTable([
            "Fitted value",
            "Before",
            "After",
            "95% range",
            .. hasCounts ? ["Seen"] : (string[])[],
        ]);
        foreach (var (field, fitted, after, low, high) in rows.Take(MostRows))
        {
            var name = fitted.Parameter.Feeder is null
                ? field.Path
                : $"factor on the {FitWriter.NameOf(fitted.Parameter)}";
            string[] count = hasCounts ? [$"{fitted.Observations:N0}"] : [];
            table.Add([
                name + (field.IsTime ? " (h)" : ""),
                Figures.Of(field.Value, 4),
                Figures.Of(after, 4),
                Figures.Range(low, high),
                .. count,
            ]);
        }

        table.Show(streams);
        if (rows.Count > MostRows)
            streams.Out.WriteLine($"{rows.Count - MostRows:N0} more are in the new study.");
    }

    private static void Show(Streams streams, string title, string after, IReadOnlyList<Comparison> rows)
    {
        var table = new TextTable(title, "SAIFI before", after, "measured", "SAIDI (h) before", after, "measured");
        foreach (var row in rows.SkipLast(1).Take(MostRows).Append(rows[^1]))
        {
            string[] Cells(int index) =>
                [Figure(row.Before[index]), Figure(row.After[index]), Figure(row.Measured[index])];
            table.Add([row.Feeder ?? "All together", .. Cells(0), .. Cells(1)]);
        }

        table.Show(streams);
        if (rows.Count > MostRows + 1)
            streams.Out.WriteLine($"{rows.Count - MostRows - 1:N0} more feeders are in what --json prints.");
    }

    private static void Show(Streams streams, HeldOutYear heldOut)
    {
        Show(streams, $"{heldOut.Year}, held out", "foretold", [heldOut.Comparisons[^1]]);
        var (before, after) = (heldOut.Error(row => row.Before), heldOut.Error(row => row.After));
        streams.Out.WriteLine(
            $"A fit to the years before {heldOut.Year} misses {(heldOut.Comparisons.Count > 1 ? "a feeder's" : "its")} SAIFI by {Figure(after.Saifi)} and SAIDI by "
                + $"{Figure(after.Saidi)} h{(heldOut.Comparisons.Count > 1 ? " on average" : "")}; the study as it was, by {Figure(before.Saifi)} and {Figure(before.Saidi)} h."
        );
    }

    private static string Figure(double value) => double.IsFinite(value) ? Figures.Of(value, 4) : "-";
}
