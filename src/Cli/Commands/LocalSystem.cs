using Akka.Actor;
using Akka.Configuration;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Scenarios;
using DistRel.Worker;

namespace DistRel.Cli.Commands;

/// <summary>The coordinator and a worker in this process, with no sockets.</summary>
internal sealed class LocalSystem : IDisposable
{
    private const string Settings = """
        akka.loglevel = OFF
        akka.stdout-loglevel = OFF
        akka.log-dead-letters = off
        akka.coordinated-shutdown.run-by-clr-shutdown-hook = off
        akka.coordinated-shutdown.run-by-actor-system-terminate = off
        """;

    // Nothing is lost within a process, and a laptop may sleep for as long as it likes. Nothing is saved either, so a
    // study cannot be restored after a crash.
    private static readonly CoordinatorSettings Coordinator = new(
        TimeSpan.FromMilliseconds(500),
        double.PositiveInfinity
    )
    {
        MostCrashes = 1,
    };

    // Starting takes a good part of a short run, so it goes on while the study is read.
    private readonly Task<ActorSystem> _system = Task.Run(() =>
        ActorSystem.Create("distrel", ConfigurationFactory.ParseString(Settings))
    );

    /// <summary>Runs the work until it is over, or until it is cancelled, which keeps what has been merged.</summary>
    /// <returns>Why it failed, or null.</returns>
    public async Task<StudyFailure?> Run(
        StudyWork work,
        IScenarios scenarios,
        int threads,
        Action<StudyStatus>? show,
        CancellationToken cancellation
    )
    {
        var system = await _system;
        using var node = new WorkerNode("local", threads, new LocalModels(scenarios.Model), partBytes: int.MaxValue);
        var study = new StudyInMemory(work, show);
        var workers = system.ActorOf(LocalWorkers.Props(node));
        var coordinator = system.ActorOf(CoordinatorActor.Props(workers, study, Coordinator));
        await using var stop = cancellation.Register(() => coordinator.Tell(new CancelStudy(work.Id)));
        var failure = await study.Ended;
        // It holds the tallies, which are of no use once the result is made.
        system.Stop(coordinator);
        return failure;
    }

    /// <summary>The actors have nothing to save, so the command does not wait for them to stop.</summary>
    public void Dispose() => _ = _system.ContinueWith(started => started.Result.Terminate(), TaskScheduler.Default);
}
