using System.Diagnostics;
using System.Globalization;
using DistRel.Coordinator.Scheduling;
using DistRel.Tests.Support;
using Xunit.Abstractions;

namespace DistRel.Tests.Cluster;

/// <summary>
/// Rounds of mishaps in a seeded random order, with studies coming in all the while. It runs one brief round, or goes
/// on for DISTREL_SOAK_MINUTES with mishaps long enough to have nodes dropped. DISTREL_SOAK_SEED gives another order.
/// </summary>
[Collection(nameof(Alone))]
public sealed class SoakTests(ITestOutputHelper output) : IDisposable
{
    private static readonly double Minutes = Setting("DISTREL_SOAK_MINUTES") ?? 0;

    private static readonly string[][] Kinds =
    [
        [Repository.Case("mixed-devices"), "--years", "6e5", "--seed", "1"],
        [Repository.Case("rbts2-a"), "--years", "1e6", "--seed", "2"],
        [Repository.Case("starter"), "--precision", "1%", "--seed", "3", "--vary", "settings.switching=2h,3h"],
        [Repository.Case("momentary"), "--years", "2e4", "--seed", "4", "--vary", "settings.switching=1h..4h:1h"],
    ];

    private readonly Random _random = new((int)(Setting("DISTREL_SOAK_SEED") ?? 1));
    private readonly Network _network = new();
    private readonly TestCluster _cluster = new();
    private readonly OrderedDictionary<string, int> _kindOfStudy = [];
    private readonly List<(double Megabytes, int Handles)> _usage = [];
    private readonly List<(Child Process, string[] Options)> _workers = [];
    private readonly List<string> _digits = [];
    private int _checked;

    public void Dispose()
    {
        _cluster.Dispose();
        _network.Dispose();
    }

    [LinuxFact]
    public async Task Whatever_happens_every_study_ends_with_the_digits_of_a_local_run()
    {
        await Begin();
        Func<Task>[] mishaps =
        [
            KillWorker,
            () => Freeze(AnyWorker()),
            () => Freeze(_cluster.Coordinator),
            Partition,
            PauseStudy,
        ];
        var clock = Stopwatch.StartNew();
        do
        {
            _random.Shuffle(mishaps);
            foreach (var mishap in mishaps)
            {
                await Submit();
                await mishap();
            }

            // Only early on, since the memory of one long life is what is measured.
            if (clock.Elapsed.TotalMinutes < Minutes / 5)
                await KillCoordinator();
            await CheckAndDelete();
            using var process = Process.GetProcessById(_cluster.Coordinator.Id);
            _usage.Add((process.WorkingSet64 / 1e6, process.HandleCount));
        } while (clock.Elapsed.TotalMinutes < Minutes);

        await Child.Until(async () => await CheckAndDelete() == 0, "all studies have ended");
        var rounds = _usage.Select(use => $"{use.Megabytes:N0} {use.Handles}");
        output.WriteLine($"{_checked} studies. MB and handles: {string.Join(", ", rounds)}");
        if (Minutes >= 5)
            AssertUsageLevelsOff();
    }

    private static double? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    private void AssertUsageLevelsOff()
    {
        var quarter = _usage.Count / 4;
        var before = _usage[^(2 * quarter)..^quarter];
        var last = _usage[^quarter..];
        Assert.InRange(last.Average(use => use.Megabytes), 0, 1.15 * before.Average(use => use.Megabytes));
        Assert.InRange(last.Average(use => use.Handles), 0, 1.15 * before.Average(use => use.Handles));
    }

    private async Task Begin()
    {
        await _network.StartCoordinator(_cluster);
        foreach (var options in new[] { _network.WorkerOptions(), _network.WorkerOptions() })
            _workers.Add((_cluster.StartWorker(options), options));
        foreach (var kind in Kinds)
            _digits.Add((await Distrel.Run(["run", .. kind, "--json"])).Digits);
        await TestCluster.Logs(_cluster.Coordinator, " joined from ", times: 2);
    }

    private Child AnyWorker() => _workers[_random.Next(_workers.Count)].Process;

    private Task Mishap() => Task.Delay(_random.Next(200, Minutes > 0 ? 7000 : 1200));

    private async Task Submit()
    {
        var kind = _random.Next(Kinds.Length);
        var outcome = await _cluster.Client(["submit", .. Kinds[kind], "--detach", "--priority", $"{_random.Next(2)}"]);
        Assert.True(outcome.Code == 0, outcome.Error);
        _kindOfStudy[outcome.Out.Trim()] = kind;
    }

    private Task KillWorker()
    {
        var which = _random.Next(_workers.Count);
        var (process, options) = _workers[which];
        Assert.False(process.HasExited, process.Error);
        process.Kill();
        _workers[which] = (_cluster.StartWorker(options), options);
        return Mishap();
    }

    private async Task KillCoordinator()
    {
        _cluster.Coordinator.Kill();
        await _cluster.StartCoordinator();
    }

    private async Task Freeze(Child node)
    {
        await node.Signal("STOP");
        await Mishap();
        await node.Signal("CONT");
    }

    private async Task Partition()
    {
        _network.Cut = (Direction)_random.Next(1, 4);
        await Mishap();
        _network.Cut = Direction.None;
    }

    // The study may end before either command, which is then refused.
    private async Task PauseStudy()
    {
        var id = _kindOfStudy.Keys.Last();
        await _cluster.Client("ctl", "study", "pause", id);
        await Mishap();
        await _cluster.Client("ctl", "study", "resume", id);
    }

    /// <returns>How many studies have not ended.</returns>
    private async Task<int> CheckAndDelete()
    {
        var studies = await _cluster.Ctl<StudyStatus[]>("study", "list");
        Assert.Equal(_kindOfStudy.Keys.Order(), studies.Select(study => study.Id).Order());
        foreach (var study in studies.Where(study => study.IsOver))
        {
            var result = await _cluster.Client("ctl", "study", "result", study.Id, "--json");
            Assert.Equal(_digits[_kindOfStudy[study.Id]], result.Digits);
            await _cluster.Ctl<StudyStatus>("study", "delete", study.Id);
            _kindOfStudy.Remove(study.Id);
            _checked++;
        }

        return _kindOfStudy.Count;
    }
}
