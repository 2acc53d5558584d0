using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;
using DistRel.Engine.Results;

namespace DistRel.Engine.Reporting;

/// <summary>Warnings of electrical data that is allowed, but is far more often in the wrong unit than true.</summary>
internal sealed class FlowChecks
{
    private const int MostOfAKind = 5;

    // Real conductors have from 0.07 to 12 Ω, and up to 400 µS, for each km.
    private const double MostOhmsPerKm = 30;
    private const double LeastOhmsPerKm = 0.001;
    private const double LeastTypicalOhmsPerKm = 0.02;
    private const double MostMicrosiemensPerKm = 1500;

    // Shorter lines often stand for switches and links, with made-up values.
    private const double LeastKm = 0.02;

    private const double MostDrop = 0.25;
    private const double MostLoading = 10;

    // Grids of this voltage are not built for so little.
    private const double HighKv = 200;
    private const double LittleKva = 2000;

    private readonly Grid _grid;
    private readonly Branch[] _branches;

    // By edge, the load that it feeds, without losses; 0 for one on no normal path.
    private readonly Complex[] _kva;

    private FlowChecks(Grid grid)
    {
        _grid = grid;
        _branches = Branches.Of(grid).All;
        _kva = new Complex[grid.Edges.Length];
        var below = new Complex[grid.NodeCount];
        foreach (var (load, (node, _)) in grid.LoadsAt.All.Index())
            below[node] += new Complex(grid.Loads[load].AverageKw, grid.Loads[load].AverageKvar);
        for (var node = grid.SuppliedCount - 1; node > 0; node--)
        {
            below[grid.Parent[node]] += below[node];
            _kva[grid.ParentEdge[node]] = below[node];
        }
    }

    /// <exception cref="StudyException">A voltage is missing, or a branch joins two different ones.</exception>
    public static List<Problem> Of(Grid grid) => new FlowChecks(grid).Warnings();

    /// <summary>The error for a normal state whose flow does not converge, with what may have caused it.</summary>
    public static StudyException NoSolution(Grid grid)
    {
        var checks = new FlowChecks(grid);
        var weakest = Enumerable.Range(0, grid.Edges.Length).MaxBy(checks.Drop);
        var element = grid.Edges[weakest].Element;
        var message =
            "the power flow does not converge, so the network cannot carry its load even while nothing has failed. "
            + $"The voltage drops most in '{Problem.Shorten(element.Id)}'. "
            + "Check that voltages are in kV, impedances in ohms and loads in kW";
        return new StudyException([.. checks.Warnings(), new Problem(element.Place, message)]);
    }

    private static double OhmsOf(Element element) => double.Hypot(element.Electrical.ROhm, element.Electrical.XOhm);

    private static double OhmsPerKm(Component line) => OhmsOf(line) / line.LengthKm;

    private static Problem Warning(Element element, string message) =>
        new(element.Place, $"{element.Cause} '{Problem.Shorten(element.Id)}' {message}", IsWarning: true);

    // The kind of a doubt is its question.
    private static IEnumerable<Problem> FirstFew(IGrouping<string, (Element Element, string Fact)> kind)
    {
        var others = kind.Count() - MostOfAKind;
        foreach (var (i, (element, fact)) in kind.Take(MostOfAKind).Index())
        {
            var more = others > 0 && i == MostOfAKind - 1 ? $" The same goes for {others:N0} more." : "";
            yield return Warning(element, $"{fact}. {kind.Key}{more}");
        }
    }

    private static (string Fact, string Question)? DoubtOfLine(Component line)
    {
        var ohms = $"has {Figures.Of(OhmsPerKm(line), 3)} Ω for each km";
        var microsiemens = line.Electrical.BMicrosiemens / line.LengthKm;
        if (OhmsPerKm(line) > MostOhmsPerKm)
            return ($"{ohms}, far more than any conductor", "Is its impedance in the wrong unit, such as milliohms?");
        if (OhmsPerKm(line) is > 0 and < LeastOhmsPerKm)
            return ($"{ohms}, far less than any conductor", "Is its impedance in per unit, or for each metre?");
        return microsiemens > MostMicrosiemensPerKm
            ? (
                $"has {Figures.Of(microsiemens, 3)} µS for each km, far more than any cable",
                "Is 'b_us' in the wrong unit?"
            )
            : null;
    }

