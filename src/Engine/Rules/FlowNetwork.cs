using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// Routes kW from the sources to loads within the edges' capacities, by augmenting paths. It is a transport model: on a
/// closed loop power takes whichever way has room, and voltage plays no part.
/// </summary>
internal sealed class FlowNetwork(Grid grid)
{
    /// <summary>A load that fills a capacity exactly must fit, whatever the rounding of the sum.</summary>
    public const double Tolerance = 1e-9;

    private readonly double[] _flow = new double[grid.Edges.Length];
    private readonly List<(int Edge, double Before)> _journal = [];
    private readonly int[] _toward = new int[grid.NodeCount];
    private readonly long[] _visited = new long[grid.NodeCount];
    private readonly Stack<int> _pending = new();
    private long _search;

    /// <summary>A point to which <see cref="Undo"/> can return; 0 is the empty network.</summary>
    public int Mark => _journal.Count;

    public void Undo(int mark)
    {
        for (var i = _journal.Count - 1; i >= mark; i--)
            _flow[_journal[i].Edge] = _journal[i].Before;
        _journal.RemoveRange(mark, _journal.Count - mark);
    }

    /// <summary>Adds the whole demand, or changes nothing.</summary>
    public bool TryServe(int node, double kw, Func<int, bool> usable)
    {
        var mark = Mark;
        var left = kw;
        while (left > kw * Tolerance)
        {
            if (!FindPath(node, usable, kw * Tolerance))
            {
                Undo(mark);
                return false;
            }

            var push = left;
            for (var at = 0; at != node; at = grid.Edges[_toward[at]].Across(at))
                push = Math.Min(push, Room(_toward[at], at));
            for (var at = 0; at != node; at = grid.Edges[_toward[at]].Across(at))
            {
                var edge = _toward[at];
                if (double.IsInfinity(grid.Edges[edge].Element.CapacityKw) && !grid.Edges[edge].OneWay)
                    continue;
                _journal.Add((edge, _flow[edge]));
                _flow[edge] += at == grid.Edges[edge].From ? push : -push;
            }

            left -= push;
        }

        return true;
    }

    public bool IsFullFor(int edge, int from, double kw) => Room(edge, from) < kw;

    private double Room(int index, int from)
    {
        ref var edge = ref grid.Edges[index];
        return from == edge.From
            ? edge.Element.CapacityKw - _flow[index]
            : (edge.OneWay ? 0 : edge.Element.CapacityKw) + _flow[index];
    }

    // Searches back from the load. The way up the tree is tried first, which on a radial feeder is the only one.
    private bool FindPath(int load, Func<int, bool> usable, double least)
    {
        _pending.Clear();
        _pending.Push(load);
        _visited[load] = ++_search;
        while (_pending.TryPop(out var node))
        {
            if (node == 0)
                return true;
            foreach (var (_, edge) in grid.Incidence[node])
            {
                if (edge != grid.ParentEdge[node])
                    Visit(edge, node);
            }

            if (grid.ParentEdge[node] >= 0)
                Visit(grid.ParentEdge[node], node);
        }

        return false;

        void Visit(int edge, int node)
        {
            var from = grid.Edges[edge].Across(node);
            if (_visited[from] == _search || Room(edge, from) <= least || !usable(edge))
                return;
            _visited[from] = _search;
            _toward[from] = edge;
            _pending.Push(from);
        }
    }
}
