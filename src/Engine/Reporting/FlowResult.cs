using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Reporting;

internal readonly record struct NodeFlow(string Name, double NominalKv, double VoltagePu);

/// <param name="Kw">What enters at its 'from' end, as does <paramref name="Kvar"/>; negative the other way.</param>
/// <param name="Loading">The share of its rating; null where it has none.</param>
/// <param name="Tap">Null but for a transformer.</param>
internal sealed record ElementFlow(
    Element Element,
    double Kw,
    double Kvar,
    double Amps,
    double? Loading,
    double LossKw,
    double? Tap
)
{
    public bool IsOverloaded => Loading > 1;

    public static ElementFlow Of(Grid grid, NormalFlow flow, int edge)
    {
        var element = grid.Edges[edge].Element;
        var branch = flow.Branch(edge);
        var loading = double.IsNaN(branch.Loading) ? (double?)null : branch.Loading;
        var tap = element is Component { Kind: ComponentKind.Transformer } ? branch.Tap : (double?)null;
        return new ElementFlow(element, branch.Kw, branch.Kvar, branch.Amps, loading, branch.LossKw, tap);
    }
}

/// <summary>The power flow of a study's normal state, by the names of its parts.</summary>
/// <param name="LossesKw">Those of the components. What a source's own impedance loses is outside the network.</param>
/// <param name="Nodes">Those that have supply, each after the one that feeds it.</param>
/// <param name="Components">With their end devices, and without buses, which carry nothing.</param>
internal sealed record FlowResult(
    Study Study,
    double LoadKw,
    double LossesKw,
    NodeFlow[] Nodes,
    ElementFlow[] Sources,
    ElementFlow[] Components
)
{
    /// <summary>Of electrical data that looks wrong.</summary>
    public IReadOnlyList<Problem> Warnings { get; init; } = [];

    /// <param name="isAtPeak">Whether each load is at the peak of its profile and at the highest level.</param>
    /// <exception cref="StudyException">A voltage is missing, or the flow does not converge.</exception>
    public static FlowResult Of(Study study, bool isAtPeak = false)
    {
        var grid = new Grid(study);
        var highest = study.LoadLevels.Max(level => level.Factor);
        double Factor(int load) =>
            !isAtPeak ? 1
            : grid.Loads[load].AverageKw > 0 ? highest * grid.PeakKw[load] / grid.Loads[load].AverageKw
            : highest;
        var flow = new NormalFlow(grid, Factor, unit => study.Generators[unit].OutputKw);
        if (!flow.Converged)
            throw FlowChecks.NoSolution(grid);
        var nodes = Enumerable
            .Range(1, grid.SuppliedCount - 1)
            .Where(node => grid.NodeNames[node] is not null)
            .Select(node => new NodeFlow(grid.NodeNames[node]!, flow.NominalKv(node), flow.VoltagePu(node)));
        var branches = Enumerable
            .Range(0, grid.Edges.Length)
            .Where(edge => !grid.Edges[edge].IsBus)
            .Select(edge => ElementFlow.Of(grid, flow, edge))
            .ToLookup(branch => branch.Element is Source);
        var loadKw = grid.Loads.Select((load, i) => load.AverageKw * Factor(i)).Sum();
        var lossesKw = branches[false].Sum(component => component.LossKw);
        return new FlowResult(study, loadKw, lossesKw, [.. nodes], [.. branches[true]], [.. branches[false]])
        {
            Warnings = FlowChecks.Of(grid),
        };
    }

    public bool IsLow(NodeFlow node) => node.VoltagePu < Study.Settings.MinVoltagePu;
}
