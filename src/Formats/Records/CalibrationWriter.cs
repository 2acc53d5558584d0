using System.Text.Json;
using DistRel.Engine.Calibration;
using DistRel.Formats.Results;

namespace DistRel.Formats.Records;

/// <summary>Writes what 'calibrate --json' prints, as docs/records.md describes it.</summary>
internal static class CalibrationWriter
{
    private const int Format = 1;

    public static void Write(Stream stream, Calibrated calibrated, IReadOnlyList<WrittenValue> values)
    {
        using (var lines = new JsonLines(stream))
        {
            var json = lines.Json;
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteString("fitted_to", calibrated.Basis);
            json.WriteArray(
                "notes",
                calibrated.Notes.Concat(calibrated.Warnings.Select(each => $"Warning: {each}")),
                json.WriteStringValue
            );
            lines.Object("values", values, value => lines.Line(value.Field.Path, value, Write));
            Write(lines, calibrated.Comparisons);
            if (calibrated.HeldOut is { } heldOut)
                lines.Object("held_out", () => Write(lines, heldOut));
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void Write(JsonLines lines, HeldOutYear heldOut)
    {
        lines.Json.WriteNumber("year", heldOut.Year);
        Write(lines, heldOut.Comparisons);
        (string, IndexPair)[] errors =
        [
            ("before", heldOut.Error(row => row.Before)),
            ("after", heldOut.Error(row => row.After)),
        ];
        lines.Line("mean_error", errors, Write);
    }

    private static void Write(JsonLines lines, IReadOnlyList<Comparison> comparisons)
    {
        void Line(string name, Comparison row) =>
            lines.Line<(string, IndexPair)[]>(
                name,
                [("before", row.Before), ("after", row.After), ("measured", row.Measured)],
                Write
            );
        Line("system", comparisons[^1]);
        lines.Object("feeders", comparisons.SkipLast(1), row => Line(row.Feeder!, row));
    }

    private static void Write(Utf8JsonWriter json, (string Key, IndexPair Indices)[] columns)
    {
        json.WriteStartObject();
        for (var index = 0; index < 2; index++)
        {
            json.WriteStartObject(index == 0 ? "saifi" : "saidi");
            foreach (var (key, indices) in columns.Where(column => double.IsFinite(column.Indices[index])))
                json.WriteNumber(key, indices[index]);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, WrittenValue value)
    {
        json.WriteStartObject();
        json.WriteNumber("before", value.Field.Value);
        json.WriteNumber("after", value.After);
        json.WriteNumber("low", value.Low);
        json.WriteNumber("high", value.High);
        if (value.Fitted.Observations is { } count)
            json.WriteNumber("observations", count);
        json.WriteBoolean("determined", value.Fitted.IsDetermined);
        json.WriteEndObject();
    }
}
