using DistRel.Engine.Model;
using DistRel.Engine.Rules;

namespace DistRel.Tests.Plain;

/// <summary>
/// The failure rules by brute force: sets of named nodes, searched afresh for every question. It knows no capacities.
/// </summary>
internal sealed class PlainRules
{
    private const string Root = "(root)";

    private readonly Study _study;
    private readonly List<Link> _links = [];

    internal sealed record Link(string From, string To, Element Element)
    {
        public Device Device => (Element as Component)?.Device;
        public bool IsTie => Device?.NormallyOpen ?? false;
        public bool OneWay => Element is Source or Component { OneWay: true };
    }

    /// <summary>
    /// Nodes that are out of use, elements that are open, ties that are closed, and loads with no supply.
    /// </summary>
    internal sealed record State(HashSet<string> Dark, HashSet<string> Open, HashSet<string> Closed, HashSet<Load> Out)
    {
        public HashSet<Generator> Running { get; init; } = [];

        public static State Intact => new([], [], [], []);
    }

    /// <summary>
    /// When each interrupted load is back, if before the repair; and the state until then, if there is a repair.
    /// </summary>
    internal sealed record Course(
        Dictionary<Load, (double Hours, int Operations)> Back,
        HashSet<Load> Waiting,
        State Final
    );

    internal delegate bool Chance(string subject, Duty duty, double probability);

    public PlainRules(Study study)
    {
        _study = study;
        _links.AddRange(study.Sources.Select(source => new Link(Root, source.Node, source)));
        foreach (var component in study.Components)
        {
            var from = component.FromDevice is null ? component.From : $"({component.Id} from)";
            var to = component.ToDevice is null ? component.To : $"({component.Id} to)";
            Link[] links =
            [
                new(component.From, from, component.FromDevice),
                new(from, to, component),
                new(to, component.To, component.ToDevice),
            ];
            _links.AddRange(links.Where(link => link.Element is not null));
        }
    }

    public IEnumerable<Element> Elements => _links.Select(link => link.Element).Concat(_study.Generators);

    public Course Respond(State state, Element element, FaultKind kind, Chance works, bool? needsRepair = null)
    {
        var link = _links.Find(l => l.Element == element);
        if (kind == FaultKind.Temporary && needsRepair != true)
        {
            var tripped = Trip(state, link, l => l.Device?.Reclose.Count > 0, works);
            if (!tripped.TrueForAll(l => l.Device?.FuseSaving ?? false))
                tripped = Trip(state, link, IsProtective, works);
            if (Clearing(tripped, element, works, needsRepair == false) is var (hours, operations))
            {
                var course = Restore(state, element, kind, tripped, hours, works);
                foreach (var load in hours > 0 ? course.Waiting : [])
                    course.Back[load] = (hours, operations);
                return new Course(course.Back, [], null);
            }
        }

        var opened = kind is FaultKind.Active or FaultKind.Temporary ? Trip(state, link, IsProtective, works) : [];
        var lasting = Restore(state, element, kind, opened, element.Failure.Repair.Mean, works);
        var reclosers = opened.Count > 0 ? Trip(state, link, l => l.Device?.Reclose.Count > 0, works) : [];
        if (reclosers.Count == 0 || !reclosers.TrueForAll(l => l.Device?.FuseSaving ?? false))
            return lasting;
        var shots = reclosers[0].Device.Reclose;
        var deadTime = shots.Max(shot => shot.DeadTime.Mean);
        var blinks = Restore(state, element, kind, reclosers, deadTime, works);
        foreach (var load in blinks.Waiting.Concat(blinks.Back.Keys).Except(lasting.Waiting))
            lasting.Back.TryAdd(load, blinks.Back.GetValueOrDefault(load, (deadTime, shots.Count)));
        return lasting;
    }

    public State Together(List<State> outages, Chance works)
    {
        if (outages.Count < 2)
            return outages.FirstOrDefault() ?? State.Intact;
        var joint = Supply(
            new State([.. outages.SelectMany(o => o.Dark)], [.. outages.SelectMany(o => o.Open)], [], []),
            _ => true,
            double.MaxValue,
            works
        );
        return joint with { Out = [.. joint.Out, .. outages.SelectMany(outage => outage.Out)] };
    }

    private static bool IsProtective(Link link) => link.Element is Component { IsProtective: true };

    private static bool Conducts(State state, Link link) =>
        !state.Open.Contains(link.Element.Id) && (!link.IsTie || state.Closed.Contains(link.Element.Id));

    private double Switching(Element element) => (element.Failure.Switching ?? _study.Settings.Switching).Mean;

    private (double Hours, int Operations)? Clearing(List<Link> tripped, Element element, Chance works, bool mustClear)
    {
        var manual = tripped.FindAll(link => !(link.Device?.Reclose.Count > 0));
        if (tripped.Count == 0 || manual.Count > 0)
            return (
                manual
                    .Select(link => link.Device?.OperatingTime?.Mean ?? Switching(element))
                    .DefaultIfEmpty(Switching(element))
                    .Max(),
                1
            );
        var shots = tripped[0].Device.Reclose;
        for (var k = 1; k <= shots.Count; k++)
        {
            if (
                works($"shot {k}", Duty.Clear, shots[k - 1].Clears / (1 - shots.Take(k - 1).Sum(shot => shot.Clears)))
                || (mustClear && k == shots.Count)
            )
                return (shots.Take(k).Max(shot => shot.DeadTime.Mean), k);
        }

        return null;
    }

