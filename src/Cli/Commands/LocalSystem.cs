using Akka.Actor;
using Akka.Configuration;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Scenarios;
using DistRel.Worker;

namespace DistRel.Cli.Commands;

/// <summary>The coordinator and a worker in this process, with no sockets.</summary>
internal sealed class LocalSystem : IAsyncDisposable
{
    private const string Settings = """
        akka.loglevel = OFF
        akka.stdout-loglevel = OFF
        akka.log-dead-letters = off
        akka.coordinated-shutdown.run-by-clr-shutdown-hook = off
        akka.coordinated-shutdown.run-by-actor-system-terminate = off
        """;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(150);

    // Starting takes a good part of a short run, so it goes on while the study is read.
    private readonly Task<ActorSystem> _system = Task.Run(() =>
        ActorSystem.Create("distrel", ConfigurationFactory.ParseString(Settings))
    );

    /// <summary>Runs the work until it is over, or until it is cancelled, which keeps what has been merged.</summary>
    public async Task Run(
        StudyWork work,
        IScenarios scenarios,
        int threads,
        Action<StudyStatus>? show,
        CancellationToken cancellation
    )
    {
        FreeLargeHeap();
        await Simulate(work, scenarios, threads, show, cancellation);
        FreeLargeHeap();
    }

    public async ValueTask DisposeAsync() => await (await _system).Terminate();

    // Reading a large network leaves hundreds of megabytes behind, and so do its threads. Left alone, the collector
    // would put the next step's memory on top of them.
    private static void FreeLargeHeap()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) < 500_000_000)
            return;
        // The second collection returns memory to the system. It moves objects too, and the first makes room for that.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: false);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
    }

    private async Task Simulate(
        StudyWork work,
        IScenarios scenarios,
        int threads,
        Action<StudyStatus>? show,
        CancellationToken cancellation
    )
    {
        var system = await _system;
        using var node = new WorkerNode("local", threads, new LocalModels(scenarios.Model), partBytes: int.MaxValue);
        // Nothing is lost within a process, and a laptop may sleep for as long as it likes.
        var coordinator = system.ActorOf(
            CoordinatorActor.Props(
                system.ActorOf(LocalWorkers.Props(node)),
                new CoordinatorSettings(TimeSpan.FromSeconds(1), double.PositiveInfinity)
            )
        );
        var ended = coordinator.Ask<StudyEnded>(new StartStudy(work), CancellationToken.None);
        await using var stop = cancellation.Register(() =>
            coordinator.Tell(new ChangeState(work.Id, StudyState.Cancelled))
        );
        while (
            show is not null && await Task.WhenAny(ended, Task.Delay(ProgressInterval, CancellationToken.None)) != ended
        )
        {
            if ((await coordinator.Ask<Overview>(new GetOverview(), CancellationToken.None)).Studies is [var status])
                show(status);
        }

        await ended;
    }
}
