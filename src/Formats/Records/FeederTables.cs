using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Records;

/// <summary>Reads the small tables that have a row for each feeder, each year, or both.</summary>
internal static class FeederTables
{
    // No utility's customers wait so long on average, while its minutes read as hours would.
    private const double MostUsualCaidi = 20;

    private static readonly RecordField Feeder = Array.Find(LogColumns.Fields, field => field.Name == "feeder")!;
    private static readonly RecordField Year = new("year", "year calendaryear reportingyear");

    /// <exception cref="StudyException">The table has errors.</exception>
    public static List<CustomerCount> Customers(string path, TextFiles files)
    {
        RecordField[] fields =
        [
            Feeder,
            Year,
            new("customers", "customers customersserved numberofcustomers customercount"),
        ];
        var table = new RecordTable(path, fields, new TableChoices([]), files);
        if (!table.Has("customers"))
            throw new StudyException(
                table.Place,
                "a table of customers has the column 'customers', with 'feeder', 'year' or both"
            );
        return Read(table, files.Problems, (row, feeder, year) =>
        {
            var count = RecordCells.Count(row[table["customers"]]);
            if (count is not > 0)
                Refuse(table, row, "customers", "a number above zero", files.Problems);
            return new CustomerCount(feeder, year, count ?? 0);
        });
    }

    /// <exception cref="StudyException">The table has errors.</exception>
    public static List<MeasuredYear> Measured(string path, TableChoices choices, double? unitHours, TextFiles files)
    {
        var problems = files.Problems;
        var table = new RecordTable(
            path,
            [Feeder, Year, new("saifi", "saifi fec"), new("saidi", "saidi dec", IsTime: true)],
            choices,
            files
        );
        table.Require(["saifi"], ["saidi"]);
        unitHours ??= table.UnitHours("saidi");
        var marks = new DecimalMarks(
            table.Sheet,
            table.Rows.SelectMany(row => new[] { row[table["saifi"]], row[table["saidi"]] })
        );
        double? Value(SheetRow row, string field, Func<string, double?> parse)
        {
            if (RecordCells.IsBlank(row[table[field]]))
                return null;
            var value = parse(marks.Plain(row[table[field]], table.Sheet.At(row), problems));
            if (value is not >= 0)
                Refuse(table, row, field, "a number that is not negative", problems);
            return value;
        }

        var years = Read(table, problems, (row, feeder, year) =>
            new MeasuredYear(
                year,
                feeder,
                Value(row, "saifi", Quantities.Number),
                Value(row, "saidi", cell => RecordCells.Hours(cell, unitHours ?? 1))
            )
            {
                Place = table.Sheet.At(row),
            }
        );
        foreach (var empty in years.Where(year => year is { Saifi: null, Saidi: null }))
            problems.Warn(empty.Place, "this row has neither SAIFI nor SAIDI, and is left out");
        if (unitHours is null && years.Sum(year => year.Saidi) > MostUsualCaidi * years.Sum(year => year.Saifi))
            problems.Warn(
                table.Place,
                "SAIDI is read as hours, and is very long; if it is in minutes, give --duration-unit min"
            );
        return years.FindAll(year => (year.Saifi ?? year.Saidi) is not null);
    }

    private static List<T> Read<T>(RecordTable table, Problems problems, Func<SheetRow, string?, int?, T> read)
    {
        var entries = new List<T>();
        var lines = new Dictionary<(string?, int?), int>();
        foreach (var row in table.Rows)
        {
            table.Sheet.CheckWidth(row, table.Width, problems);
            var name = Cells.WithoutZeroDecimals(Cells.Text(row[table["feeder"]], table.Sheet));
            var feeder = name.ToLowerInvariant() is "" or "system" or "total" or "all" ? null : name;
            var cell = row[table["year"]];
            int? year = RecordCells.Count(cell) is >= 1900 and <= 9999 and var number ? (int)number : null;
            if (year is null && cell.Length > 0)
                Refuse(table, row, "year", "a year such as 2024", problems);
            else if (!lines.TryAdd((feeder, year), row.Line))
                problems.Error(table.Sheet.At(row), $"line {lines[(feeder, year)]} is for the same feeder and year");
            entries.Add(read(row, feeder, year));
        }

        if (entries.Count == 0)
            problems.Error(table.Place, "the table has no rows");
        problems.ThrowIfAny();
        return entries;
    }

    private static void Refuse(RecordTable table, SheetRow row, string field, string expected, Problems problems) =>
        problems.Error(
            table.Sheet.At(row) with
            {
                Column = table.HeaderOf(field),
            },
            $"expected {expected}, not '{Words.Shorten(row[table[field]])}'"
        );
}
