using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Optimization.Search;

/// <summary>A choice that gives one component a device or other failure data.</summary>
/// <param name="Device">The new device, which may be the component itself; null if there is none.</param>
/// <param name="HarmFactor">About what it multiplies the harm of the component's own failures by.</param>
internal sealed record Upgrade(int Choice, int Option, Component Component, Component? Device, double HarmFactor)
{
    /// <summary>Null for a choice of any other kind, which only trying can judge.</summary>
    public static Upgrade? Of(PlanningProblem problem, int number)
    {
        var choice = problem.Choices[number];
        if (choice.IsWide || choice.Change.Count != 1 || !PlanChanges.KeepsConnections(problem.Today, choice.Change))
            return null;
        var (place, changed) = choice.Change.Components.Replaced.Single();
        var (old, now) = (problem.Today.Components[place], changed!);
        bool Sets(string field) => Array.Exists(choice.Sets, path => path.Field == field);
        var device =
            Sets("from_device") ? now.FromDevice
            : Sets("to_device") ? now.ToDevice
            : now.Device is null ? null
            : now;
        double Weight(FailureData data) =>
            problem.Goal.Index switch
            {
                "maifi" => data.TemporaryRate + data.ActiveRate,
                "saifi" => data.ActiveRate + data.PassiveRate,
                _ => (data.ActiveRate + data.PassiveRate) * (data.Repair?.Mean ?? 0),
            };
        var factor = Weight(old.Failure) > 0 ? Weight(now.Failure) / Weight(old.Failure) : 1;
        var isKnown = (device is not null || factor != 1) && !PlanChanges.IsOpen(now) && now.From != now.To;
        return isKnown ? new Upgrade(number, choice.Option, now, device, factor) : null;
    }
}

/// <summary>
/// Estimates what each of thousands of upgrades would gain, in about the time that analysing one takes. It reads the
/// effects that the failure rules gave for a plan, and looks only at the places that each failure reaches. The
/// estimates decide which plans are analysed next, and are never reported.
/// </summary>
internal sealed class GainEstimates
{
    private const int KeptOfEachOption = 40;
    private const int KeptOfEachSection = 4;

    // Beyond its reach a tie may still pick up a part of the load, taken to be this share.
    private const double BeyondReach = 0.02;

    private readonly Grid _grid;
    private readonly HarmScale _scale;
    private readonly TieReach _reach;
    private readonly List<Site>?[] _sitesAt;

    // For the failures in hand, their rate below each node that they reach, and on the branch into it.
    private readonly double[] _rateBelow;
    private readonly double[] _rateInto;
    private readonly List<int> _reached = [];
    private readonly int[] _lastTransfer;
    private int _transfers;

    /// <summary>Some loads that a failure interrupts for one length of time.</summary>
    /// <param name="Share">Its probability, times the factor of its level of load.</param>
    private sealed record Interruption(RangeSet Loads, double Hours, double[] Severity, double Share);

    /// <param name="IsAtFarEnd">The branch's own failures are then above the device.</param>
    private sealed record Site(Upgrade Upgrade, int Node, bool IsAtFarEnd)
    {
        /// <summary>From keeping failures away from other loads, and from failing less.</summary>
        public double Gain { get; set; }

        /// <summary>From feeding the loads below it another way, which limits may not allow.</summary>
        public double TransferGain { get; set; }
    }

    private GainEstimates(CompiledStudy study, HarmScale scale, ILookup<string, Upgrade> upgrades, TieReach reach)
    {
        _grid = study.Grid;
        _scale = scale;
        _reach = reach;
        _sitesAt = new List<Site>?[_grid.NodeCount];
        _rateBelow = new double[_grid.NodeCount];
        _rateInto = new double[_grid.NodeCount];
        _lastTransfer = new int[_grid.NodeCount];
        foreach (var (number, edge) in _grid.Edges.Index())
        {
            var node = LowerEndOf(number);
            foreach (var upgrade in upgrades[edge.Element.Id])
            {
                var nearEnd = edge.To == node ? upgrade.Component.FromDevice : upgrade.Component.ToDevice;
                (_sitesAt[node] ??= []).Add(new Site(upgrade, node, !ReferenceEquals(upgrade.Device, nearEnd)));
            }
        }

        var table = study.EffectTable;
        var modes = table
            .Modes.Index()
            .Where(mode => mode.Item.Kind != FaultKind.Maintenance && mode.Item.Element < _grid.Edges.Length);
        foreach (var same in modes.GroupBy(mode => (table.Effects[mode.Index], mode.Item.Downtime), mode => mode.Item))
            Add([.. same], same.Key.Item1);
    }