    private static (string Fact, string Question)? DoubtOfTransformer(Electrical data)
    {
        var percent = double.Hypot(data.RPercent, data.XPercent);
        var fact = $"has an impedance of {Figures.Of(percent, 3)}%, where 2 to 20% is usual";
        return percent switch
        {
            > 50 => (fact, "Is it in the wrong unit, or on another base than its 'rating_kva'?"),
            > 0.015 and < 0.2 when data is { ToKv: not null, RegulatedPu: null } => (
                fact,
                "Is it in per unit, and not in percent?"
            ),
            _ => null,
        };
    }

    private double Drop(int edge) => (_branches[edge].Impedance * _kva[edge]).Magnitude;

    private List<Problem> Warnings()
    {
        var doubts = new List<(string Question, Element Element, string Fact)>();
        foreach (var (index, edge) in _grid.Edges.Index())
        {
            if (DoubtOf(index, edge.Element) is var (fact, question))
                doubts.Add((question, edge.Element, fact));
        }

        var kinds = doubts.GroupBy(doubt => doubt.Question, doubt => (doubt.Element, doubt.Fact));
        return [.. kinds.SelectMany(FirstFew), .. OfAllLines()];
    }

    private (string Fact, string Question)? DoubtOf(int edge, Element element)
    {
        var own = element switch
        {
            Component { Kind: ComponentKind.Line, LengthKm: >= LeastKm } line => DoubtOfLine(line),
            Component { Kind: ComponentKind.Transformer } => DoubtOfTransformer(element.Electrical),
            _ => null,
        };
        if (own is not null)
            return own;
        var kva = _kva[edge].Magnitude;
        var carries = $"the {Figures.Of(kva, 3)} kVA that it feeds";
        if (Drop(edge) > MostDrop)
            return (
                $"alone would lose {Figures.Percent(Drop(edge))} of the voltage with {carries}",
                "Is an impedance or a voltage in the wrong unit?"
            );
        if (kva > MostLoading * Math.Min(_branches[edge].RatedCurrent, _branches[edge].RatedKva))
            return (
                $"is rated for less than a tenth of {carries}",
                "Is its rating in the wrong unit, such as kA or MVA?"
            );
        var kv = (element as Source)?.VoltageKv ?? element.Electrical.ToKv;
        return kv >= HighKv && kva is > 0 and < LittleKva
            ? ($"has {kv:G6} kV for {carries}", "Is the voltage in volts?")
            : null;
    }

    private IEnumerable<Problem> OfAllLines()
    {
        var lines = _grid
            .Study.Components.Where(each => each is { Kind: ComponentKind.Line, LengthKm: >= LeastKm })
            .ToLookup(line => OhmsOf(line) > 0);
        var given = lines[true].OrderBy(OhmsPerKm).ToList();
        if (given.Count == 0)
            yield break;
        var typical = given[given.Count / 2];
        if (OhmsPerKm(typical) is >= LeastOhmsPerKm and < LeastTypicalOhmsPerKm)
        {
            var fact = $"has {Figures.Of(OhmsPerKm(typical), 3)} Ω for each km, and half of the lines have no more";
            yield return Warning(typical, $"{fact}. Are impedances in per unit, and not in ohms?");
        }

        if (lines[false].MaxBy(line => line.LengthKm) is { } bare)
        {
            var others = lines[false].Count() - 1;
            var more = others > 0 ? $", and nor have {others:N0} more" : "";
            yield return Warning(bare, $"has a length but no impedance{more}, so no voltage is lost there");
        }
    }
}
