using System.Text.Json.Nodes;
using DistRel.Cli.Terminal;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cli;

public sealed class CommandLineTests : IDisposable
{
    private static readonly string Starter = Repository.Case("starter");
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.yaml").Select(Path.GetFileName)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task Every_example_runs_and_prints_plain_text_when_piped(string example)
    {
        var outcome = await Distrel.Run("run", Repository.PathOf("examples", example), "--years", "500");
        Assert.Equal(0, outcome.Code);
        Assert.Contains("SAIDI", outcome.Out);
        Assert.DoesNotContain('\u001b', outcome.Out + outcome.Error);
    }

    [Theory]
    [InlineData("--years", "300000")]
    [InlineData("--precision", "0.5%")]
    public async Task One_seed_gives_the_same_digits_on_any_number_of_threads(string option, string value)
    {
        var digits = new HashSet<string>();
        foreach (var threads in new[] { "1", "2", "8" })
            digits.Add(
                (
                    await Distrel.Run(
                        "run",
                        Repository.Case("mixed-devices"),
                        option,
                        value,
                        "--seed",
                        "11",
                        "--threads",
                        threads,
                        "--json"
                    )
                ).Digits
            );
        Assert.Single(digits);
    }

    [Theory]
    [InlineData("momentary")]
    [InlineData("meshed")]
    [InlineData("limited-tie")]
    public async Task And_at_any_width_of_vector(string example)
    {
        string[] arguments = ["run", Repository.Case(example), "--years", "5000", "--seed", "11", "--json"];
        var expected = (await Distrel.Run(arguments)).Digits;
        foreach (var setting in new[] { "DOTNET_EnableAVX512", "DOTNET_EnableAVX2", "DOTNET_EnableHWIntrinsic" })
        {
            using var child = Distrel.Start(arguments, (setting, "0"));
            Assert.Equal(expected, (await child.Finish()).Digits);
        }
    }

    [Fact]
    public async Task The_list_that_speeds_up_the_start_changes_nothing_when_it_is_whole_damaged_or_cannot_be_kept()
    {
        var cache = Directory.CreateTempSubdirectory("distrel-cache-").FullName;
        var list = Path.Combine(cache, "distrel", "analyze.startup");
        string[] arguments = ["analyze", Starter, "--json"];
        var expected = (await Distrel.Run(arguments)).Digits;
        async Task ExpectSame(string folder)
        {
            using var child = Distrel.Start(
                arguments,
                ("XDG_CACHE_HOME", folder),
                ("DOTNET_MultiCoreJitMinNumCpus", "1")
            );
            var outcome = await child.Finish();
            Assert.Equal((expected, ""), (outcome.Digits, outcome.Error));
            Assert.Equal([list], Directory.GetFiles(Path.GetDirectoryName(list)));
        }

        await ExpectSame(cache);
        await ExpectSame(cache);
        var bytes = await File.ReadAllBytesAsync(list);
        await File.WriteAllBytesAsync(list, bytes[..(bytes.Length / 2)]);
        await ExpectSame(cache);
        await ExpectSame(folder: list);
        Directory.Delete(cache, recursive: true);
    }

    [Fact]
    public async Task A_seed_that_was_chosen_repeats_the_run()
    {
        var first = await Distrel.Run("run", Starter, "--years", "1000", "--json");
        Assert.Equal(
            first.Digits,
            (await Distrel.Run("run", Starter, "--years", "1000", "--json", "--seed", $"{first.Json["seed"]}")).Digits
        );
        Assert.NotEqual(first.Digits, (await Distrel.Run("run", Starter, "--years", "1000", "--json")).Digits);
    }

    [Fact]
    public async Task Set_changes_the_study()
    {
        var result = (
            await Distrel.Run(
                "analyze",
                Starter,
                "--set",
                "types.overhead.repair=8h",
                "--set",
                "components.L2.length_km=1",
                "--json"
            )
        ).Json;
        Expect.Close(0.2 * 8 + 0.1 * 8, (double)result["loads"]["Farms"]["unavailability"]["mean"]);
        Assert.Equal(["L1.from"], result["feeders"].AsObject().Select(feeder => feeder.Key));
    }

