using System.Text.Json.Nodes;
using DistRel.Tests.Support;

namespace DistRel.Tests.Records;

public sealed class CalibrateTests : IDisposable
{
    private const string Rate = "types.overhead.failure_rate_per_km";

    private static readonly MadeUpUtility Utility = new() { FirstFeederFactor = 4, Years = 6 };

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("new.yaml")]
    [InlineData("new.json")]
    [InlineData("new.xlsx")]
    [InlineData("new")]
    public async Task The_new_study_gives_what_was_shown_in_every_form(string name)
    {
        var fit = (await Calibrate(Utility.Yaml(), "--log", Utility.Csv(1), "--out", _scratch[name])).Json;

        var study = Studies.Load(_scratch[name]);
        var result = study.Analyze();
        Assert.Equal(Utility.Yaml(), File.ReadAllText(_scratch["study.yaml"]));
        Assert.All(result.Feeders, feeder =>
            Expect.Close(After(fit["feeders"][feeder.Name], "saidi"), feeder.Indices["saidi"].Mean)
        );
        Assert.Equal(
            fit["values"].AsObject().Select(value => value.Key),
            study.Uncertainty.Select(input => input.Path)
        );
        Assert.All(study.Uncertainty, input => Expect.Close((double)fit["values"][input.Path]["high"], input.High));
        Assert.Contains(study.Uncertainty, input => input.Path == "types.overhead on F0.rate_factor");
        Assert.Equal(6 * 5, study.Measured.Count);
    }

    /// <summary>However a study writes the same values, the fit is the same.</summary>
    [Theory]
    [InlineData("components.*.repair=4h", "types.transformer.repair=4h")]
    [InlineData("components.L1_1.failure_rate_per_km=0.1", "name=x")]
    [InlineData("types.transformer={failure_rate: 0.2, repair: 10h, from_device: fuse}", "name=x")]
    [InlineData(
        "types.transformer={type: overhead, kind: transformer, failure_rate_per_km: 0, failure_rate: 0.2, repair: 10h, from_device: fuse}",
        "name=x"
    )]
    [InlineData("types.overhead.repair={distribution: gamma, shape: 1, scale: 4h}", "name=x")]
    [InlineData("types.transformer={failure_rate: 0.1, rate_factor: 2, repair: 10h, from_device: fuse}", "name=x")]
    public async Task The_way_a_study_is_written_makes_no_difference(string one, string other)
    {
        var a = (await Calibrate(Utility.Yaml(), "--log", Utility.Csv(2), "--set", one)).Json;
        var b = (await Calibrate(Utility.Yaml(), "--log", Utility.Csv(2), "--set", other)).Json;

        Expect.Close(After(b["feeders"]["F0"], "saifi"), After(a["feeders"]["F0"], "saifi"), 0.01);
        Expect.Close(After(b["system"], "saidi"), After(a["system"], "saidi"), 0.01);
    }

    [Fact]
    public async Task Thin_data_moves_little_and_says_so()
    {
        const string Log = "start,end,customers,component\n2024-03-01 10:00,2024-03-01 22:00,100,L2\n";

        var values = (await Calibrate(File.ReadAllText(Repository.Case("starter")), "--log", Log)).Json["values"];

        // The one failure alone would say 0.2 a km and 12 h.
        Assert.InRange((double)values[Rate]["after"], 0.101, 0.13);
        Assert.InRange((double)values["types.overhead.repair"]["after"], 4.1, 5.6);
        Assert.Equal(1, (double)values["settings.switching"]["after"]);
        Assert.All(values.AsObject(), value => Assert.False((bool)value.Value["determined"]));
    }

    [Fact]
    public async Task Storms_planned_work_and_other_feeders_are_left_out()
    {
        var more = Enumerable
            .Range(0, 30)
            .Select(i =>
                $"\ns{i},2026-06-01 10:{i:00},2026-06-09 10:00,500,F1,L1_0"
                + $"\np{i},2026-07-{i + 1:00} 10:00,2026-07-{i + 1:00} 11:00,50,F1,T1_0,yes"
                + $"\no{i},2026-08-{i + 1:00} 10:00,2026-08-{i + 1:00} 11:00,50,Elsewhere,X"
            );
        var log = Utility.Csv(3).Replace("component", "component,planned", StringComparison.Ordinal);

        var plain = (await Calibrate(Utility.Yaml(), "--log", log)).Json;
        var untidy = await Calibrate(Utility.Yaml(), "--log", log + string.Concat(more));

        Expect.Close(After(plain["system"], "saidi"), After(untidy.Json["system"], "saidi"), 0.01);
        Assert.Contains("30 failures left out", untidy.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_feeder_that_the_log_does_not_cover_does_not_lower_the_rates()
    {
        var utility = new MadeUpUtility { Years = 20 };
        var log = string.Join(
            '\n',
            utility.Csv(4).Split('\n').Where(row => !row.Contains(",F3,", StringComparison.Ordinal))
        );

        var outcome = await Calibrate(utility.Yaml(), "--log", log);

        Expect.Close(utility.LineRate, (double)outcome.Json["values"][Rate]["after"], 0.12);
        Assert.Contains("not to cover 1 feeder of the study, such as 'F3'", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("feeder,saifi,saidi\nF0,9,4\nF1,0.8,5\nF2,3,3", 1)]
    [InlineData("Circuit;SAIFI;SAIDI (min);Remark\nf0;9,0;240;x\nF1;0,8;300;\nF2;3;180;", 1)]
    [InlineData("year,saifi,saidi\n2024,9,4", 0)]
    public async Task One_figure_for_each_feeder_is_matched(string table, int ofFeeders)
    {
        var outcome = await Calibrate(Utility.Yaml(), "--measured", table, "--out", _scratch["new.yaml"]);

        var result = Studies.Load(_scratch["new.yaml"]).Analyze();
        var path = ofFeeders > 0 ? "feeders/F0" : "system";
        Expect.Close(9, result.At($"{path}/saifi").Mean, 0.015);
        Expect.Close(4, result.At($"{path}/saidi").Mean, 0.015);
        Assert.Equal(3 * ofFeeders, outcome.Json["feeders"].AsObject().Count);
        Assert.All(outcome.Json["feeders"].AsObject(), feeder =>
            Expect.Close((double)feeder.Value["saidi"]["measured"], After(feeder.Value, "saidi"), 0.015)
        );
        Assert.False((bool)outcome.Json["values"]["types.transformer.repair"]["determined"]);
    }

    [Fact]
    public async Task The_years_that_history_writes_can_be_fitted_and_foretold()
    {
        var utility = Utility with { Years = 12 };
        var study = _scratch.Write("study.yaml", utility.Yaml());
        await Distrel.Run(
            "history",
            _scratch.Write("log.csv", utility.Csv(5)),
            "--study",
            study,
            "--out",
            _scratch["history"]
        );

        var fit = (
            await Calibrate(utility.Yaml(), "--measured", File.ReadAllText(_scratch["history/measured.csv"]))
        ).Json;

        Expect.Close(utility.TrueSaifi(0), After(fit["feeders"]["F0"], "saifi"), 0.2);
        Expect.Close(utility.TrueSaifi(2), After(fit["feeders"]["F2"], "saifi"), 0.3);
        Assert.Equal(2032, (int)fit["held_out"]["year"]);
        Expect.Close(utility.TrueSaifi(0), After(fit["held_out"]["feeders"]["F0"], "saifi"), 0.2);
        Assert.NotEqual(After(fit["system"], "saifi"), After(fit["held_out"]["system"], "saifi"));
    }

    [Fact]
    public async Task A_fitted_study_can_be_fitted_again()
    {
        await Calibrate(
            Utility.Yaml(),
            "--measured",
            "feeder,saifi,saidi\nF0,9,4\nF1,1,5",
            "--out",
            _scratch["first.yaml"]
        );

        var again = await Calibrate(
            File.ReadAllText(_scratch["first.yaml"]),
            "--measured",
            "feeder,saifi,saidi\nF0,5,6\nF1,2,5",
            "--out",
            _scratch["second.yaml"]
        );

        Expect.Close(9, (double)again.Json["feeders"]["F0"]["saifi"]["before"], 0.015);
        Expect.Close(5, Studies.Load(_scratch["second.yaml"]).Analyze().At("feeders/F0/saifi").Mean, 0.015);
    }

    [Theory]
    [InlineData(
        "--measured",
        "feeder,saifi,saidi\nF9,1,1",
        "records.csv:2: error: the study has no customers on a feeder 'F9'"
    )]
    [InlineData("--measured", "feeder,saifi,saidi\nF0,x,1", "records.csv:2: error: column 'saifi'")]
    [InlineData("--measured", "feeder,saifi,saidi\nF0,1,1\nF0,2,2", "line 2 is for the same feeder and year")]
    [InlineData("--measured", "feeder,saifi\nF0,1", "--column saidi=HEADER")]
    [InlineData("--log", "start,duration,customers,feeder\n2024-01-01 10:00,1h,5,North", "none of the log's feeders")]
    [InlineData("--log", "start,duration,customers\n2024-01-01 10:00,1min,5", "no sustained interruption")]
    public async Task Records_that_cannot_be_fitted_are_refused(string option, string text, string message)
    {
        var outcome = await Calibrate(Utility.Yaml(), option, text, "--out", _scratch["new.yaml"]);

        Assert.Equal(2, outcome.Code);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(_scratch["new.yaml"]));
    }

    [Fact]
    public async Task Indices_are_not_matched_where_only_a_simulation_gives_them()
    {
        var table = _scratch.Write("measured.csv", "saifi,saidi\n1,1");

        var outcome = await Distrel.Run("calibrate", Repository.Case("microgrid"), "--measured", table);

        Assert.Equal(2, outcome.Code);
        Assert.Contains("cannot follow islands", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_original_is_never_replaced()
    {
        var outcome = await Calibrate(
            Utility.Yaml(),
            "--log",
            Utility.Csv(1),
            "--out",
            _scratch["study.yaml"],
            "--force"
        );

        Assert.Equal(2, outcome.Code);
        Assert.Equal(Utility.Yaml(), File.ReadAllText(_scratch["study.yaml"]));
    }

    public void Dispose() => _scratch.Dispose();

    private static double After(JsonNode row, string index) => (double)row[index]["after"];

    private Task<Outcome> Calibrate(string study, string option, string records, params string[] more) =>
        Distrel.Run([
            "calibrate",
            _scratch.Write("study.yaml", study),
            option,
            _scratch.Write("records.csv", records),
            "--json",
            .. more,
        ]);
}
