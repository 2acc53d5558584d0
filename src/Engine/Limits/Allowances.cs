using System.Collections.Concurrent;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Limits;

/// <summary>What a bus and the branch that feeds it are allowed, in the units of <see cref="Branch"/>.</summary>
internal readonly record struct Allowance(double LeastPu, double MostCurrent, double MostKva);

/// <summary>
/// The voltages and ratings that restoration keeps to at one level of load. Where the normal state already breaks one,
/// the normal state's own value is the limit.
/// </summary>
internal sealed class Allowances
{
    // The loops' equations take the cube of their number to solve, for each state of the network.
    private const int MostLoops = 200;

    private readonly double[] _leastPu;
    private readonly (double Current, double Kva)[] _most;

    private Allowances(Grid grid, double level)
    {
        var settings = grid.Study.Settings;
        var demand = new Demand(level);
        Normal = new NormalFlow(
            grid,
            load => demand.FactorOf(grid, load),
            generator => Math.Min(grid.Study.Generators[generator].OutputKw, demand.OutputOf(grid, generator))
        );
        if (!Normal.Converged)
        {
            throw new StudyException(
                grid.Study.Place,
                "the power flow does not converge at the peak load, even with nothing failed: "
                    + "check the units of the impedances, the voltages and the loads"
            );
        }

        var crowded = grid.ChordEnds.All.Where(end => !grid.Edges[end.Edge].IsTie).CountBy(end => grid.Area[end.Node]);
        if (crowded.Any(area => area.Key > 0 && area.Value > 2 * MostLoops))
        {
            throw new StudyException(
                grid.Study.Place,
                $"power_flow is for radial and weakly meshed networks, with up to {MostLoops} closed loops in any "
                    + $"connected part, and this one has {Normal.Loops:N0}: open some, or turn power_flow off"
            );
        }

        _leastPu = new double[grid.NodeCount];
        for (var node = 0; node < grid.NodeCount; node++)
            _leastPu[node] = Math.Min(settings.MinVoltagePu, node < grid.SuppliedCount ? Normal.VoltagePu(node) : 2);
        _most = new (double, double)[grid.Edges.Length];
        foreach (var (edge, branch) in Branches.Of(grid).All.Index())
        {
            var flow = Normal.Branch(edge);
            _most[edge] = (
                Math.Max(
                    branch.RatedCurrent * settings.EmergencyRating,
                    flow.Amps > 0 ? flow.Amps / branch.AmpsPerUnit : 0
                ),
                Math.Max(branch.RatedKva * settings.EmergencyRating, flow.Kva)
            );
        }
    }

    /// <summary>With each load at its peak.</summary>
    public NormalFlow Normal { get; }

    /// <exception cref="StudyException">The normal state's flow cannot be solved.</exception>
    public static Allowances Of(Grid grid, double level) =>
        grid.Derived(static _ => new ConcurrentDictionary<double, Allowances>())
            .GetOrAdd(level, static (level, grid) => new Allowances(grid, level), grid);

    public Allowance For(in Bus bus) => new(_leastPu[bus.Node], _most[bus.Edge].Current, _most[bus.Edge].Kva);
}
