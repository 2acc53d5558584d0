using System.Diagnostics;
using DistRel.Engine.Model;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared.Cluster;
using DistRel.Worker;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistRel.Benchmarks;

/// <summary>
/// Worker nodes on loopback that stand in for many cores. They join, hold leases and send tallies as real ones do. But
/// each core only waits for as long as its batch would take, and then returns a real tally that was simulated before.
/// </summary>
internal sealed class StandIns : IAsyncDisposable
{
    public const int Cores = Nodes * CoresOnEachNode;

    private const int Nodes = 4;
    private const int CoresOnEachNode = 750;

    private readonly CancellationTokenSource _stop = new();
    private readonly List<WorkerHost> _hosts = [];
    private readonly List<Task> _running = [];
    private int _begun;

    /// <summary>Simulates one full batch of the longest run, for its tally and for the speed of one core.</summary>
    public StandIns(string study)
    {
        var model = Speed.ModelOf(study);
        var plan = BatchPlan.Of(model, seed: 1, SimulationSettings.MostYears);
        var runner = new BatchRunner(model);
        runner.Run(new Batch(0, plan[plan.Count - 2].Years / 100, 1));
        var before = Environment.CpuUsage.TotalTime;
        Batch = plan[plan.Count - 2];
        Batches = plan.Count;
        Tally = runner.Run(Batch);
        YearsPerSecond = Batch.Years / (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    public Batch Batch { get; }

    /// <summary>The number of batches in the longest run.</summary>
    public int Batches { get; }

    public byte[] Tally { get; }

    /// <summary>The batches that cores have begun, with those that were handed out again.</summary>
    public int Begun => Volatile.Read(ref _begun);

    /// <summary>Of one core.</summary>
    public double YearsPerSecond { get; }

    public async Task Join(string address)
    {
        for (var node = 0; node < Nodes; node++)
        {
            var cores = new SemaphoreSlim(CoresOnEachNode);
            var settings = new WorkerSettings(NodeSettings.Loopback, new CoordinatorLocator(address), CoresOnEachNode)
            {
                StandIn = job => Wait(cores, job),
            };
            var host = new WorkerHost(settings, NullLoggerFactory.Instance);
            _hosts.Add(host);
            _running.Add(Task.Run(() => host.Run(_stop.Token)));
        }

        for (var clock = Stopwatch.StartNew(); !_hosts.TrueForAll(host => host.IsMember); await Task.Delay(200))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(2))
                throw new TimeoutException("The stand-ins did not join.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_running);
        _stop.Dispose();
    }

    // Real cores differ in speed, so their tallies come out of order.
    private async Task<byte[]> Wait(SemaphoreSlim cores, BatchJob job)
    {
        await cores.WaitAsync(_stop.Token);
        Interlocked.Increment(ref _begun);
        try
        {
            job.Seconds = job.Order.Years / YearsPerSecond * (0.8 + 0.4 * Random.Shared.NextDouble());
            await Task.Delay(TimeSpan.FromSeconds(job.IsStopped ? 0 : job.Seconds), _stop.Token);
            return Tally;
        }
        finally
        {
            cores.Release();
        }
    }
}