    [Theory]
    [InlineData("analyze")]
    [InlineData("run")]
    [InlineData("run", "--precision", "1%")]
    public async Task A_network_in_which_nothing_fails_gives_zeros(params string[] command)
    {
        var result = (
            await Distrel.Run([.. command, Starter, "--set", "types.overhead.failure_rate_per_km=0", "--json"])
        ).Json;
        var indices = result["system"].AsObject().Concat(result["loads"]["Farms"].AsObject());
        Assert.All(indices, index => Assert.Equal(index.Key == "asai" ? 1 : 0, (double)index.Value["mean"]));
    }

    [Fact]
    public async Task Out_writes_the_result_and_its_tables_and_nothing_else()
    {
        var outcome = await Distrel.Run("run", Starter, "--years", "1000", "--out", _scratch["results"], "--json");
        Assert.Equal(outcome.Out, await File.ReadAllTextAsync(_scratch["results/result.json"]));
        Assert.DoesNotContain(Directory.GetFiles(_scratch["results"]), file => Path.GetFileName(file).StartsWith('.'));
        var rows = (await File.ReadAllLinesAsync(_scratch["results/loads.csv"]))
            .Select(line => line.Split(','))
            .ToArray();
        Assert.Equal(
            outcome.Json["loads"]["Farms"]["eens"]["mean"].ToJsonString(),
            rows[2][Array.IndexOf(rows[0], "eens")]
        );
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file()
    {
        var path = _scratch.Write("result.json", "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
            {
                stream.Write("new"u8);
                throw new IOException("No space left on device");
            }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch.Folder))));
    }

    [Fact]
    public async Task An_out_folder_that_cannot_be_written_is_refused_before_the_run() =>
        Assert.Equal(
            2,
            (await Distrel.Run("run", Starter, "--years", "1e12", "--out", _scratch.Write("file", "x"))).Code
        );

    [UnixFact]
    public async Task Ctrl_C_gives_the_result_so_far_marked_as_partial()
    {
        using var child = Distrel.Start([
            "run",
            Starter,
            "--years",
            "1e12",
            "--threads",
            "1",
            "--json",
            "--out",
            _scratch["results"],
        ]);
        await Child.Until(() => Task.FromResult(child.ProcessorTime > TimeSpan.FromSeconds(4)), "the simulation runs");
        // A shell that starts its children in the background has them ignore SIGINT, so the test uses its twin.
        await child.Signal("TERM");
        var outcome = await child.Finish();
        var result = JsonNode.Parse(await File.ReadAllTextAsync(_scratch["results/result.json"]));
        Assert.Equal((130, true), (outcome.Code, (bool)result["partial"]));
        Assert.InRange((long)result["years"], 1000, 999_999_999_999);
        Assert.Equal(0.5, (double)result["system"]["saifi"]["mean"], 0.05);
    }

    [Theory]
    [InlineData(0.248211, 0.00042, "0.2482 ± 0.0004")]
    [InlineData(0.248211, 0.00016, "0.24821 ± 0.00016")]
    [InlineData(37_745.68, 520, "37,700 ± 500")]
    [InlineData(0.99958762, 0.0000008, "0.9995876 ± 0.0000008")]
    [InlineData(0, 0, "0")]
    public void An_estimate_prints_only_the_digits_that_it_has_earned(double mean, double half, string text) =>
        Assert.Equal(text, Figures.Of(new Estimate(mean) { Ci95 = (mean - half, mean + half) }));

    [Fact]
    public void The_progress_bar_shows_the_estimate_and_the_time_left_and_wipes_itself()
    {
        var error = new StringWriter();
        using (var bar = new ProgressBar(error, () => 60))
            bar.Show(
                new StudyStatus("s", "s", StudyState.Running, default)
                {
                    YearsDone = 250,
                    YearsExpected = 1000,
                    YearsPerSecond = 25,
                    Saidi = new Interval(3.61, 0.04),
                    Saifi = new Interval(0.25, 0.01),
                }
            );
        var frames = error.ToString().Split('\r');
        Assert.Equal("███░░░░░░░░░  25%  30 s left  SAIDI 3.61 ± 0.04  250 years", frames[1]);
        Assert.Equal(new string(' ', frames[1].Length), frames[2]);
    }
}
