using System.Text.RegularExpressions;
using DistRel.Engine.Compilation;
using DistRel.Engine.Explaining;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;
using DistRel.Tests.Support;

namespace DistRel.Tests.Report;

public partial class ExplainTests
{
    [Fact]
    public async Task A_fault_is_told_step_by_step() =>
        Assert.Equal(
            [
                "0|short circuit|L2",
                "0|trips|L1.from",
                "0|loses supply|Village, Farms",
                "1 h|opened|L2.from",
                "1 h|closed|L1.from",
                "1 h|is back|Village",
                "4 h|repaired|L2",
                "4 h|closed|L2.from",
                "4 h|is back|Farms",
            ],
            (await Lines("--fault", "L2"))[1..10]
        );

    // L1 fails 2 h into L2's repair of 4 h, so Farms stays out until 6 h, and Village is out a second time.
    [Fact]
    public async Task Overlapping_faults_run_together() =>
        Assert.Equal(
            ["0|1 h|sustained|300|450|Village", "0|6 h|sustained|100|250|Farms", "2 h|4 h|sustained|300|450|Village"],
            (await Lines("--fault", "L2", "--fault", "L1@2h")).Where(line =>
                line.Contains("sustained", StringComparison.Ordinal)
            )
        );

    [Fact]
    public async Task A_load_has_its_cut_sets() =>
        Assert.Equal(["L1|0.2|4|0.8", "L2|0.3|1|0.3"], (await Lines("--load", "Village"))[^2..]);

    [Theory]
    [InlineData("rbts2-a")]
    [InlineData("rbts2-e")]
    public void The_logs_of_all_faults_add_up_to_saidi(string name)
    {
        var study = Studies.Case(name);
        var model = new FailureTable(new CompiledStudy(study));
        var hours = model
            .Compiled.EffectTable.Modes.Index()
            .Where(mode => mode.Item.Kind != FaultKind.Maintenance)
            .Sum(mode =>
                mode.Item.Rate
                * new SwitchingLog(model.Compiled, [(mode.Index, 0)]).Stretches.Sum(each =>
                    each.Hours * each.Loads.Sum(load => load.Customers)
                )
            );
        Expect.Close(study.Analyze().At("system/saidi").Mean, hours / study.Loads.Sum(load => load.Customers));
    }

    [Theory]
    [InlineData("no such component", "--fault", "L9")]
    [InlineData("comes a time", "--fault", "L1@soon")]
    [InlineData("no failures", "--fault", "GRID")]
    [InlineData("cannot fail again", "--fault", "L1", "--fault", "L1@1h")]
    [InlineData("no such load", "--load", "Town")]
    public async Task Bad_requests_name_their_cause(string cause, params string[] options)
    {
        var outcome = await Distrel.Run(["explain", Repository.Case("starter"), .. options]);
        Assert.Equal(2, outcome.Code);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 h|closed|T1", "4 h|closed|T2", "L1", "S2@3h")]
    [InlineData(null, "1.5 h|closed|T2", "L1", "S2@30min")]
    [InlineData(null, "4 h|closed|T2", "S2", "L1@3h")]
    public async Task No_tie_is_closed_onto_a_failed_source(string first, string second, params string[] faults)
    {
        var lines = await LinesOf("explain-tie", [.. faults.SelectMany(fault => new[] { "--fault", fault })]);
        var beforeRepairs = lines.TakeWhile(line => !line.Contains("repaired"));
        Assert.Equal(
            new[] { first, second }.OfType<string>(),
            beforeRepairs.Where(line => line.Contains("|closed|") && line.Contains('T'))
        );
    }

    [Fact]
    public async Task A_recloser_tries_before_the_fuse_blows() =>
        Assert.Equal(
            ["0|short circuit|LAT", "0|trips|R", "0|trips|LAT.from", "10 s|recloses|R"],
            (await LinesOf("fuse-saving", "--fault", "LAT"))
                .Where(line =>
                    line.EndsWith("|R", StringComparison.Ordinal) || line.Contains("|LAT") && !line.Contains("LATERAL")
                )
                .Take(4)
        );

    [Fact]
    public async Task A_standby_generator_starts_and_is_switched_in()
    {
        var lines = await LinesOf("standby-generator", "--fault", "S");
        Assert.Superset(
            new HashSet<string> { "10 s|closed|ATS", "10 s|starts|GEN", "10 s|is back|LD", "10 h|opened|ATS" },
            lines.ToHashSet()
        );
    }

    private static Task<string[]> Lines(params string[] options) => LinesOf("starter", options);

    private static async Task<string[]> LinesOf(string study, params string[] options) =>
        Gap()
            .Replace(
                (await Distrel.Run(["explain", Repository.Case(study), .. options])).Out.ReplaceLineEndings("\n"),
                "|"
            )
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(" {2,}")]
    private static partial Regex Gap();
}
