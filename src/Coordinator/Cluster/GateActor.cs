using Akka.Actor;
using Akka.Cluster;
using DistRel.Coordinator.Logging;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Model;
using DistRel.Shared.Cluster;
using Microsoft.Extensions.Logging;

namespace DistRel.Coordinator.Cluster;

/// <summary>A node as operators see it.</summary>
internal sealed record MemberInfo(
    string Address,
    string? Name,
    string Role,
    string Status,
    bool Reachable,
    int Threads,
    double YearsPerSecond = 0
);

/// <summary>Answered with an array of <see cref="MemberInfo"/>.</summary>
internal sealed record GetMembers;

/// <summary>Sends a worker away for good, at once or by letting it leave.</summary>
internal sealed record Dismiss(string Address, bool AtOnce);

/// <summary>
/// Decides who belongs to the cluster: it admits workers of its own version, and downs those that stay unreachable.
/// </summary>
internal sealed class GateActor : ReceiveActor, IWithTimers
{
    // A node that was only frozen for a moment calls all others unreachable, and takes it back within this time.
    private static readonly TimeSpan StableAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ForgetAfter = TimeSpan.FromMinutes(1);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly string _incarnation = Guid.NewGuid().ToString("N");
    private readonly Dictionary<Address, Greeting> _greeted = [];
    private readonly HashSet<string> _dismissed = [];
    private readonly HashSet<Address> _workers = [];
    private readonly IActorRef _coordinator;
    private readonly ILogger _log;
    private int _mostWorkers;

    private sealed record StillUnreachable(Address Address);

    private sealed record Silent(Address Address);

    public GateActor(IActorRef coordinator, ILogger log)
    {
        _coordinator = coordinator;
        _log = log;
        Receive<string>(text => Sender.Tell(Answer(Greeting.Parse(text), Sender.Path.Address)));
        Receive<ClusterEvent.MemberUp>(up => up.Member.Address != _cluster.SelfAddress, up => Admit(up.Member.Address));
        Receive<ClusterEvent.MemberRemoved>(removed => Forget(removed.Member.Address));
        Receive<ClusterEvent.UnreachableMember>(lost =>
            Timers.StartSingleTimer(lost.Member.Address, new StillUnreachable(lost.Member.Address), StableAfter)
        );
        Receive<ClusterEvent.ReachableMember>(found => Timers.Cancel(found.Member.Address));
        Receive<StillUnreachable>(lost => lost.Address != _cluster.SelfAddress, lost => _cluster.Down(lost.Address));
        Receive<Silent>(silent => !_workers.Contains(silent.Address), silent => _greeted.Remove(silent.Address));
        Receive<GetMembers>(_ => Sender.Tell(_cluster.State.Members.Select(Describe).ToArray()));
        Receive<Dismiss>(SendAway);
        Receive<ClusterEvent.IClusterDomainEvent>(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(IActorRef coordinator, ILogger log) =>
        Akka.Actor.Props.Create(() => new GateActor(coordinator, log));

    protected override void PreStart() =>
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.IReachabilityEvent)
        );

    private static string Short(Address address) => $"{address.Host}:{address.Port}";

    private string Answer(Greeting? greeting, Address from)
    {
        if (greeting?.Version != EngineVersion.Full)
        {
            var reason =
                $"the worker is DistRel {greeting?.Version ?? "of an unknown version"} "
                + $"and the coordinator is {EngineVersion.Full}; "
                + "results could differ, so all nodes must run the same version";
            _log.WorkerRefused(Short(from), reason);
            return $"{Greeting.Refused}\n{reason}";
        }

        _greeted[from] = greeting;
        Timers.StartSingleTimer(new Silent(from), new Silent(from), ForgetAfter);
        // The coordinator actor forgets the count if it restarts.
        CountEntities();
        return _dismissed.Contains(greeting.Node)
            ? $"{Greeting.Dismissed}\nan operator removed this worker"
            : $"{(_workers.Contains(from) ? Greeting.Member : Greeting.Welcome)}\n{_incarnation}";
    }

    private void Admit(Address address)
    {
        if (!_greeted.TryGetValue(address, out var greeting))
        {
            _cluster.Down(address);
            return;
        }

        _workers.Add(address);
        var shown = Short(address);
        _log.WorkerJoined(greeting.Node, shown, greeting.Threads);
        CountEntities();
    }

    private void Forget(Address address)
    {
        Timers.Cancel(address);
        if (_workers.Remove(address))
            _log.WorkerGone(_greeted[address].Node);
        CountEntities();
    }

    // Shards outlive their nodes, so the count never falls: a worker could otherwise be left with one that nobody
    // polls.
    private void CountEntities()
    {
        _mostWorkers = Math.Max(_mostWorkers, _workers.Count);
        _coordinator.Tell(new UseEntities(_workers.Count == 0 ? 0 : _mostWorkers));
    }

    private void SendAway(Dismiss dismiss)
    {
        foreach (var address in _workers.Where(address => Short(address) == dismiss.Address))
        {
            _dismissed.Add(_greeted[address].Node);
            if (dismiss.AtOnce)
                _cluster.Down(address);
        }
    }

    private MemberInfo Describe(Member member) =>
        new(
            Short(member.Address),
            _greeted.GetValueOrDefault(member.Address)?.Node,
            member.Roles.FirstOrDefault() ?? "",
            member.Status.ToString().ToLowerInvariant(),
            !_cluster.State.Unreachable.Contains(member),
            _greeted.GetValueOrDefault(member.Address)?.Threads ?? 0
        );
}
