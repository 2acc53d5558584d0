using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class BadInputTests : IDisposable
{
    private const string Sound = """
        format: 1
        types:
          overhead: {kind: line, failure_rate_per_km: 0.1, repair: 4h}
        sources: [{id: G, node: S}]
        components:
          - {id: L1, type: overhead, from: S, to: A, length_km: 2, from_device: breaker}
          - {id: L2, from: A, to: B, failure_rate: 0.3, repair: 2h}
        loads:
          - {id: P, node: B, customers: 3, average_kw: 5}

        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(
        "failure_rate: 0.3",
        "failure_rat: 0.3",
        7,
        "unknown field 'failure_rat'; did you mean 'failure_rate'?"
    )]
    [InlineData("type: overhead", "type: overhed", 6, "unknown type 'overhed'; did you mean 'overhead'?")]
    [InlineData("kind: line", "kind: cable", 3, "unknown kind 'cable'")]
    [InlineData("from_device: breaker", "from_device: braker", 6, "did you mean 'breaker'?")]
    [InlineData("from_device: breaker", "from_device: overhead", 6, "must be a breaker")]
    [InlineData("id: L2", "id: L1", 7, "duplicate id 'L1'")]
    [InlineData("id: L2", "id: L1.from", 7, "duplicate id 'L1.from'")]
    [InlineData("node: B", "node: Z", 9, "load 'P' has no path to a source")]
    [InlineData("to: B,", "to: B, kind: switch, normally_open: true,", 9, "load 'P' has no path to a source")]
    [InlineData("failure_rate: 0.3", "failure_rate: -0.3", 7, "cannot be negative")]
    [InlineData("failure_rate: 0.3", "failure_rate: .nan", 7, "must be a number")]
    [InlineData("failure_rate: 0.3", "failure_rate: 1e999", 7, "must be a number")]
    [InlineData("failure_rate: 0.3", "failure_rate: 0,3", 7, "write decimals with a point")]
    [InlineData(", repair: 2h", "", 7, "has a failure rate but no 'repair' time")]
    [InlineData("repair: 2h", "repair: 2 fortnights", 7, "must be a time")]
    [InlineData("repair: 2h", "repair: 2h, repair: 3h", 7, "given twice")]
    [InlineData(" length_km: 2,", "", 6, "no 'length_km'")]
    [InlineData("to: B", "to: A", 7, "joins node 'A' to itself")]
    [InlineData("format: 1", "format: 2", 1, "upgrade")]
    [InlineData("format: 1", "name: x", 1, "format: 1")]
    [InlineData("[{id: G, node: S}]", "[]", 4, "at least one entry under 'sources'")]
    [InlineData("  - {id: P", "\t- {id: P", 9, "not valid YAML")]
    [InlineData(
        "repair: 2h",
        "repair: {distribution: weibull, mean: 2h, variance_h2: 0}",
        7,
        "needs a variance above zero"
    )]
    [InlineData("repair: 2h", "repair: {distribution: gamma, mean: 2h}", 7, "'variance_h2'")]
    [InlineData(
        "from_device: breaker",
        "from_device: {kind: recloser, reclose: [{dead_time: 1s, clears: 0.8}, {dead_time: 5s, clears: 0.3}]}",
        6,
        "clear 110%"
    )]
    [InlineData("from_device: breaker", "from_device: {kind: fuse, success_probability: 90}", 6, "cannot be above 1")]
    [InlineData("average_kw: 5}", "average_kw: 5, profile: p}\nprofiles: {p: [1, 2, 3]}", 10, "there are 3 values")]
    [InlineData("average_kw: 5}", "average_kw: 5, sector: yun_ofice}", 9, "did you mean 'yun_office'?")]
    [InlineData("average_kw: 5}", "average_kw: 5}\nload_levels: [{factor: 1, probability: 0.5}]", 10, "add up to 0.5")]
    [InlineData("repair: 2h", "repair: 2h, capacity_kw: 4", 9, "raise the capacity_kw of 'L2'")]
    public async Task Is_refused_with_its_file_line_and_cause(string sound, string broken, int line, string cause)
    {
        var path = _scratch.Write("study.yaml", Sound.Replace(sound, broken));
        foreach (var command in new[] { "check", "analyze", "run" })
        {
            var outcome = await Distrel.Run(command, path);
            Assert.Equal((2, ""), (outcome.Code, outcome.Out));
            Assert.Contains(outcome.Error.Split('\n'), error =>
                error.StartsWith($"{path}:{line}: error: ", StringComparison.Ordinal) && error.Contains(cause)
            );
        }
    }

    [Fact]
    public async Task Every_error_is_listed_once_and_in_order()
    {
        var text = Sound
            .Replace("0.1", "-0.1")
            .Replace("id: L2", "id: L1")
            .Replace("length_km: 2", "length_km: 2, colour: red")
            .Replace("node: B", "node: Z");
        var outcome = await Distrel.Run("check", _scratch.Write("study.yaml", text));
        Assert.Equal(
            ["3", "6", "7", "9"],
            outcome.Error.Trim().Split('\n').Select(line => line.Split("study.yaml:")[1][..1])
        );
    }

    [Theory]
    [InlineData(new byte[0], "empty")]
    [InlineData(new byte[] { 35, 32, 104, 105, 10 }, "empty")]
    [InlineData(new byte[] { 0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A, 0, 0, 0, 0x0D, 0x49 }, "binary")]
    [InlineData(new byte[] { 104, 105 }, "not a study")]
    public async Task A_file_that_is_no_study_is_named(byte[] bytes, string cause)
    {
        var outcome = await Distrel.Run("run", _scratch.Write("odd.yaml", bytes));
        Assert.Equal(2, outcome.Code);
        Assert.Matches($"odd.yaml:\\d+: error: .*{cause}", outcome.Error);
    }

    [Theory]
    [InlineData("--set", "types.overhed.repair=4h", "did you mean 'overhead'?")]
    [InlineData("--set", "components.L9.repair=4h", "there is no 'L9'")]
    [InlineData("--set", "types.overhead.repar=4h", "did you mean 'repair'?")]
    [InlineData("--set", "types.overhead.repair=-4h", "--set types.overhead.repair=-4h: error")]
    [InlineData("--set", "nonsense", "PATH=VALUE")]
    [InlineData("--years", "0", "--years 0: error")]
    [InlineData("--years", "many", "whole number")]
    [InlineData("--precision", "0.5", "such as 0.5%")]
    [InlineData("--threads", "0", "--threads must be")]
    [InlineData("--colour", "red", "--colour")]
    public async Task A_bad_option_is_named(string option, string value, string cause)
    {
        var outcome = await Distrel.Run("run", _scratch.Write("study.yaml", Sound), option, value);
        Assert.Equal((2, ""), (outcome.Code, outcome.Out));
        Assert.Contains(cause, outcome.Error);
    }

    [Fact]
    public async Task A_cost_that_falls_with_duration_draws_a_warning_and_no_more()
    {
        var outcome = await Distrel.Run("check", Repository.Case("industrial"));
        Assert.Equal(0, outcome.Code);
        Assert.Contains(
            "warning: sector 'electronics': the cost falls with duration",
            Assert.Single(outcome.Error.Trim().Split('\n'))
        );
    }
}
