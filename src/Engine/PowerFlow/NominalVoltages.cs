using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.PowerFlow;

/// <summary>Spreads the sources' nominal voltages over the network, through each transformer's to_kv.</summary>
internal static class NominalVoltages
{
    // Two ways to a node may differ by this share, as 12.47 and 13.2 kV do. The flow then sees the true ratio.
    private const double MostMismatch = 0.15;

    /// <summary>In kV between phases, for each node; NaN for one that nothing can supply.</summary>
    /// <exception cref="StudyException">A voltage is missing, or a branch joins two different ones.</exception>
    public static double[] Of(Grid grid)
    {
        List<Problem> problems =
        [
            .. grid
                .Study.Sources.Where(source => source.VoltageKv is null)
                .Select(source => new Problem(
                    source.Place,
                    $"source '{source.Id}' has no voltage_kv, which a power flow needs"
                )),
        ];
        if (problems.Count > 0)
            throw new StudyException(problems);

        var kv = new double[grid.NodeCount];
        Array.Fill(kv, double.NaN);
        List<int> known = [0];
        Spread(grid, kv, known, crossesTies: false);
        Spread(grid, kv, known, crossesTies: true);
        problems.AddRange(grid.Edges.Select(edge => ProblemOf(edge, kv)).OfType<Problem>());
        return problems.Count == 0 ? kv : throw new StudyException(problems);
    }

    /// <summary>The nominal voltage that an edge gives its 'to' side.</summary>
    public static double Beyond(in Edge edge, double[] kv) =>
        (edge.Element as Source)?.VoltageKv ?? edge.Element.Electrical.ToKv ?? kv[edge.From];

    private static void Spread(Grid grid, double[] kv, List<int> known, bool crossesTies)
    {
        for (var i = 0; i < known.Count; i++)
        {
            foreach (var (node, index) in grid.Incidence[known[i]])
            {
                var edge = grid.Edges[index];
                var beyond = edge.Across(node);
                var isForward = beyond == edge.To;
                if (beyond == 0 || !double.IsNaN(kv[beyond]) || (edge.IsTie && !crossesTies))
                    continue;
                if (!isForward && edge.Element.Electrical.ToKv is not null)
                    continue;
                kv[beyond] = isForward ? Beyond(edge, kv) : kv[node];
                known.Add(beyond);
            }
        }
    }

    private static Problem? ProblemOf(Edge edge, double[] kv)
    {
        var element = edge.Element;
        if (edge.IsBus || double.IsNaN(kv[edge.To]))
            return null;
        if (!edge.IsSource && double.IsNaN(kv[edge.From]))
        {
            return new Problem(
                element.Place,
                $"transformer '{element.Id}' is supplied from its 'to' side, so the voltage of its other side is "
                    + "unknown: swap its 'from' and 'to', and give that side's to_kv"
            );
        }

        var given = Beyond(edge, kv);
        if (Math.Abs(given / kv[edge.To] - 1) <= MostMismatch)
            return null;
        return new Problem(
            element.Place,
            $"'{element.Id}' brings {given:G6} kV to a node that has {kv[edge.To]:G6} kV by another way: "
                + "check the sources' voltage_kv and the transformers' to_kv"
        );
    }
}
