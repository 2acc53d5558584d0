namespace DistRel.Engine.Model;

[Flags]
internal enum Phases
{
    None = 0,
    A = 1,
    B = 2,
    C = 4,
    ABC = A | B | C,
}

/// <summary>
/// What a power flow needs to know of a branch or a source, in positive sequence and for its whole length. A
/// transformer is an ideal ratio at its 'from' end, and then its impedance, so its ohms are those of the 'to' side.
/// </summary>
internal sealed record Electrical
{
    public static readonly Electrical None = new();

    public double ROhm { get; init; }
    public double XOhm { get; init; }

    /// <summary>The charging susceptance, of which half stands at each end.</summary>
    public double BMicrosiemens { get; init; }

    /// <summary>For a transformer, the current on its 'to' side.</summary>
    public double? RatingAmps { get; init; }

    public double? RatingKva { get; init; }

    /// <summary>The nominal voltage beyond a transformer; null where it is that of the 'from' side.</summary>
    public double? ToKv { get; init; }

    /// <summary>On the base of <see cref="RatingKva"/>, as is <see cref="XPercent"/>. They add to the ohms.</summary>
    public double RPercent { get; init; }

    public double XPercent { get; init; }

    /// <summary>What a transformer's core draws at its nominal voltage, as does <see cref="NoLoadKvar"/>.</summary>
    public double NoLoadKw { get; init; }

    public double NoLoadKvar { get; init; }

    /// <summary>The factor by which the 'to' side's voltage is raised.</summary>
    public double Tap { get; init; } = 1;

    /// <summary>The voltage at which a regulator holds the side that it feeds; null for a fixed tap.</summary>
    public double? RegulatedPu { get; init; }

    /// <summary>How far a regulator may move its tap from <see cref="Tap"/>, as a share of it.</summary>
    public double TapRange { get; init; } = 0.1;
}

/// <summary>A shunt capacitor, or a reactor where its kvar at the nominal voltage are negative.</summary>
internal sealed record Capacitor
{
    public required string Id { get; init; }
    public required string Node { get; init; }
    public Place Place { get; init; }
    public double Kvar { get; init; }
}
