namespace DistRel.Engine.Model;

/// <summary>Anything that can fail: a component, a source or a generator.</summary>
internal abstract record Element
{
    public required string Id { get; init; }
    public Place Place { get; init; }
    public FailureData Failure { get; init; } = FailureData.None;
    public double CapacityKw { get; init; } = double.PositiveInfinity;
    public Phases Phases { get; init; } = Phases.ABC;
    public Electrical Electrical { get; init; } = Electrical.None;

    /// <summary>The heading under which its failures are reported.</summary>
    public abstract string Cause { get; }
}

internal enum ComponentKind
{
    Line,
    Transformer,
    Bus,
    Other,
    Breaker,
    Recloser,
    Fuse,
    Switch,
}

/// <summary>A branch between two nodes, or a bus, whose two ends are the same node.</summary>
internal sealed record Component : Element
{
    public required ComponentKind Kind { get; init; }
    public required string From { get; init; }
    public required string To { get; init; }
    public double LengthKm { get; init; }
    public bool OneWay { get; init; }

    /// <summary>Set for breakers, reclosers, fuses and switches, and for nothing else.</summary>
    public Device? Device { get; init; }

    public Component? FromDevice { get; init; }
    public Component? ToDevice { get; init; }

    public bool IsProtective => Kind is ComponentKind.Breaker or ComponentKind.Recloser or ComponentKind.Fuse;
    public override string Cause => Kind.ToString().ToLowerInvariant();
}

internal sealed record Device
{
    public bool NormallyOpen { get; init; }

    /// <summary>Null for a device that is worked by hand.</summary>
    public TimeDistribution? OperatingTime { get; init; }

    public double SuccessProbability { get; init; } = 1;
    public IReadOnlyList<Shot> Reclose { get; init; } = [];
    public bool FuseSaving { get; init; } = true;
}

/// <summary>One reclosing attempt, and the share of all temporary faults that it clears.</summary>
internal sealed record Shot(TimeDistribution DeadTime, double Clears);

internal sealed record Source : Element
{
    public required string Node { get; init; }

    /// <summary>The nominal voltage between phases.</summary>
    public double? VoltageKv { get; init; }

    public double VoltagePu { get; init; } = 1;
    public override string Cause => "source";
}

/// <summary>A local generator, or a battery when it has <see cref="EnergyKwh"/>.</summary>
internal sealed record Generator : Element
{
    public required string Node { get; init; }
    public TimeDistribution Start { get; init; } = TimeDistribution.Fixed(0);
    public double StartProbability { get; init; } = 1;
    public string? Profile { get; init; }
    public double? EnergyKwh { get; init; }
    public double InitialCharge { get; init; } = 1;
    public double Efficiency { get; init; } = 1;

    /// <summary>What it feeds into the grid while nothing has failed, as is <see cref="OutputKvar"/>.</summary>
    public double OutputKw { get; init; }

    public double OutputKvar { get; init; }
    public override string Cause => "generator";
}

internal sealed record Load
{
    public required string Id { get; init; }
    public required string Node { get; init; }
    public Place Place { get; init; }
    public double Customers { get; init; } = 1;
    public double AverageKw { get; init; }
    public double AverageKvar { get; init; }

    /// <summary>Null for all the phases that reach its node while nothing has failed.</summary>
    public Phases? Phases { get; init; }

    /// <summary>The weight in ASIFI and ASIDI; the average load stands in where it is not given.</summary>
    public double? ConnectedKva { get; init; }

    public string? Sector { get; init; }
    public string? Feeder { get; init; }
    public string? Profile { get; init; }

    /// <summary>The lowest number is served first when not all loads fit.</summary>
    public int Priority { get; init; } = int.MaxValue;
}