    /// <summary>The most promising choices, from several sections of the network, each with its gain.</summary>
    /// <param name="upgrades">By their component's id.</param>
    public static IEnumerable<(int Choice, double Gain)> Best(
        CompiledStudy study,
        HarmScale scale,
        ILookup<string, Upgrade> upgrades,
        TieReach reach
    )
    {
        var sites = new GainEstimates(study, scale, upgrades, reach)._sitesAt.SelectMany(all => all ?? []).ToList();
        var sections = study.Grid.Zones(Boundary.AllDevices).Top;
        IEnumerable<Site> BestBy(IEnumerable<Site> ofOption, Func<Site, double> gain)
        {
            var taken = new Dictionary<int, int>();
            bool HasRoom(Site site) =>
                (taken[sections[site.Node]] = taken.GetValueOrDefault(sections[site.Node]) + 1) <= KeptOfEachSection;
            var inOrder = ofOption.Where(site => gain(site) > 0).OrderByDescending(gain).ToList();
            return inOrder.Take(KeptOfEachOption / 4).Union(inOrder.Where(HasRoom).Take(KeptOfEachOption));
        }

        return sites
            .GroupBy(site => site.Upgrade.Option)
            .SelectMany(all => BestBy(all, site => site.Gain + site.TransferGain).Union(BestBy(all, site => site.Gain)))
            .Select(site => (site.Upgrade.Choice, site.Gain + site.TransferGain));
    }

    private int LowerEndOf(int edge) => _grid.ChildOf(edge) is >= 0 and var child ? child : _grid.Edges[edge].To;

    // Failures that share their effects.
    private void Add(FailureMode[] modes, Effect[] effects)
    {
        var kind = modes[0];
        var interruptions = InterruptionsOf(kind, effects);
        var harm = interruptions.Sum(each => each.Share * _scale.Below(0, each.Loads, each.Severity));
        if (harm == 0)
            return;

        // A device above all the interrupted loads changes nothing, unless it recloses for a fuse.
        var all = interruptions.Aggregate(RangeSet.Empty, (loads, each) => loads | each.Loads);
        bool HoldsAll(int node) =>
            _grid.LoadsAt.First(node) <= all[0].From
            && all[all.RangeCount - 1].To <= _grid.LoadsAt.First(_grid.End[node]);
        var rate = 0.0;
        foreach (var mode in modes)
        {
            var own = mode.MeanRate(_grid.Study.Weather);
            var node = LowerEndOf(mode.Element);
            rate += own;
            _rateInto[node] += _grid.ChildOf(mode.Element) == node ? own : 0;
            foreach (var site in _sitesAt[node] ?? [])
                site.Gain += own * harm * (1 - site.Upgrade.HarmFactor);
            for (; node > 0; node = _grid.Parent[node])
            {
                if (_rateBelow[node] == 0)
                    _reached.Add(node);
                _rateBelow[node] += own;
                if (kind.Kind != FaultKind.Temporary && HoldsAll(node))
                    break;
            }
        }

        if (FailureRules.IsShortCircuit(kind))
        {
            _reached.ForEach(node => AddShielding(node, kind, interruptions, harm));
            AddTransfers(
                kind,
                interruptions,
                rate,
                effects.MaxBy(effect => effect.Probability)!.Response.Final,
                HoldsAll
            );
        }

        foreach (var node in _reached)
            _rateBelow[node] = _rateInto[node] = 0;
        _reached.Clear();
    }

