using System.Text.Json;
using ClosedXML.Excel;
using DistRel.Tests.Support;
using Json.Schema;

namespace DistRel.Tests.Formats;

public sealed class ConvertTests : IDisposable
{
    private static readonly string[] Forms = ["a.json", "b.xlsx", "c", "d.yaml"];
    private static readonly Lazy<JsonSchema> StudySchema = new(() =>
        JsonSchema.FromFile(Repository.PathOf("schema", "study.schema.json"))
    );

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("study.yaml")]
    [InlineData("study.json")]
    [InlineData("study.xlsx")]
    [InlineData("tables")]
    public async Task New_writes_the_starter_in_each_form_and_replaces_it_only_when_told(string name)
    {
        Assert.Equal(0, (await Distrel.Run("new", _scratch[name])).Code);
        Assert.Equal(Samples.Values(Repository.Case("starter")), Samples.Values(_scratch[name]));
        Assert.Contains("give --force", (await Distrel.Run("new", _scratch[name])).Error);
        Assert.Equal(0, (await Distrel.Run("new", _scratch[name], "--force")).Code);
    }

    [Theory]
    [MemberData(nameof(Samples.Examples), MemberType = typeof(Samples))]
    public async Task An_example_goes_through_every_form_without_loss_and_fits_the_schema(string name)
    {
        await RoundTrip(Repository.Case(name));

        Assert.True(Fits(File.ReadAllText(_scratch["a.json"])));
    }

    [Fact]
    public async Task The_schema_in_the_repository_is_the_one_that_the_program_prints()
    {
        Assert.Equal(
            (await Distrel.Run("schema")).Out,
            File.ReadAllText(Repository.PathOf("schema", "study.schema.json"))
        );
        Assert.True(Fits("""{"format": 1, "sources": [], "loads": [{"id": "P", "customers": 3}]}"""));
        Assert.False(Fits("""{"format": 1, "sources": [], "loads": [{"id": "P", "custmers": 3}]}"""));
    }

    [Theory]
    [InlineData("=SUM(A1)")]
    [InlineData("'=SUM(A1)")]
    [InlineData("'quoted")]
    [InlineData("+1")]
    [InlineData("@home")]
    [InlineData("007")]
    [InlineData("NO")]
    [InlineData("null")]
    [InlineData("value")]
    [InlineData("1,5")]
    [InlineData("#1")]
    [InlineData("[A]")]
    [InlineData("a; \"b\", c: {d}")]
    [InlineData("two\nlines")]
    [InlineData("변전소 ø")]
    public async Task Any_text_survives_every_form(string text) => await RoundTrip(Named(text));

    [Fact]
    public async Task Every_digit_survives_every_form() =>
        await RoundTrip(
            _scratch.Write(
                "digits.yaml",
                """
                format: 1
                simulation: {seed: 9007199254740991}
                sources: [{id: G, node: S}]
                components: [{id: L, from: S, to: A, length_km: 1.125, failure_rate: 0.30000000000000004, passive_rate: 1.2345678901234567e-7, repair: 1.250h}]
                loads: [{id: P, node: A, average_kw: 123.45678901234568}]
                nodes: [{id: A, x: -1.234, y: -0.1234567890123456}]
                """
            )
        );

    [Fact]
    public async Task An_id_is_no_formula_in_any_table_that_is_written()
    {
        var study = Named("=SUM(A1)");
        await RoundTrip(study);
        Assert.Equal(0, (await Distrel.Run("analyze", study, "--out", _scratch["results"], "--xlsx")).Code);

        var tables = Directory
            .GetFiles(_scratch.Folder, "*.csv", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .ToList();
        Assert.All(tables, table => Assert.DoesNotMatch("(?m)(^|,)\"?=", table));
        Assert.Contains("'=SUM(A1)", File.ReadAllText(_scratch["results/loads.csv"]));
        foreach (var name in new[] { "b.xlsx", "results/results.xlsx" })
        {
            using var book = new XLWorkbook(_scratch[name]);
            Assert.DoesNotContain(book.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
            Assert.Equal("=SUM(A1)", book.Worksheet("loads").Cell("A2").GetText());
        }
    }

    [Fact]
    public async Task Results_are_numbers_in_a_workbook()
    {
        Assert.Equal(
            0,
            (await Distrel.Run("analyze", Repository.Case("starter"), "--out", _scratch["results"], "--xlsx")).Code
        );

        using var book = new XLWorkbook(_scratch["results/results.xlsx"]);
        Expect.Close(
            0.5,
            book.Worksheet("system")
                .RowsUsed()
                .Single(row => row.Cell(1).GetText() == "saifi")
                .Cell(2)
                .Value.GetNumber()
        );
        Assert.Contains(
            "add --xlsx",
            (await Distrel.Run("analyze", Repository.Case("starter"), "--out", _scratch["results.xlsx"])).Error
        );
    }

    [Fact]
    public async Task The_program_carries_every_example()
    {
        static IEnumerable<(string, string)> Files(string folder) =>
            Directory.GetFiles(folder).Order().Select(path => (Path.GetFileName(path), File.ReadAllText(path)));

        Assert.Equal(0, (await Distrel.Run("examples", _scratch.Folder)).Code);
        Assert.Equal(Files(Repository.PathOf("examples")), Files(_scratch.Folder));
    }

    private static bool Fits(string json) => StudySchema.Value.Evaluate(JsonElement.Parse(json)).IsValid;

    // A study in which everything that has a name has this one.
    private string Named(string text) =>
        _scratch.Write(
            "named.json",
            """
            {"format": 1, "name": NAME, "types": {NAME: {"kind": "breaker"}}, "sectors": {NAME: {"cost_per_kw": {"1h": 2}}},
             "sources": [{"id": "G", "node": "S"}],
             "components": [{"id": NAME, "from": "S", "to": NAME, "from_device": NAME, "failure_rate": 0.1, "repair": 2, "notes": NAME}],
             "loads": [{"id": NAME, "node": NAME, "sector": NAME, "feeder": NAME, "average_kw": 5}]}
            """.Replace("NAME", JsonSerializer.Serialize(text))
        );

    private async Task RoundTrip(string path)
    {
        // A study with no name of its own keeps that of its first file.
        var original = Samples
            .Values(path)
            .Union([$"/name={Studies.Load(path).Name}"])
            .Order(StringComparer.Ordinal)
            .ToList();
        foreach (var form in Forms)
        {
            var outcome = await Distrel.Run("convert", path, _scratch[form]);
            Assert.True(outcome.Code == 0, $"{form}: {outcome.Error}");
            path = _scratch[form];
            Assert.Equal(original, Samples.Values(path));
        }
    }
}
