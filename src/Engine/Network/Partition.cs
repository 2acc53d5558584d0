using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

internal enum BoundaryKind
{
    EveryEdge,
    Protective,
    Reclosing,
    Workable,
}

/// <summary>The edges at which a fault stops spreading. A source always can trip, so it is always one.</summary>
internal readonly record struct Boundary(BoundaryKind Kind, double RemoteHours = 0, bool Manual = false)
{
    public static Boundary AllDevices => new(BoundaryKind.Workable, double.PositiveInfinity, Manual: true);

    public bool Includes(in Edge edge) =>
        edge.IsSource
        || Kind switch
        {
            BoundaryKind.EveryEdge => true,
            BoundaryKind.Protective => edge.Element is Component { IsProtective: true },
            BoundaryKind.Reclosing => edge.Device is { Reclose.Count: > 0 },
            _ => edge.Device is { } device && (device.OperatingTime is { } time ? time.Mean <= RemoteHours : Manual),
        };
}

/// <summary>
/// The tree cut into zones at a boundary, so that a zone of any size is found, and left, without walking it.
/// </summary>
internal sealed class Partition
{
    private readonly GroupedArray<int> _exits;

    public Partition(Grid grid, Boundary boundary)
    {
        Boundary = boundary;
        var tops = Top = grid.Tops(node =>
            grid.ParentEdge[node] < 0 || boundary.Includes(grid.Edges[grid.ParentEdge[node]])
        );
        _exits = new GroupedArray<int>(
            grid.NodeCount,
            [.. Enumerable.Range(1, grid.NodeCount - 1).Where(n => tops[n] == n)],
            n => tops[grid.Parent[n]]
        );
    }

    public Boundary Boundary { get; }

    /// <summary>The highest node of each node's zone.</summary>
    public int[] Top { get; }

    /// <summary>The first nodes outside the zone of <paramref name="inside"/>, on every way down.</summary>
    public ReadOnlySpan<int> Exits(int inside) => _exits[Top[inside]];

    /// <summary>
    /// The first node outside the zone of <paramref name="inside"/> on the way down to <paramref name="below"/>.
    /// </summary>
    public int ExitToward(int inside, int below)
    {
        var exits = _exits[Top[inside]];
        var found = exits.BinarySearch(below);
        return exits[found >= 0 ? found : ~found - 1];
    }
}