    private List<Interruption> InterruptionsOf(FailureMode mode, Effect[] effects)
    {
        var found = new List<Interruption>();
        foreach (var (probability, level, _, response, _) in effects)
        {
            var share = probability * _scale.AtLevel(level);
            foreach (var (time, loads, operations) in response.Stages)
                found.Add(new Interruption(loads, time.Mean, _scale.Until(time, operations), share));
            if (!response.Waiting.IsEmpty)
                found.Add(new Interruption(response.Waiting, mode.Downtime.Mean, _scale.UntilRepair(mode), share));
        }

        return found;
    }

    private double RateBelow(Site site) => _rateBelow[site.Node] - (site.IsAtFarEnd ? _rateInto[site.Node] : 0);

    // A device above the failure spares the loads that are not below it, or brings them back sooner.
    private void AddShielding(int node, FailureMode kind, List<Interruption> interruptions, double harm)
    {
        foreach (var site in _sitesAt[node] ?? [])
        {
            if (site.Upgrade.Device is not { Device: { } device } component)
                continue;
            double Outside(Interruption each, double[] severity) =>
                each.Share * (_scale.Below(0, each.Loads, severity) - _scale.Below(node, each.Loads, severity));
            var gain = 0.0;
            var time = device.OperatingTime ?? kind.Switching;
            foreach (var each in interruptions)
            {
                if (component.IsProtective)
                    gain += device.SuccessProbability * Outside(each, each.Severity);
                else if (time.Mean < each.Hours)
                    gain += Outside(each, each.Severity) - Outside(each, _scale.Until(time));
            }

            if (kind.Kind == FaultKind.Temporary && device.Reclose is [var shot, ..])
            {
                var clears = device.Reclose.Sum(each => each.Clears);
                gain += clears * (harm - gain - _scale.Below(node, _scale.Until(shot.DeadTime)));
            }

            site.Gain += RateBelow(site) * gain;
        }
    }

    // A device below the failure lets a tie or a generator beyond it pick up the loads there.
    private void AddTransfers(
        FailureMode kind,
        List<Interruption> interruptions,
        double rate,
        SwitchingState? final,
        Func<int, bool> holdsAll
    )
    {
        if (final is null)
            return;
        _transfers++;
        bool IsDark(int node) => final.Deenergized.Over(_grid, node).Deenergized;
        void Climb(int from, TimeDistribution soonest, bool isByTie)
        {
            for (
                var node = from;
                node > 0 && IsDark(node) && _lastTransfer[node] != _transfers;
                node = _grid.Parent[node]
            )
            {
                _lastTransfer[node] = _transfers;
                var isReached =
                    !isByTie
                    || _grid.ParentEdge[node] < 0
                    || _reach.Reaches(_grid.Edges[_grid.ParentEdge[node]].Element);
                var share = isReached ? 1 : BeyondReach;
                foreach (var site in _sitesAt[node] ?? [])
                    site.TransferGain +=
                        share * (rate - RateBelow(site)) * TransferGainOf(site, kind, interruptions, soonest);
                if (holdsAll(node) && _rateBelow[node] >= rate * (1 - 1e-9))
                    break;
            }
        }

        foreach (var (node, chord) in _grid.ChordEnds.All)
        {
            var edge = _grid.Edges[chord];
            if (!IsDark(edge.Across(node)))
                Climb(
                    node,
                    edge.IsTie ? edge.Device!.OperatingTime ?? kind.Switching : TimeDistribution.Fixed(0),
                    edge.IsTie
                );
        }

        foreach (var (number, generator) in _grid.Study.Generators.Index())
            Climb(_grid.GeneratorNodes[number], generator.Start, isByTie: false);
    }

    private double TransferGainOf(
        Site site,
        FailureMode kind,
        List<Interruption> interruptions,
        TimeDistribution soonest
    )
    {
        if (site.Upgrade.Device?.Device is not { } device)
            return 0;
        var time = device.OperatingTime ?? kind.Switching;
        time = time.Mean > soonest.Mean ? time : soonest;
        var gain = 0.0;
        foreach (var (loads, hours, severity, share) in interruptions)
        {
            if (time.Mean < hours)
                gain +=
                    share
                    * (_scale.Below(site.Node, loads, severity) - _scale.Below(site.Node, loads, _scale.Until(time)));
        }

        return gain;
    }
}
