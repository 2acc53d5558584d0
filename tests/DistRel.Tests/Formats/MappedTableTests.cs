using System.Text;
using System.Text.RegularExpressions;
using ClosedXML.Excel;
using DistRel.Engine.Model;
using DistRel.Formats;
using DistRel.Formats.Documents;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class MappedTableTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("", ',', '.')]
    [InlineData("Lines of the valley\n\n", ';', ',')]
    [InlineData("\uFEFF", '\t', ',')]
    public void A_CSV_file_is_read_however_it_was_saved(string start, char delimiter, char mark) =>
        AssertValley(Load(start + Layers.Csv.Replace(',', delimiter).Replace('.', mark)));

    [Fact]
    public void Codes_saved_as_decimals_and_spaces_that_do_not_break_change_nothing() =>
        AssertValley(Load(Regex.Replace(Layers.Csv, @"(?m)^\d|\b2[29]\b", "$0.0").Replace(' ', '\u00A0')));

    [Fact]
    public void A_workbooks_sheet_is_read()
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Read me").Cell(1, 1).Value = "Kept by planning";
        static object Value(string cell) => double.TryParse(cell, out var number) ? number : cell;
        var rows = Layers.Csv.Split('\n').Select(row => row.Trim().Split(',').Select(Value).ToArray());
        book.AddWorksheet("MV lines").Cell(3, 2).InsertData(rows);
        book.SaveAs(_scratch["gis.xlsx"]);

        AssertValley(From("gis.xlsx\n    sheet: mv lines"));
        Assert.Contains("sheets: Read me, MV lines", Assert.Throws<StudyException>(() => From("gis.xlsx")).Message);
    }

    [Fact]
    public void A_GeoJSON_layer_is_read_and_places_the_nodes()
    {
        _scratch.Write("lines.geojson", Layers.GeoJson);

        AssertValley(From("lines.geojson"), hasPositions: true);
    }

    [Theory]
    [InlineData("utf-8", "UTF-8", 0)]
    [InlineData("utf-8", null, 0x57)]
    [InlineData("1250", "ANSI 1250", 0x57)]
    [InlineData("1250", null, 0xC8)]
    [InlineData("iso-8859-2", "88592", 0)]
    public void A_shapefile_is_read_in_its_code_page(string encoding, string cpg, byte driver)
    {
        Layers.WriteShapefile(_scratch["lines.shp"], TextFiles.Named(encoding));
        File.Delete(_scratch["lines.cpg"]);
        if (cpg is not null)
            _scratch.Write("lines.CPG", cpg);
        var dbf = File.ReadAllBytes(_scratch["lines.dbf"]);
        dbf[29] = driver;
        _scratch.Write("lines.dbf", dbf);

        AssertValley(From("lines.shp"), hasPositions: true);
    }

    [Theory]
    [InlineData("250,22", "250,23", "lines.csv:3: error: column 'GEAR': '23' is not listed under 'translate'")]
    [InlineData("250,22", "-250,22", "lines.csv:3: error: column 'METRES': component 'L2': 'length_km' cannot be")]
    [InlineData("250,22", "far,22", "lines.csv:3: error: column 'METRES': component 'L2': 'length_km' must be")]
    [InlineData("250,22", "2,5,22", "lines.csv:3: error: this row has more cells")]
    [InlineData("METRES", "METERS", "has no column 'METRES'; did you mean 'METERS'?")]
    [InlineData("NODE_B", "NODE_A", "has several columns 'NODE_A'")]
    [InlineData("in use", "active", "has 'in use' in its column 'STATE'")]
    public void An_error_names_the_users_file_row_and_column(string old, string changed, string cause) =>
        Assert.Contains(cause, Assert.Throws<StudyException>(() => Load(Layers.Csv.Replace(old, changed))).Message);

    [Theory]
    [InlineData("Name;Bus;Load (MW)\nP;A;0,45", "{id: '{Name}', node: '{bus}', average_kw: '{Load (MW)}'}")]
    [InlineData("Name,Bus,Load\nP,A,450000", "{id: '{#1}', node: '{#2}', average_kw: '{#3} W'}")]
    [InlineData("P,A,450", "{id: '{#1}', node: '{#2}', average_kw: '{#3}'}")]
    [InlineData("Name,Bus,E\nP,A,3942", "{id: '{Name}', node: '{Bus}', annual_kwh: '{E} MWh'}")]
    public void Columns_go_by_name_or_number_and_bring_their_units(string table, string each)
    {
        _scratch.Write("loads.csv", table);

        var load = Assert.Single(Starter($"loads=[{{table: loads.csv, each: {each}}}]").Loads);

        Assert.Equal(("P", "A", 450), (load.Id, load.Node, load.AverageKw));
    }

    [Fact]
    public void Types_and_fields_within_fields_can_be_mapped()
    {
        _scratch.Write("types.csv", "Class,Faults,Minutes\noverhead,16.09344,90");
        const string Repair = "{distribution: fixed, mean: '{Minutes} min'}";
        const string Each = $"{{name: '{{Class}}', failure_rate: '{{Faults}} per 100 miles', repair: {Repair}}}";

        var result = Starter($"types=[{{table: types.csv, each: {Each}}}]").Analyze();

        Expect.Close(0.5, result.At("loads/Farms/frequency").Mean);
        Expect.Close(0.75, result.At("loads/Farms/unavailability").Mean);
    }

    [Theory]
    [InlineData("copy.yaml")]
    [InlineData("copy.xlsx")]
    [InlineData("copy")]
    public async Task A_converted_study_stands_alone(string name)
    {
        _scratch.Write("lines.geojson", Layers.GeoJson);

        await Distrel.Run("convert", _scratch.Write("study.yaml", Layers.Study("lines.geojson")), _scratch[name]);
        File.Delete(_scratch["lines.geojson"]);

        AssertValley(Studies.Load(_scratch[name]), hasPositions: true);
    }

    [Fact]
    public void A_study_that_comes_as_text_cannot_name_a_file()
    {
        var text = Layers.Study(_scratch.Write("lines.csv", Layers.Csv));

        Assert.Contains("cannot name a file", Assert.Throws<StudyException>(() => StudyFile.Parse(text)).Message);
    }

    [Fact]
    public async Task A_draft_lists_the_tables_and_gives_no_result_until_it_is_filled_in()
    {
        _scratch.Write("gis/lines.csv", "Section ID,From node,To node,Length,Owner\n1,S,A,2000,us\n2,A,B,3000,them");
        _scratch.Write("gis/meters.csv", "Node,Customers,Demand (kW)\nB,40,100");
        var path = _scratch["study.yaml"];

        var outcome = await Distrel.Run("import", _scratch["gis"], "--out", path);

        Assert.Contains("2 rows, perhaps components", outcome.Out);
        Assert.Contains("Owner: us, them", outcome.Out);
        Assert.Contains("column 'Length'", Assert.Throws<StudyException>(() => Studies.Load(path)).Message);
        File.WriteAllText(path, File.ReadAllText(path).Replace("} ?", "} m").Replace("\"?\"", "S"), Encoding.UTF8);
        Expect.Close(5 * 0.0397 * 3 * 100, Studies.Load(path).Analyze().At("system/eens").Mean);
    }

    [Fact]
    public void The_refusal_of_an_unknown_column_points_to_the_draft()
    {
        _scratch.Write("lines.csv", Layers.Csv);

        Assert.Contains("distrel import", Assert.Throws<StudyException>(() => Starter("components=lines.csv")).Message);
    }

    private static void AssertValley(Study study, bool hasPositions = false)
    {
        Assert.Equal(
            [("L1", "SUB", "Żory", 1.5005, ComponentKind.Breaker), ("L2", "Żory", "{CODE}", 0.25, ComponentKind.Fuse)],
            study.Components.Select(line => (line.Id, line.From, line.To, line.LengthKm, line.FromDevice.Kind))
        );
        Assert.Equal(100, study.Loads.Single().AverageKw);
        Position[] positions = [new("SUB", 0, 0), new("Żory", 3, 4), new("{CODE}", 5, 6)];
        Assert.Equal(hasPositions ? positions : [], study.Positions);
    }

    private Study Starter(string change) =>
        Studies.Load(_scratch.Write("study.yaml", File.ReadAllText(Repository.Case("starter"))), change);

    private Study From(string table) => Studies.Load(_scratch.Write("study.yaml", Layers.Study(table)));

    private Study Load(string csv)
    {
        _scratch.Write("lines.csv", csv);
        return From("lines.csv");
    }
}
