using System.Text;
using ClosedXML.Excel;
using DistRel.Engine.Model;
using DistRel.Formats;
using DistRel.Formats.Documents;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class MessyTableTests : IDisposable
{
    private const string Header = "id,type,from,to,length_km,from_device,failure_rate,repair";
    private static readonly string Clean = Samples.Text("tables/components.csv");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    public static TheoryData<string> Habits =>
        [
            Clean.ReplaceLineEndings("\r\n"),
            Clean.ReplaceLineEndings("\r"),
            Clean.TrimEnd() + "\u001A",
            Clean.Replace(',', ';'),
            Clean.Replace(',', '\t'),
            Clean.Replace(',', ';').Replace('.', ','),
            Clean.Replace(',', '\t').Replace('.', ','),
            "sep=;\n" + Clean.Replace(',', ';'),
            Clean.Replace(",", " , "),
            Clean
                .Replace("2.5", "\"2,5\"")
                .Replace("1.25", "\"1,25\"")
                .Replace("0.02", "\"0,02\"")
                .Replace("10.5", "\"10,5\""),
            Clean.Replace("L1", "L1\0"),
            Clean.Replace(
                Header,
                "Name,TYPE,From Bus,to-node,Length [km],FromDevice,Failure Rate (1/yr),Repair time (h)"
            ),
            Clean.Replace("length_km", "Length (m)").Replace("2.5", "2500").Replace("1.25", "1250"),
            Clean.Replace("length_km", "Length (m)").Replace("2.5", "\"2,500.0\"").Replace("1.25", "\"1,250\""),
            Clean.Replace("length_km", "length").Replace("2.5", "2500 m").Replace("1.25", "1.25km"),
            Clean.Replace("repair", "Repair (min)").Replace("10.5", "630"),
            "Valley feeder\nSurvey of lines,2024,,\n\n" + Clean.Replace("\nL2", "\n\n,,,,,,,\n# the spur\nL2") + "\n\n",
            Clean.Replace("\nT1", $"\n{Header}\nT1"),
            Clean.Replace("\n", ",,\n"),
        ];

    [Theory]
    [MemberData(nameof(Habits))]
    public void A_table_as_people_type_it_reads_like_the_clean_one(string table) =>
        Assert.Equal(Samples.Values(Samples.PathOf("tables")), Samples.Values(With(Encoding.UTF8.GetBytes(table))));

    [Fact]
    public void Keywords_are_read_in_any_case() =>
        Assert.Equal(
            Studies.Load(Samples.PathOf("tables")).Analyze().ToJson(),
            Studies
                .Load(With(Encoding.UTF8.GetBytes(Clean.Replace("breaker", "BREAKER").Replace("fuse", " Fuse"))))
                .Analyze()
                .ToJson()
        );

    [Fact]
    public void A_stray_byte_in_UTF8_is_pointed_out()
    {
        var path = With([.. Encoding.UTF8.GetBytes(Clean.Replace("T1", "서울 변전소")), 0xE9]);

        Assert.Contains(
            "components.csv:5: error: the file is UTF-8, but the byte 0xE9",
            Assert.Throws<StudyException>(() => Studies.Load(path)).Message
        );
    }

    [Fact]
    public void Ids_that_look_like_numbers_or_flags_stay_apart()
    {
        var study = Studies.Load(Samples.PathOf("tables"));

        Assert.Equal(["007", "7", "NO"], study.Components.Select(component => component.To));
        Expect.Close(0.25 + 0.125 + 0.02, study.Analyze().At("loads/Farms/frequency").Mean);
    }

    [Theory]
    [InlineData("utf-8", true, "Tromsø 변전소", null)]
    [InlineData("utf-16", true, "Tromsø 변전소", null)]
    [InlineData("utf-16", false, "Tromsø 변전소", null)]
    [InlineData("utf-16BE", true, "Tromsø 변전소", null)]
    [InlineData("utf-32", true, "Tromsø 변전소", null)]
    [InlineData("cp1252", false, "Tromsø–Süd", "Windows-1252")]
    [InlineData("cp949", false, "서울 변전소", "CP949")]
    public void Names_survive_every_encoding_and_a_guess_is_reported(
        string name,
        bool withMark,
        string id,
        string guess
    )
    {
        var encoding = TextFiles.Named(name);
        var path = With([.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.Replace("T1", id))]);

        Assert.Equal(
            Samples.Values(Samples.PathOf("tables")).Select(line => line.Replace("T1", id)),
            Samples.Values(path)
        );
        Assert.Equal(
            guess is null ? [] : [true],
            StudyFile.Load(path).Warnings.Select(warning => warning.Contains(guess))
        );
    }

    [Fact]
    public async Task An_encoding_can_be_named()
    {
        var path = With(TextFiles.Named("cp1251").GetBytes(Clean.Replace("T1", "Линия")));

        Assert.Equal(0, (await Distrel.Run("convert", path, _scratch["out.yaml"], "--encoding", "cp1251")).Code);
        Assert.Equal("Линия", Studies.Load(_scratch["out.yaml"]).Components[2].Id);
    }

    [Fact]
    public void Miles_and_megawatts_are_converted()
    {
        _scratch.Write(
            "components.csv",
            "id,from,to,Length (miles),Failure rate (1/mile/yr),repair\nL1,SUB,A,2,0.3,4\n"
        );
        _scratch.Write("loads.csv", "id;node;Average load (MW)\nP;A;0,45\n");

        var study = Studies.Load(
            _scratch.Write(
                "study.yaml",
                "format: 1\nsources: [{id: G, node: SUB}]\ncomponents: components.csv\nloads: LOADS.CSV\n"
            )
        );

        Assert.Equal((3.218688, 450), (study.Components[0].LengthKm, study.Loads[0].AverageKw));
        Expect.Close(0.6, study.Components[0].Failure.ActiveRate);
    }

    [Theory]
    [InlineData("id;from;to;length_km\nL1;SUB;007;1,250\n", "components.csv:2: error: '1,250' is ambiguous")]
    [InlineData("id;from;to;length_km\nL1;SUB;007;1.250\n", "components.csv:2: error: '1.250' is ambiguous")]
    [InlineData("id;from;to;length_km\nL1;SUB;007;1,5\nL2;007;7;1.5\nL3;7;NO;1.250\n", "has both '1.5' and '1,5'")]
    [InlineData("id,from,to,length\nL1,SUB,007,1200\n", "names no unit")]
    [InlineData("id,from,to,length_km (m)\nL1,SUB,007,1200\n", "names two units, km and m")]
    [InlineData("id,from,to,Length (kW)\nL1,SUB,007,1200\n", "'kw' is no unit of 'length_km'")]
    [InlineData("id,from,to,length_km,Length (m)\nL1,SUB,007,1,1000\n", "two columns are both 'length_km'")]
    [InlineData("id,from,to,length_km\nL1,SUB,007,1,5\n", "components.csv:2: error: this row has more cells")]
    [InlineData("id,from,to,lenght_km\nL1,SUB,007,1\n", "did you mean 'length_km'?")]
    [InlineData("id,from,,to\nL1,SUB,5,007\n", "values but no header")]
    [InlineData("id,from,to\n\"L1,SUB,007\nL2,007,NO\n", "components.csv:2: error: a quoted cell")]
    [InlineData("id,from,to\n\u0001\u0002\0\u0003", "binary file")]
    public void An_ambiguous_table_is_refused_with_the_cause(string table, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<StudyException>(() => Studies.Load(With(Encoding.UTF8.GetBytes(table)))).Message
        );

    [Theory]
    [InlineData("Sun", 0)]
    [InlineData("value", 0)]
    [InlineData("wind", 1)]
    public void A_profile_takes_the_only_column_and_warns_if_it_is_named_for_something_else(string header, int warnings)
    {
        _scratch.Write("hours.csv", $"{header}\n{string.Concat(Enumerable.Repeat("0,5\n", 24))}");
        var path = _scratch.Write(
            "study.yaml",
            File.ReadAllText(Repository.Case("starter")) + "profiles: {sun: hours.csv}\n"
        );

        Assert.Equal(
            24,
            Samples
                .Values(path)
                .Count(line =>
                    line.StartsWith("/profiles/sun/", StringComparison.Ordinal)
                    && line.EndsWith("=0.5", StringComparison.Ordinal)
                )
        );
        Assert.Equal(warnings, StudyFile.Load(path).Warnings.Count);
    }

    [Fact]
    public void A_workbook_as_people_keep_it_is_read_as_it_is_shown()
    {
        using var book = new XLWorkbook();
        IXLWorksheet Sheet(string name, params object[][] rows) =>
            book.AddWorksheet(name).Cell(2, 2).InsertData(rows).Worksheet;
        Sheet("Sources", ["ID", "Node"], ["GRID", "SUB"]);
        var lines = Sheet(
            " Components",
            ["Lines of the valley"],
            [],
            ["ID", "From", "To", "Length (m)", "Failure rate", "Repair"],
            ["L1", "SUB", 7, null, "0,5", TimeSpan.FromMinutes(90)]
        );
        lines.Cell("D5").Style.NumberFormat.Format = "000";
        lines.Cell("E5").FormulaA1 = "2*1250";
        Sheet("LOADS", ["id", "node", "Average (MW)"], ["NO", "007", 0.45]);
        Sheet(
            "Study",
            ["Remark", "Value", "Field"],
            [null, "0,5 h", "Settings.Switching"],
            ["to be agreed", null, "name"]
        );
        Sheet("Read me", ["Kept by planning"]);
        book.SaveAs(_scratch["valley.xlsx"]);

        var study = Studies.Load(_scratch["valley.xlsx"]);

        Assert.Equal(
            ("007", 2.5, 450),
            (study.Components[0].To, study.Components[0].LengthKm, study.Loads[0].AverageKw)
        );
        Assert.Equal(
            ["/format=1", "/settings/switching=0.5 h"],
            Samples.Values(_scratch["valley.xlsx"]).Where(line => !line.Contains("/0/"))
        );
        Expect.Close(0.75, study.Analyze().At("loads/NO/unavailability").Mean);
        Assert.Contains(
            "[Read me]: warning: this sheet is not read",
            Assert.Single(StudyFile.Load(_scratch["valley.xlsx"]).Warnings)
        );
    }

    private string With(byte[] components)
    {
        _scratch.Write("components.csv", components);
        return _scratch.Write("study.yaml", Samples.Text("tables/study.yaml"));
    }
}
