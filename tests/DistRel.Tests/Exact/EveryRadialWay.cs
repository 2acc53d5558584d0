using System.Numerics;
using DistRel.Engine.Model;

namespace DistRel.Tests.Exact;

/// <summary>
/// Tries every setting of the devices around a fault, with a power flow in volts and ohms of its own. It is for
/// radial studies whose devices are all components, and shares no code with the engine.
/// </summary>
internal sealed class EveryRadialWay
{
    private readonly Study _study;
    private readonly Source _source;
    private readonly Dictionary<string, Fed> _normal;

    public EveryRadialWay(Study study)
    {
        _study = study;
        _source = study.Sources.Single();
        _normal = Tree(study.Components.Where(IsNormallyClosed)).ToDictionary(fed => fed.Node);
        Solve([.. _normal.Values]);
    }

    /// <summary>A node, and the branch that feeds it.</summary>
    private sealed record Fed(string Node, Component Branch, Fed Parent, Phases Phases, double Kv)
    {
        public Complex Volts { get; set; } = 1000 * Kv / Math.Sqrt(3);
        public Complex Amps { get; set; }
        public double MostAmps { get; set; }
        public double Pu => Volts.Magnitude * Math.Sqrt(3) / (1000 * Kv);
    }

    /// <summary>Each set of loads that can be supplied within the limits, with some devices workable.</summary>
    public List<HashSet<Load>> Supplied(Component faulted, Func<Component, bool> isWorkable)
    {
        // The breaker above the fault has tripped, whether it can be worked or not.
        bool Isolates(Component each) =>
            each.Device is not null && (isWorkable(each) || each.Kind == ComponentKind.Breaker);
        var closed = _study.Components.Where(IsNormallyClosed).ToList();
        var dead = new HashSet<string> { faulted.From, faulted.To };
        while (closed.Find(each => !Isolates(each) && dead.Contains(each.From) != dead.Contains(each.To)) is { } next)
            dead.UnionWith([next.From, next.To]);
        var sound = _study.Components.Where(each => !dead.Contains(each.From) && !dead.Contains(each.To)).ToList();
        var lit = Tree(sound.Where(IsNormallyClosed)).Select(fed => fed.Node).ToHashSet();
        var free = sound.FindAll(each =>
            each.Device is not null && isWorkable(each) && !(lit.Contains(each.From) && lit.Contains(each.To))
        );

        var ways = new List<HashSet<Load>>();
        for (var setting = 0; setting < 1 << free.Count; setting++)
        {
            var chosen = free.Where((_, i) => (setting >> i & 1) == 1).ToList();
            if (chosen.Count > 0 && !chosen.Exists(each => lit.Contains(each.From) || lit.Contains(each.To)))
                continue;
            var branches = sound.Where(IsNormallyClosed).Except(free).Concat(chosen).ToList();
            var tree = Tree(branches);
            var nodes = tree.Select(fed => fed.Node).ToHashSet();
            var isRadial = branches.Count(each => nodes.Contains(each.From)) == tree.Count - 1;
            if (
                isRadial
                && chosen.TrueForAll(each => nodes.Contains(each.From))
                && (chosen.Count == 0 || Fits(tree, lit, sound))
            )
                ways.Add([.. tree.SelectMany(LoadsOf)]);
        }

        return ways;
    }

    private static bool IsNormallyClosed(Component component) => component.Device?.NormallyOpen != true;

    private IEnumerable<Load> LoadsOf(Fed fed) =>
        _study.Loads.Where(load => load.Node == fed.Node && fed.Phases.HasFlag(load.Phases ?? Phases.ABC));

