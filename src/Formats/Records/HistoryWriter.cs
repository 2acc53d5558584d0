using System.Text.Json;
using DistRel.Engine.Records;
using DistRel.Formats.Results;

namespace DistRel.Formats.Records;

/// <summary>Writes history.json, as docs/records.md describes it.</summary>
internal static class HistoryWriter
{
    private const int Format = 1;

    /// <param name="warnings">Those from reading the log, and the history's own.</param>
    public static void Write(Stream stream, History history, IEnumerable<string> warnings)
    {
        using (var lines = new JsonLines(stream))
        {
            var json = lines.Json;
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteString("log", history.Log.Name);
            json.WriteString("from", $"{history.Period.From:O}");
            json.WriteString("to", $"{history.Period.To:O}");
            lines.Object("columns", history.Log.Columns, column => json.WriteString(column.Field, column.Header));
            json.WriteArray(
                "notes",
                history.Notes().Concat(warnings.Select(each => $"Warning: {each}")),
                json.WriteStringValue
            );
            lines.Object("years", history.Years, year => lines.Object($"{year.Year}", () => Write(lines, year)));
            lines.Object("rows", () => WriteRows(lines, history.Log));
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void Write(JsonLines lines, HistoryYear year)
    {
        lines.Json.WriteNumber("days", year.Days);
        Write(lines, year.System, year);
        if (year.Threshold.Hours is { } hours)
            lines.Json.WriteNumber("t_med_hours", hours);
        else
            lines.Json.WriteNull("t_med_hours");
        lines.Json.WriteBoolean("t_med_from_own_days", year.Threshold.IsFromOwnDays);
        lines.Line("major_event_days", year.MajorDays, (json, days) =>
            json.WriteArray(days, day => json.WriteStringValue($"{day:O}"))
        );
        lines.Object("feeders", year.Feeders, part => lines.Object(part.Key, () => Write(lines, part.Value, year)));
        lines.Object("causes", year.Causes, part => lines.Object(part.Key, () => Write(lines, part.Value, year)));
    }

    private static void Write(JsonLines lines, LogTotals totals, HistoryYear year)
    {
        if (totals.Customers is { } customers)
            lines.Json.WriteNumber("customers", customers);
        foreach (var (key, sums) in HistoryTables.Scopes(totals))
            lines.Line(key, HistoryTables.Values(sums, totals.Customers, year), WriteValues);
    }

    private static void WriteValues(Utf8JsonWriter json, double?[] values)
    {
        json.WriteStartObject();
        foreach (var (key, value) in HistoryTables.Keys.Zip(values).Where(pair => pair.Second is not null))
            json.WriteNumber(key, value!.Value);
        json.WriteEndObject();
    }

    private static void WriteRows(JsonLines lines, OutageLog log)
    {
        lines.Json.WriteNumber("read", log.Rows.Count + log.LeftOut.Count);
        lines.Json.WriteNumber("used", log.Rows.Count);
        var byFault = log.LeftOut.ToLookup(row => row.Fault, row => row.Line);
        lines.Object("left_out", Enum.GetValues<RowFault>(), fault =>
            lines.Line(RowFaults.Key(fault), byFault[fault], (json, numbers) =>
            {
                json.WriteStartObject();
                json.WriteNumber("count", numbers.Count());
                json.WriteArray("lines", numbers, json.WriteNumberValue);
                json.WriteEndObject();
            })
        );
    }
}
