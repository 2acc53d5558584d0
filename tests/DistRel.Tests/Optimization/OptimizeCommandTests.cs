using DistRel.Formats;
using DistRel.Tests.Support;

namespace DistRel.Tests.Optimization;

public sealed class OptimizeCommandTests : IDisposable
{
    private const string Fuse = "{name: fuse, at: [L2], set: {from_device: fuse}, annual_cost: 150}";
    private const string Prices = "sectors={homes: {cost_per_kw: {1min: 0.1, 1h: 3, 4h: 15, 8h: 36}}}";

    private static readonly string Starter = Repository.Case("starter");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("--no-exact")]
    public async Task The_example_has_the_values_of_a_separate_search_of_every_plan(string option)
    {
        var found = (await Optimize(Repository.Case("placement"), $"--budget 5 {option}")).Json["optimization"];

        Assert.Equal(option == "", (bool)found["proven"]);
        foreach (var (cost, value) in new[] { (0, 1955.413), (1, 1314.419), (3, 1075.305), (5, 941.7646) })
            Assert.Equal(value, (double)found["frontier"][cost]["value"], 0.001);
    }

    [Fact]
    public async Task Options_of_every_kind_give_the_frontier_that_analysing_each_plan_as_a_scenario_does()
    {
        const string Tie =
            "sources: [{id: G2, node: Z}], components: [{id: T, kind: switch, from: B, to: Z, normally_open: true, capacity_kw: 300}]";
        (string Option, string Scenario, int Cost)[] picks =
        [
            ("at: L2, set: {from_device: fuse}", "components.L2.from_device=fuse", 1),
            ("at: {id: L2}, set: {failure_rate_per_km: 0.02}", "components.L2.failure_rate_per_km=0.02", 2),
            ("set: {types.overhead.repair: 3h}", "types.overhead.repair=3h", 3),
            ($"add: {{{Tie}}}", "tie", 4),
            (
                "add: {generators: [{id: DG, node: A, capacity_kw: 800}]}",
                "generators=[{id: DG, node: A, capacity_kw: 800}]",
                9
            ),
        ];
        var options = picks.Select((pick, i) => $"{{name: o{i}, annual_cost: {pick.Cost}, {pick.Option}}}");
        var tied = _scratch.Write(
            "tied.yaml",
            File.ReadAllText(Starter)
                .Replace("SUB}]", "SUB}, {id: G2, node: Z}]", StringComparison.Ordinal)
                .Replace(
                    "loads:",
                    "  - {id: T, kind: switch, from: B, to: Z, normally_open: true, capacity_kw: 300}\nloads:",
                    StringComparison.Ordinal
                )
        );
        var every = Enumerable
            .Range(0, 1 << picks.Length)
            .Select(bits => picks.Where((_, i) => (bits >> i & 1) == 1).ToList())
            .Select(plan =>
            {
                string[] changes = [.. plan.Select(pick => pick.Scenario).Except(["tie"])];
                var study = StudyFile.Load(changes.Length < plan.Count ? tied : Starter, changes);
                return (Cost: (double)plan.Sum(pick => pick.Cost), Value: study.Analyze().System["eens"].Mean);
            })
            .ToList();

        var found = (await Optimize(Starter, "", $"optimize.options=[{string.Join(", ", options)}]")).Json[
            "optimization"
        ];

        var expected = every
            .Where(plan =>
                !every.Exists(other => other != plan && other.Cost <= plan.Cost && other.Value <= plan.Value)
            )
            .Order()
            .ToList();
        Assert.True(expected.Count > 5);
        Assert.Equal(
            expected,
            found["frontier"].AsArray().Select(point => ((double)point["annual_cost"], (double)point["value"]))
        );
    }

    [Fact]
    public async Task The_folder_holds_the_chosen_plan_as_a_study_with_the_same_result()
    {
        var result = (
            await Optimize(Repository.Case("placement"), $"--target 1100 --budget 4 --out {_scratch.Folder}")
        ).Json;

        var found = result["optimization"];
        Assert.Equal(
            (3, true, 5),
            ((int)found["chosen"], (bool)found["target_met"], found["frontier"].AsArray().Count)
        );
        var analysed = (await Distrel.Run("analyze", _scratch["plan.yaml"], "--json")).Json;
        Assert.Equal((double)analysed["system"]["eens"]["mean"], (double)found["frontier"][3]["value"]);
        Assert.Equal(analysed["loads"].ToJsonString(), result["loads"].ToJsonString());
        Assert.Matches(@"\n3,3,1075\.3\d*,,yes,3,add switch at M2\r?\n", File.ReadAllText(_scratch["frontier.csv"]));
        var written = File.ReadAllText(_scratch["report.html"]);
        Assert.Equal(0, (await Distrel.Run("report", _scratch.Folder)).Code);
        Assert.Equal(written, File.ReadAllText(_scratch["report.html"]));

        var again = await Optimize(_scratch["plan.yaml"], $"--add fuse --count 1 --out {_scratch.Folder}");
        Assert.Contains("would replace the study itself", again.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("settings.switching=1h", true)]
    [InlineData("components.S1.from_device={kind: breaker, success_probability: 0.9}", false)]
    [InlineData("sources.GRID.capacity_kw=1e6", false)]
    public async Task Feeders_are_solved_apart_unless_a_fault_or_a_limit_may_join_them(string change, bool areApart)
    {
        const string Options = "optimize.options=[{name: r, at: [S4, S7, S29, S32], device: recloser, max_count: 2}]";

        var found = (await Optimize(Repository.Case("rbts2-a"), "", Options, change)).Json["optimization"];

        Assert.True((bool)found["proven"]);
        Assert.Equal(areApart, found["methods"].AsArray().Any(method => (string)method == "knapsack"));
    }

    [Fact]
    public async Task A_target_that_cannot_be_met_says_how_near_one_can_come()
    {
        var outcome = await Optimize(Starter, "--minimize saidi --target 30min", $"optimize.options=[{Fuse}]");

        Assert.False((bool)outcome.Json["optimization"]["target_met"]);
        Assert.Contains(
            "no plan can meet the target of 0.5 with these options; the nearest is 1.1, for an annual cost of 150",
            outcome.Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task The_check_and_the_chance_that_it_pays_are_those_worked_out_by_hand()
    {
        // The fuse spares the village 3 km of faults, each 1 h at 3 for 450 kW: 4,050 times the rate. That is above 405
        // for rates above 0.1, the middle of the range.
        string[] changes =
        [
            Prices,
            "loads.*.sector=homes",
            "uncertainty={types.overhead.failure_rate_per_km: {low: 0.05, high: 0.2}}",
            $"optimize.options=[{Fuse.Replace("150", "405", StringComparison.Ordinal)}]",
        ];

        var found = (await Optimize(Starter, "--minimize ecost --years 20000", changes)).Json["optimization"];

        Assert.Equal(405, (double)found["frontier"][1]["choices"][0]["benefit"], 1e-6);
        var change = found["check"]["difference"]["ecost"];
        Assert.Equal(-405, (double)change["mean"], 4 * (double)change["std_error"]);
        Assert.InRange((double)change["std_error"], 1, (double)found["check"]["today"]["ecost"]["std_error"] / 4);
        Assert.True((double)found["check"]["bad_year_difference"]["saifi"] < 0);
        Assert.Equal(0.5, (double)found["uncertainty"]["chance_it_pays"], 0.005);
        Assert.Equal(810, (double)found["uncertainty"]["benefit_range"][1], 15.0);
    }

    [Fact]
    public async Task A_device_goes_on_the_supply_end_of_every_line_that_is_no_tie()
    {
        var study = _scratch.Write(
            "study.yaml",
            """
            format: 1
            sources: [{id: G, node: S}]
            components:
              - {id: 1.10, from: S, to: A, failure_rate: 0.1, repair: 2h}
              - {id: 007, from: B, to: A, failure_rate: 0.3, repair: 2h}
              - {id: back, from: B, to: S, failure_rate: 0, normally_open: true}
            loads: [{id: P, node: A, average_kw: 100}]
            """
        );

        var frontier = (await Optimize(study, "--add breaker --count 3")).Json["optimization"]["frontier"].AsArray();

        Assert.Equal([80, 20], frontier.Select(point => Math.Round((double)point["value"], 9)).Take(2));
        Assert.Equal(
            ("007", "to_device: breaker"),
            ((string)frontier[1]["choices"][0]["at"], (string)frontier[1]["choices"][0]["change"])
        );
        Assert.DoesNotContain("back", frontier.ToJsonString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("plan.json")]
    [InlineData("plan.xlsx")]
    [InlineData("tables")]
    public async Task The_section_lasts_through_every_form_of_a_study(string form)
    {
        var section =
            "optimize={budget: 200, options: [{name: 7, at: ['2.50'], set: {from_device: fuse}, annual_cost: 150}]}";
        await Distrel.Run("convert", Starter, _scratch[form], "--set", "components.L2.id='2.50'", "--set", section);

        var choice = (await Optimize(_scratch[form], "")).Json["optimization"]["frontier"][1]["choices"][0];

        Assert.Equal(("7", "2.50"), ((string)choice["option"], (string)choice["at"]));
    }

    [Theory]
    [InlineData("at: [L3], set: {from_device: fuse}", "option 'x': there is no component 'L3'; did you mean 'L1'?")]
    [InlineData("at: {type: cable}, set: {from_device: fuse}", "'at' names no component")]
    [InlineData("at: {colour: red}, set: {from_device: fuse}", "unknown field 'colour'")]
    [InlineData("at: [L2], set: {from_device: switch}", "option 'x' changes nothing")]
    [InlineData("at: [L2]", "option 'x' changes nothing")]
    [InlineData("set: {settings.switching: 1h}", "option 'x' changes nothing")]
    [InlineData(
        "at: [L2], set: {from_device: recloer}",
        "unknown device 'recloer'; did you mean 'recloser'? (with option 'x')"
    )]
    [InlineData(
        "at: [L1, L2], set: {normally_open: true}",
        "has no path to a source through closed components from node 'B' (with option 'x' at 'L2')"
    )]
    [InlineData("at: [L1, L2], set: {capacity_kw: 300}", "(with option 'x' at 'L1')")]
    [InlineData("remove: L2", "has no path to a source")]
    [InlineData("at: [L2], remove: L1", "'remove' cannot go with 'at'")]
    [InlineData("at: [L2], set: {components.L2.repair: 1h}", "takes fields such as from_device")]
    [InlineData("set: {optimize.budget: 1}", "cannot change 'optimize.budget'")]
    [InlineData("add: {generators: [{id: B, node: B, capacity_kw: 900, energy_kwh: 500}]}", "can only be simulated")]
    public async Task A_bad_option_is_refused_with_its_place(string fields, string cause)
    {
        var study = _scratch.Write(
            "study.yaml",
            $"{File.ReadAllText(Starter)}optimize:\n  options:\n    - {{name: x, annual_cost: 1, {fields}}}\n"
        );

        var outcome = await Optimize(study, "");

        Assert.Equal(2, outcome.Code);
        Assert.Matches(@"study\.yaml:\d+: error: ", outcome.Error);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
        Assert.Equal(0, (await Distrel.Run("analyze", study)).Code);
    }

    [Theory]
    [InlineData("", "has no section 'optimize'")]
    [InlineData("--add fuse", "--add needs a --count")]
    [InlineData("--count 2", "go with --add")]
    [InlineData("--add fuse --count 0", "--count 0: error: ")]
    [InlineData("--add fuse --count 1 --minimize caidi", "unknown minimize 'caidi'")]
    [InlineData("--add fuse --count 1 --minimize ecost", "no load has a 'sector'")]
    [InlineData("--add fuse --count 1 --minimize total_cost", "give --cost")]
    public async Task A_bad_goal_is_refused(string options, string cause)
    {
        var outcome = await Optimize(Starter, options);

        Assert.Equal(2, outcome.Code);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_search_that_is_cancelled_gives_what_it_has()
    {
        var result = StudyFile
            .Load(Repository.Case("placement"))
            .Optimize(cancellation: new CancellationToken(canceled: true));

        Assert.True(result.Frontier is { IsPartial: true, IsProven: false, Plans.Count: 1 });
        Assert.Equal(1955.413, result.Frontier.Chosen.Value, 0.001);
    }

    private static Task<Outcome> Optimize(string study, string options, params string[] changes)
    {
        var words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[] brief = words.Contains("--years") ? [] : ["--years", "100"];
        return Distrel.Run([
            "optimize",
            study,
            "--json",
            .. words,
            .. brief,
            .. changes.SelectMany(change => new[] { "--set", change }),
        ]);
    }
}
