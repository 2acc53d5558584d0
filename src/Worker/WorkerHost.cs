using System.Net;
using System.Security.Cryptography;
using Akka.Actor;
using DistRel.Engine.Model;
using DistRel.Shared.Cluster;
using Microsoft.Extensions.Logging;

namespace DistRel.Worker;

internal sealed record WorkerSettings(NodeSettings Node, CoordinatorLocator Join, int Threads)
{
    public string Version { get; init; } = EngineVersion.Full;

    /// <summary>Gives tallies in place of the simulation, so that a benchmark can stand in for many cores.</summary>
    public Func<BatchJob, Task<byte[]>>? StandIn { get; init; }
}

/// <summary>
/// A worker process. It holds nothing that must be kept, so whenever it loses its coordinator, or is dropped by it, it
/// throws its actor system away and joins afresh.
/// </summary>
internal sealed class WorkerHost(WorkerSettings settings, ILoggerFactory logs)
{
    private const string Lost = "lost";
    private const int MostMisses = 3;
    private const int MostGreetingsAsStranger = 15;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LeaveTime = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan StuckAfter = TimeSpan.FromMinutes(2);

    private readonly Greeting _greeting = new(
        settings.Version,
        $"{Dns.GetHostName()}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}",
        settings.Threads
    );
    private readonly ILogger _log = logs.CreateLogger("DistRel.Worker");
    private string? _lastComplaint;
    private long _lastTry = Environment.TickCount64;

    /// <param name="Word">One of those of <see cref="Greeting"/>, or <see cref="Lost"/>.</param>
    private sealed record Answer(string Word, string Detail);

    public bool IsMember { get; private set; }

    /// <summary>Whether it has stopped even trying to reach its coordinator.</summary>
    public bool IsStuck => Environment.TickCount64 - Volatile.Read(ref _lastTry) > StuckAfter.TotalMilliseconds;

    /// <returns>Why the coordinator refused this worker; null if it was stopped or dismissed.</returns>
    public async Task<string?> Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var system = ClusterSystem.Create(settings.Node, ClusterSystem.WorkerRole, logs);
            try
            {
                var (word, detail) = await Serve(system, stop);
                if (word == Greeting.Refused)
                    return detail;
                if (word == Greeting.Dismissed)
                {
                    _log.Stopping(detail);
                    break;
                }

                // Where it found no coordinator, it has said why already.
                if (detail.Length > 0)
                    _log.JoiningAfresh(detail);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                _log.Stopping("told to stop");
            }
            finally
            {
                IsMember = false;
                await system.Terminate();
            }
        }

        return null;
    }

    private async Task<Answer> Serve(ExtendedActorSystem system, CancellationToken stop)
    {
        if (await Find(system, stop) is not var (address, first))
            return new Answer(Lost, "");
        if (first.Word is Greeting.Refused or Greeting.Dismissed)
            return first;
        var models = new RemoteModels(
            system.ActorSelection(new RootActorPath(address) / "user" / Greeting.CoordinatorPath)
        );
        using var node = new WorkerNode(_greeting.Node, settings.Threads, models, ClusterSystem.PartBytes)
        {
            StandIn = settings.StandIn,
        };
        var cluster = Akka.Cluster.Cluster.Get(system);
        cluster.Join(address);
        await WorkerShards.Start(system, WorkerActor.Props(node));
        var ending = await StayJoined(system, address, first.Detail, stop);
        if (ending.Word == Greeting.Dismissed && IsMember)
            await Leave(cluster, node);
        return ending;
    }

    // Batches that are too slow to finish are dropped, and the coordinator hands them to others.
    private async Task Leave(Akka.Cluster.Cluster cluster, WorkerNode node)
    {
        using var leaving = new CancellationTokenSource(LeaveTime);
        using var draining = new CancellationTokenSource(DrainTime);
        await node.Drain(draining.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        node.KeepOnly([]);
        await cluster.LeaveAsync(leaving.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (leaving.IsCancellationRequested)
            _log.GaveUpLeaving();
        else
            _log.Left();
    }

    private async Task<Answer> StayJoined(
        ActorSystem system,
        Address address,
        string incarnation,
        CancellationToken stop
    )
    {
        var misses = 0;
        var asStranger = 0;
        while (misses < MostMisses && asStranger < MostGreetingsAsStranger)
        {
            await Task.Delay(IsMember ? Interval : Interval / 2, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (stop.IsCancellationRequested)
                return new Answer(Greeting.Dismissed, "told to stop");
            if (system.WhenTerminated.IsCompleted)
                return new Answer(Lost, "this node was removed from the cluster");
            var answer = await Greet(system, address, CancellationToken.None);
            misses = answer is null ? misses + 1 : 0;
            if (answer is not var (word, detail))
                continue;
            if (word == Greeting.Dismissed)
                return answer;
            if (detail != incarnation)
                return new Answer(Lost, "the coordinator has restarted");
            if (IsMember && word != Greeting.Member)
                return new Answer(Lost, "the coordinator dropped this node");
            if (!IsMember && word == Greeting.Member)
                _log.Joined(_greeting.Node, address.Host, address.Port, settings.Threads);
            IsMember = word == Greeting.Member;
            _lastComplaint = null;
            asStranger += IsMember ? 0 : 1;
        }

        return new Answer(Lost, "the coordinator does not answer");
    }

    /// <returns>Null if Akka shut the system down meanwhile, as it does when a TLS handshake fails.</returns>
    private async Task<(Address, Answer)?> Find(ExtendedActorSystem system, CancellationToken stop)
    {
        var locate = settings.Join.For(system);
        var own = system.Provider.DefaultAddress;
        var shutdown = CoordinatedShutdown.Get(system);
        while (true)
        {
            Volatile.Write(ref _lastTry, Environment.TickCount64);
            var cause =
                "is it running, does it advertise that address, "
                + "and do both sides have --tls from one authority, or neither?";
            try
            {
                var targets = await locate(stop);
                foreach (var target in targets.Where(each => each.AddressFamily == settings.Node.Host.AddressFamily))
                {
                    var address = own.WithHost(ClusterSystem.HostOf(target.Address)).WithPort(target.Port);
                    if (await Greet(system, address, stop) is { } answer)
                        return (address, answer);
                }
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                cause = error.GetBaseException().Message;
            }

            var isShutDown = shutdown.ShutdownReason is not null || system.WhenTerminated.IsCompleted;
            if (isShutDown && settings.Node.Tls is not null)
                cause = "the TLS handshake failed; do both sides have --tls from one authority?";
            if (cause != _lastComplaint)
                _log.NoAnswer(settings.Join.Text, cause);
            _lastComplaint = cause;
            await Task.Delay(isShutDown ? 2 * Interval : Interval / 2, stop);
            if (isShutDown)
                return null;
        }
    }

    private async Task<Answer?> Greet(ActorSystem system, Address address, CancellationToken stop)
    {
        Volatile.Write(ref _lastTry, Environment.TickCount64);
        try
        {
            var answer = await system
                .ActorSelection(new RootActorPath(address) / "user" / Greeting.GatePath)
                .Ask<string>($"{_greeting}", AnswerTime, stop);
            return answer.Split('\n', 2) is [var word, var detail] ? new Answer(word, detail) : null;
        }
        catch (Exception) when (!stop.IsCancellationRequested)
        {
            // A time-out, or a system that is shutting down under the question.
            return null;
        }
    }
}
