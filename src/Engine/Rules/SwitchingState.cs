using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>The network once everything that can be done at some moment has been done.</summary>
internal sealed record SwitchingState
{
    public static readonly SwitchingState Intact = new();

    public DeenergizedNodes Deenergized { get; init; } = DeenergizedNodes.None;

    /// <summary>The loads on de-energized nodes, and those that were shed.</summary>
    public RangeSet Out { get; init; }

    public int[] ClosedTies { get; init; } = [];

    /// <summary>Devices opened so that a transfer fits.</summary>
    public int[] Opened { get; init; } = [];

    /// <summary>The loads of the blocks that a tie could reach, and that the limits leave off.</summary>
    public RangeSet LeftDark { get; init; }

    /// <summary>Which limits keep loads out, where the step asked for that.</summary>
    public Holdback[] Holdbacks { get; init; } = [];

    /// <summary>Where the search for a pick-up was cut short, the most kW by which another might be better.</summary>
    public double UnprovenKw { get; init; }

    /// <summary>The generators that run beside the grid, so that its load fits.</summary>
    public int[] Relieving { get; init; } = [];

    public Island[] Islands { get; init; } = [];

    /// <summary>Loads that have left their normal path for a closed parallel one, or for a generator.</summary>
    public RangeSet Rerouted { get; init; }

    /// <summary>Loads that are supplied through a tie.</summary>
    public RangeSet Transferred { get; init; }

    /// <summary>Loads that are supplied, but not over their normal path.</summary>
    public RangeSet Moved => Rerouted | Transferred;

    public InvolvedNodes Involved { get; init; } = InvolvedNodes.None;

    /// <summary>The same moment if hourly islands carried all that they reach. Null where there are none.</summary>
    public SwitchingState? WithHourlyIslands { get; init; }

    /// <summary>That, or this where there are none.</summary>
    public SwitchingState Hopeful => WithHourlyIslands ?? this;
}

/// <summary>
/// The part of the network that a failure involves: the nodes that it can disturb, and the points on which its way
/// round depends. Two failures whose involved nodes do not meet have, together, just the effects they have alone.
/// </summary>
internal readonly record struct InvolvedNodes(RangeSet Nodes, int[] Points)
{
    public static readonly InvolvedNodes None = new(RangeSet.Empty, []);

    public InvolvedNodes Join(InvolvedNodes other)
    {
        if (other.Points.Length == 0 || other.Points.SequenceEqual(Points))
            return new InvolvedNodes(Nodes | other.Nodes, Points);
        return new InvolvedNodes(
            Nodes | other.Nodes,
            Points.Length == 0 ? other.Points : [.. Points.Union(other.Points)]
        );
    }

    public bool Meets(in InvolvedNodes other) =>
        Nodes.Overlaps(other.Nodes) || HoldsAny(other.Points) || other.HoldsAny(Points);

    private bool HoldsAny(int[] points)
    {
        foreach (var point in points)
        {
            if (Nodes.Contains(point))
                return true;
        }

        return false;
    }
}
