using System.Text;
using System.Text.RegularExpressions;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Reporting;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;
using DistRel.Formats.Studies;
using DistRel.Formats.Tables;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>Sound files, damaged at random. DISTREL_FUZZ_ROUNDS sets how many times, for a longer search.</summary>
public sealed partial class FuzzTests : IDisposable
{
    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("DISTREL_FUZZ_ROUNDS"),
        out var rounds
    )
        ? rounds
        : 150;

    private static readonly string[] Oddities =
    [
        "",
        " ",
        "\n",
        "\t",
        "\0",
        ",",
        ";",
        ":",
        ".",
        "=",
        "\"",
        "'",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "[]",
        "{}",
        "~",
        "*",
        "*a",
        "&a ",
        "<<",
        "!",
        "#",
        "%",
        "/*",
        "...",
        "@x",
        "\\",
        "-",
        "0",
        "-1",
        "1,250",
        "1e15",
        "1e-320",
        "1e999",
        "99999999999",
        "NaN",
        "null",
        "true",
        "é",
        " like=",
        " wdg=",
        " switch=y ",
        " phases=0 ",
        "\nOpen ",
        "\nRedirect ",
        "\nBusCoords ",
        "\nBatchEdit ",
        "\nNew Transformer.T buses=[a b c] ",
    ];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("feeder.dss")]
    [InlineData("pandapower.json")]
    [InlineData("case.m")]
    public Task A_damaged_network(string name) => Fuzz(Samples.Text(name), text => Import(_scratch.Write(name, text)));

    [Fact]
    public Task A_damaged_script_with_controls() =>
        Fuzz(Samples.Text("random/3.dss") + "Reconductor l2 l4 k\nRemove Line.l6\n", text =>
            Import(_scratch.Write("a.dss", text))
        );

    [Fact]
    public Task Damaged_code_in_a_case()
    {
        const string Code =
            "k = [2 3]';\nfor i = 1:2\n if k(i) > 2, mpc.bus(k(end), [PD QD]) = sqrt(i) * -2^2 + 9; end\nend\n";
        return Fuzz(Code, text => Import(_scratch.Write("case.m", Samples.Text("case.m") + text)));
    }

    [Theory]
    [InlineData("lines.csv", "study.yaml")]
    [InlineData("lines.csv", "lines.csv")]
    [InlineData("lines.geojson", "lines.geojson")]
    [InlineData("lines.shp", "lines.shp")]
    [InlineData("lines.shp", "lines.dbf")]
    public Task A_damaged_mapping_or_layer(string table, string damaged)
    {
        _scratch.Write("lines.csv", Layers.Csv);
        _scratch.Write("lines.geojson", Layers.GeoJson);
        Layers.WriteShapefile(_scratch["lines.shp"], Encoding.UTF8);
        var study = _scratch.Write("study.yaml", Layers.Study(table));
        return Fuzz(File.ReadAllText(_scratch[damaged], Encoding.Latin1), text =>
        {
            _scratch.Write(damaged, Encoding.Latin1.GetBytes(text));
            MappingDraft.For(_scratch[table], new TextFiles(new Problems()))?.ToYaml(study);
            Compile(study);
        });
    }

    [Fact]
    public Task A_damaged_file_of_Kims() =>
        Fuzz(KimImportTests.Figure4, text => Import(_scratch.Write("input.txt", text)));

    [Theory]
    [InlineData("study.yaml", "components.csv", "id,from,to,length_km\nL,SUB,A,1.", " ", "!")]
    [InlineData(null, "case.m", "mpc.bus(", "a,", ") = 1")]
    [InlineData(null, "case.m", "x =", " ", "a;b")]
    public async Task A_very_long_line_is_refused_in_good_time(
        string study,
        string file,
        string start,
        string repeated,
        string end
    )
    {
        _scratch.Write("study.yaml", Samples.Text("tables/study.yaml"));
        var path = _scratch.Write(file, start + string.Concat(Enumerable.Repeat(repeated, 1_000_000)) + end);

        await Assert.ThrowsAsync<StudyException>(() =>
            Task.Run(() => study is null ? Samples.Import(path).Study : Studies.Load(_scratch[study]))
                .WaitAsync(TimeSpan.FromMinutes(1))
        );
    }

    [Theory]
    [InlineData("bus.csv")]
    [InlineData("branch.csv")]
    [InlineData("reldata.csv")]
    [InlineData("switchgear.csv")]
    public Task A_damaged_table_of_a_case(string name)
    {
        foreach (var path in Directory.GetFiles(Samples.PathOf("matpower")))
            File.Copy(path, _scratch[Path.GetFileName(path)]);
        return Fuzz(File.ReadAllText(_scratch[name]), text => Import(_scratch.Write(name, text)));
    }

    [Theory]
    [InlineData("microgrid", "study.yaml", "study.yaml")]
    [InlineData("momentary", "study.yaml", "study.yaml")]
    [InlineData("microgrid", "study.json", "study.json")]
    [InlineData("microgrid", "tables", "tables/profiles.csv")]
    [InlineData("microgrid", "tables", "tables/generators.csv")]
    [InlineData("starter", "tables", "tables/components.csv")]
    [InlineData("momentary", "tables", "tables/types.csv")]
    [InlineData("industrial", "tables", "tables/sectors.csv")]
    public Task A_damaged_study(string example, string form, string file)
    {
        StudyWriter.Save(
            StudyDocument.Load(Repository.Case(example), new TextFiles(new Problems()), []),
            _scratch[form],
            []
        );
        return Fuzz(File.ReadAllText(_scratch[file]), text =>
        {
            _scratch.Write(file, text);
            Compile(_scratch[form]);
        });
    }

    [Fact]
    public Task A_damaged_workbook()
    {
        var tables = StudyTables.WithStudySheet(
            StudyDocument.Load(Repository.Case("starter"), new TextFiles(new Problems()), ["settings.switching=2h"])
        );
        var text = string.Join(
            "\n\n",
            tables.Select(table =>
                string.Join(
                    '\n',
                    table.Rows.Prepend(table.Header).Select(row => string.Join('|', row)).Prepend(table.Name)
                )
            )
        );
        string[] names = [.. tables.Select(table => table.Name)];
        return Fuzz(text, rounds: Rounds / 10, read: damaged =>
        {
            using (var file = File.Create(_scratch["study.xlsx"]))
                Workbook.Write(
                    file,
                    names.Zip(damaged.Split("\n\n"), (name, sheet) =>
                        new Table(name, [], sheet.Split('\n').Select(row => row.Split('|')))
                    )
                );
            Compile(_scratch["study.xlsx"]);
        });
    }

    [Fact]
    public void Yaml_that_runs_its_parser_past_the_end_is_refused() =>
        Assert.Contains(
            "not valid YAML",
            Assert
                .Throws<StudyException>(() =>
                    YamlReader.Read("settings:\n  \t: true\nloads:\n  - {: P}\n", "study.yaml")
                )
                .Message
        );

    [Fact]
    public Task A_damaged_change() =>
        Fuzz("components.L2.from_device={kind: switch, operating_time: 5min}", text =>
            Compile(Repository.Case("starter"), text)
        );

    [Fact]
    public Task Damaged_bytes() =>
        Fuzz(Encoding.Latin1.GetString(TextFiles.Named("cp949").GetBytes("\u00B0 서울\nid,node\n")), text =>
            Sheet.FromCsv(
                new TextFiles(new Problems()).Decode(Encoding.Latin1.GetBytes(text), "loads.csv"),
                "loads.csv"
            )
        );

    private static void Compile(string path, params string[] changes) =>
        _ = Plausibility.Of(new CompiledStudy(Studies.Load(path, changes))).ToList();

    private static void Import(string path) =>
        _ = Plausibility.Of(new CompiledStudy(Samples.Import(path).Study)).ToList();

    private static async Task Fuzz(string sound, Action<string> read, int? rounds = null)
    {
        read(sound);
        var random = new Random(1);
        var words = Word().Matches(sound).Select(match => match.Value).ToArray();
        for (var round = 0; round < (rounds ?? Rounds); round++)
        {
            var text = Damaged(words, random);
            var error = await Record.ExceptionAsync(() =>
                Task.Run(() => read(text)).WaitAsync(TimeSpan.FromMinutes(1))
            );
            Assert.True(error is null or StudyException { Message.Length: > 0 }, $"Round {round}: {error}\n{text}");
        }
    }

    private static string Damaged(string[] sound, Random random)
    {
        var words = sound.ToList();
        for (var changes = random.Next(1, 4); changes > 0 && words.Count > 0; changes--)
        {
            var at = random.Next(words.Count);
            var other = random.Next(sound.Length);
            var (removed, added) = random.Next(6) switch
            {
                0 => (1, sound[other]),
                1 => (0, string.Concat(sound.Skip(other).Take(random.Next(40)))),
                2 => (random.Next(Math.Min(40, words.Count - at) + 1), ""),
                _ => (random.Next(2), Oddities[random.Next(Oddities.Length)]),
            };
            words.RemoveRange(at, removed);
            words.Insert(at, added);
        }

        return string.Concat(words);
    }

    [GeneratedRegex(@"[0-9.]+|\w+| +|.", RegexOptions.Singleline)]
    private static partial Regex Word();
}
