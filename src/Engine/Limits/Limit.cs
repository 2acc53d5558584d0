using DistRel.Engine.Network;

namespace DistRel.Engine.Limits;

internal enum LimitKind
{
    /// <summary>The capacity_kw of a component, a source or a generator.</summary>
    Capacity,
    Rating,
    Voltage,

    /// <summary>The power flow does not converge.</summary>
    Collapse,
    Phase,

    /// <summary>The loads would fit, but would stand in the way of a better pick-up, later or by a generator.</summary>
    BetterPickUp,
}

/// <summary>Something that a state of the network would break.</summary>
/// <param name="Where">For a voltage, the node; for any other, the element, or -1 where there is none.</param>
/// <param name="Tie">The tie by which the supply would come; -1 for none.</param>
internal readonly record struct Limit(LimitKind Kind, int Where = -1, int Tie = -1);

/// <summary>Loads that could be reached, and the limit that keeps them out.</summary>
internal readonly record struct Holdback(Limit Limit, RangeSet Loads);