    private List<Link> Trip(State state, Link fault, Func<Link, bool> responds, Chance works)
    {
        var stuck = new HashSet<Link>();
        while (true)
        {
            var faulted = Flood(state, fault, link => responds(link) && !stuck.Contains(link));
            var lit = Spread(
                [Root],
                node => !state.Dark.Contains(node) && !faulted.Contains(node),
                (link, _) => Conducts(state, link)
            );
            var feeding = _links.FindAll(link =>
                Conducts(state, link)
                && (
                    (lit.Contains(link.From) && faulted.Contains(link.To))
                    || (lit.Contains(link.To) && faulted.Contains(link.From))
                )
            );
            var failed = feeding.FindAll(link =>
                !works(link.Element.Id, Duty.Trip, link.Device?.SuccessProbability ?? 1)
            );
            if (failed.Count == 0)
                return feeding;
            stuck.UnionWith(failed);
        }
    }

    private Course Restore(State state, Element element, FaultKind kind, List<Link> tripped, double until, Chance works)
    {
        var link = _links.Find(l => l.Element == element);
        var times = _links
            .Select(l => l.Device?.OperatingTime?.Mean ?? 0)
            .Concat(_study.Generators.Select(g => g.Start.Mean))
            .Append(Switching(element));
        var back = new Dictionary<Load, (double, int)>();
        HashSet<Load> waiting = null;
        State final = null;
        foreach (
            var time in kind == FaultKind.Maintenance
                ? [double.MaxValue]
                : times.Where(t => t < until).Append(0).Distinct().Order().ToArray()
        )
        {
            bool Workable(Link l) =>
                l.Device is not null && (l.Device.OperatingTime?.Mean ?? Switching(element)) <= time;
            var faulted =
                kind is FaultKind.Active or FaultKind.Temporary
                    ? state with
                    {
                        Dark = [.. state.Dark, .. Flood(state, link, l => Workable(l) || tripped.Contains(l))],
                    }
                : element is Component { Kind: ComponentKind.Bus } bus ? state with { Dark = [.. state.Dark, bus.From] }
                : state with { Open = [.. state.Open, element.Id] };
            var now = Supply(faulted, Workable, time, works);
            waiting ??= [.. now.Out.Except(state.Out)];
            foreach (var load in waiting.Except(now.Out))
                back[load] = (time, 1);
            waiting.IntersectWith(now.Out);
            final =
                final is null || now.Out.IsSubsetOf(final.Out)
                    ? now
                    : now with
                    {
                        Dark = [.. now.Dark.Intersect(final.Dark)],
                        Out = [.. now.Out.Intersect(final.Out)],
                        Running = [.. now.Running, .. final.Running],
                        Closed = [.. now.Closed, .. final.Closed],
                    };
        }

        return new Course(back, waiting, final);
    }

    private State Supply(State state, Func<Link, bool> workable, double time, Chance works)
    {
        state = state with { Closed = [.. state.Closed] };
        var ties = _links
            .Where(link => link.IsTie && workable(link))
            .OrderBy(link => link.Device.OperatingTime?.Mean ?? double.MaxValue)
            .ToList();
        var lit = Reach(state, Root);
        bool Joins(string from, string to) => lit.Contains(from) && !lit.Contains(to) && !state.Dark.Contains(to);
        while (
            ties.Find(tie =>
                !state.Open.Contains(tie.Element.Id)
                && (Joins(tie.From, tie.To) || (!tie.OneWay && Joins(tie.To, tie.From)))
                && works(tie.Element.Id, Duty.Close, tie.Device.SuccessProbability)
            )
                is { } next
        )
        {
            state.Closed.Add(next.Element.Id);
            lit = Reach(state, Root);
        }

        // A tie that brings supply to no load is left open.
        var fromSources = _study.Loads.Count(load => lit.Contains(load.Node));
        var needed = state with { Closed = [.. state.Closed] };
        foreach (var tie in state.Closed.Reverse())
        {
            needed.Closed.Remove(tie);
            if (
                Reach(needed, Root) is var without
                && _study.Loads.Count(load => without.Contains(load.Node)) < fromSources
            )
                needed.Closed.Add(tie);
        }

        var ready = _study.Generators.Where(g =>
            (g.Start.Mean <= time || state.Running.Contains(g)) && !state.Open.Contains(g.Id)
        );
        var usable = _links.Where(link =>
            !state.Open.Contains(link.Element.Id) && (Conducts(state, link) || workable(link))
        );
        var islands = new PlainIslands(
            _study,
            [.. usable],
            [.. state.Dark, .. lit],
            [.. ready],
            link => Conducts(state, link),
            works
        );
        lit.UnionWith(islands.Nodes);
        return state with
        {
            Dark = [.. _links.SelectMany(link => new[] { link.From, link.To }).Except(lit)],
            Closed = [.. needed.Closed, .. islands.Ties],
            Out = [.. _study.Loads.Where(load => !lit.Contains(load.Node))],
            Running = islands.Running,
        };
    }

    private HashSet<string> Flood(State state, Link fault, Func<Link, bool> stops) =>
        Spread(
            [fault.From, fault.To],
            node => node != Root && !state.Dark.Contains(node),
            (link, _) => Conducts(state, link) && !stops(link)
        );

    private HashSet<string> Reach(State state, string start) =>
        Spread(
            [start],
            node => !state.Dark.Contains(node),
            (link, forward) => Conducts(state, link) && (forward || !link.OneWay)
        );

    private HashSet<string> Spread(string[] start, Func<string, bool> enters, Func<Link, bool, bool> crosses)
    {
        var found = start.Where(enters).ToHashSet();
        var count = -1;
        while (count != found.Count)
        {
            count = found.Count;
            foreach (var link in _links)
            {
                if (found.Contains(link.From) && !found.Contains(link.To) && enters(link.To) && crosses(link, true))
                    found.Add(link.To);
                if (found.Contains(link.To) && !found.Contains(link.From) && enters(link.From) && crosses(link, false))
                    found.Add(link.From);
            }
        }

        return found;
    }
}
