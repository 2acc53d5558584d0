using System.Net;
using System.Security.Cryptography;
using Akka.Actor;
using DistRel.Engine.Model;
using DistRel.Shared.Cluster;

namespace DistRel.Worker;

internal sealed record WorkerSettings(NodeSettings Node, CoordinatorLocator Join, int Threads)
{
    public string Version { get; init; } = EngineVersion.Full;
}

/// <summary>
/// A worker process. It holds nothing that must be kept, so whenever it loses its coordinator, or is dropped by it, it
/// throws its actor system away and joins afresh.
/// </summary>
internal sealed class WorkerHost(WorkerSettings settings, Action<string> log)
{
    private const int MostMisses = 3;
    private const int MostGreetingsAsStranger = 15;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LeaveTime = TimeSpan.FromSeconds(10);

    private readonly Greeting _greeting = new(
        settings.Version,
        $"{Dns.GetHostName()}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}",
        settings.Threads
    );
    private string? _lastComplaint;

    public bool IsMember { get; private set; }

    /// <returns>Why the coordinator refused this worker; null if it was stopped or dismissed.</returns>
    public async Task<string?> Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var system = ClusterSystem.Create(settings.Node, ClusterSystem.WorkerRole);
            try
            {
                var (word, detail) = await Serve(system, stop);
                if (word == Greeting.Refused)
                    return detail;
                log(word == Greeting.Dismissed ? $"Stopping: {detail}." : $"Joining afresh: {detail}.");
                if (word == Greeting.Dismissed)
                    break;
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                log("Stopped.");
            }
            finally
            {
                IsMember = false;
                await system.Terminate();
            }
        }

        return null;
    }

    private async Task<(string Word, string Detail)> Serve(ExtendedActorSystem system, CancellationToken stop)
    {
        var (address, first) = await Find(system, stop);
        if (first.Word is Greeting.Refused or Greeting.Dismissed)
            return first;
        var models = new RemoteModels(
            system.ActorSelection(new RootActorPath(address) / "user" / Greeting.CoordinatorPath)
        );
        using var node = new WorkerNode(_greeting.Node, settings.Threads, models, ClusterSystem.PartBytes);
        var cluster = Akka.Cluster.Cluster.Get(system);
        cluster.Join(address);
        await WorkerShards.Start(system, WorkerActor.Props(node));
        var ending = await StayJoined(system, address, first.Detail, stop);
        if (ending.Word == Greeting.Dismissed && IsMember)
        {
            using var patience = new CancellationTokenSource(LeaveTime);
            await node.Drain(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await cluster.LeaveAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            log(patience.IsCancellationRequested ? "Gave up on leaving in good order." : "Left the cluster.");
        }

        return ending;
    }

    private async Task<(string Word, string Detail)> StayJoined(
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
                return (Greeting.Dismissed, "told to stop");
            if (system.WhenTerminated.IsCompleted)
                return ("", "this node was removed from the cluster");
            var answer = await Greet(system, address, CancellationToken.None);
            misses = answer is null ? misses + 1 : 0;
            if (answer is not var (word, detail))
                continue;
            if (word == Greeting.Dismissed)
                return (word, detail);
            if (detail != incarnation || (IsMember && word != Greeting.Member))
                return (
                    "",
                    detail != incarnation ? "the coordinator has restarted" : "the coordinator dropped this node"
                );
            if (!IsMember && word == Greeting.Member)
                log($"Worker {_greeting.Node} joined {address.Host}:{address.Port} with {settings.Threads} thread(s).");
            IsMember = word == Greeting.Member;
            _lastComplaint = null;
            asStranger += IsMember ? 0 : 1;
        }

        return ("", "the coordinator does not answer");
    }

    private async Task<(Address, (string Word, string Detail))> Find(ExtendedActorSystem system, CancellationToken stop)
    {
        var locate = settings.Join.For(system);
        var own = system.Provider.DefaultAddress;
        for (; ; await Task.Delay(Interval / 2, stop))
        {
            var cause =
                "is it running, does it advertise that address, "
                + "and do both sides have --tls from one authority, or neither?";
            try
            {
                foreach (
                    var target in (await locate(stop)).Where(target =>
                        target.AddressFamily == settings.Node.Host.AddressFamily
                    )
                )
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

            if (cause != _lastComplaint)
                log($"No answer from the coordinator at {settings.Join.Text}, still trying: {_lastComplaint = cause}");
        }
    }

    private async Task<(string Word, string Detail)?> Greet(ActorSystem system, Address address, CancellationToken stop)
    {
        try
        {
            var answer = await system
                .ActorSelection(new RootActorPath(address) / "user" / Greeting.GatePath)
                .Ask<string>($"{_greeting}", AnswerTime, stop);
            return answer.Split('\n', 2) is [var word, var detail] ? (word, detail) : null;
        }
        catch (Exception) when (!stop.IsCancellationRequested)
        {
            // A time-out, or a system that is shutting down under the question.
            return null;
        }
    }
}