    private List<Fed> Tree(IEnumerable<Component> branches)
    {
        var at = branches
            .SelectMany(each => new[] { (each.From, each), (each.To, each) })
            .ToLookup(end => end.Item1, end => end.each);
        List<Fed> tree = [new(_source.Node, null, null, Phases.ABC, _source.VoltageKv.Value)];
        var seen = new HashSet<string> { _source.Node };
        for (var i = 0; i < tree.Count; i++)
        {
            foreach (var branch in at[tree[i].Node])
            {
                var beyond = branch.From == tree[i].Node ? branch.To : branch.From;
                if (seen.Add(beyond))
                    tree.Add(
                        new Fed(
                            beyond,
                            branch,
                            tree[i],
                            tree[i].Phases & branch.Phases,
                            branch.Electrical.ToKv ?? tree[i].Kv
                        )
                    );
            }
        }

        return tree;
    }

    private bool Fits(List<Fed> tree, HashSet<string> lit, List<Component> sound)
    {
        var kw = tree.ToDictionary(fed => fed.Node, fed => LoadsOf(fed).Sum(load => load.AverageKw));
        foreach (var fed in tree.Skip(1).Reverse())
        {
            var need =
                kw[fed.Node] - _study.Generators.Where(unit => unit.Node == fed.Node).Sum(unit => unit.CapacityKw);
            if (need > fed.Branch.CapacityKw)
                return false;
            kw[fed.Parent.Node] += Math.Max(need, -fed.Branch.CapacityKw);
        }

        if (!_study.Settings.UsesPowerFlow)
            return true;
        // A limit that is broken in the normal state, or before any tie closes, may be made no worse.
        var before = Tree(sound.Where(IsNormallyClosed).Where(each => lit.Contains(each.From)));
        Solve(before);
        var known = before.Concat(_normal.Values).ToList();
        bool Keeps(Fed fed) =>
            fed.Pu
                >= known
                    .Where(each => each.Node == fed.Node)
                    .Select(each => each.Pu)
                    .Append(_study.Settings.MinVoltagePu)
                    .Min() - 1e-7
            && fed.MostAmps
                <= known
                    .Where(each => each.Branch == fed.Branch)
                    .Select(each => each.MostAmps)
                    .Append(fed.Branch.Electrical.RatingAmps ?? 1e9)
                    .Max() * (1 + 1e-7);
        return Solve(tree) && tree.Skip(1).All(Keeps);
    }

    private bool Solve(List<Fed> tree)
    {
        var voltAmps = tree.ConvertAll(fed =>
            LoadsOf(fed).Aggregate(Complex.Zero, (sum, load) => sum + new Complex(load.AverageKw, load.AverageKvar))
            * 1000
            / 3
        );
        var siemens = tree.ConvertAll(fed =>
            _study.Capacitors.Where(each => each.Node == fed.Node).Sum(each => each.Kvar) / (1000 * fed.Kv * fed.Kv)
        );
        static double Turns(Fed fed) => fed.Branch.Electrical.Tap * fed.Kv / fed.Parent.Kv;
        for (var sweep = 0; sweep < 100; sweep++)
        {
            foreach (var (i, fed) in tree.Index())
                fed.Amps = Complex.Conjugate(voltAmps[i] / fed.Volts) + new Complex(0, siemens[i]) * fed.Volts;
            foreach (var fed in tree.Skip(1).Reverse())
            {
                var half = new Complex(0, fed.Branch.Electrical.BMicrosiemens / 2e6);
                var leaving = fed.Amps;
                fed.Amps += half * fed.Volts;
                var entering = fed.Amps + half * fed.Parent.Volts;
                fed.MostAmps = Math.Max(leaving.Magnitude, entering.Magnitude);
                fed.Parent.Amps += entering * Turns(fed);
            }

            var change = 0.0;
            foreach (var fed in tree.Skip(1))
            {
                var data = fed.Branch.Electrical;
                var volts = fed.Parent.Volts * Turns(fed) - new Complex(data.ROhm, data.XOhm) * fed.Amps;
                change = Math.Max(change, (volts - fed.Volts).Magnitude);
                fed.Volts = volts;
            }

            if (change < 1e-6)
                return true;
        }

        return false;
    }
}
