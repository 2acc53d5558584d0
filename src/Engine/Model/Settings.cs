namespace DistRel.Engine.Model;

internal sealed record Settings
{
    /// <summary>The tallies keep one vector lane for each CEMI threshold.</summary>
    public const int MostCemiThresholds = 4;

    public const int HighestCutSetOrder = 6;

    public TimeDistribution Switching { get; init; } = TimeDistribution.Fixed(1);
    public double MomentaryLimitHours { get; init; } = 5.0 / 60;
    public bool CostAtMeanDuration { get; init; }
    public bool ShedIslandLoads { get; init; }

    /// <summary>Whether restoration keeps within ratings and above <see cref="MinVoltagePu"/>.</summary>
    public bool UsesPowerFlow { get; init; }

    public double MinVoltagePu { get; init; } = 0.9;

    /// <summary>The factor on ratings while something is out.</summary>
    public double EmergencyRating { get; init; } = 1;

    /// <summary>Whether limits are checked against each hour's load, and not against the year's peak.</summary>
    public bool ChecksLimitsHourly { get; init; }

    /// <summary>The highest order of cut set to look for; null for as high as is quick.</summary>
    public int? CutSetOrder { get; init; }

    public IReadOnlyList<int> CemiThresholds { get; init; } = [2, 3, 4, 5];
    public double CelidSingleHours { get; init; } = 4;
    public double CelidTotalHours { get; init; } = 6;

    public bool IsMomentary(TimeDistribution ending) => ending.Mean <= MomentaryLimitHours * (1 + 1e-9);
}

/// <summary>
/// How long to simulate: a number of years, or until the 95% intervals are within a share of the means.
/// </summary>
internal sealed record SimulationSettings
{
    public const long DefaultYears = 1_000_000;
    public const long MostYears = 1_000_000_000_000;

    /// <summary>The largest seed that a JSON reader with 64-bit floats keeps exactly.</summary>
    public const long MostSeed = (1L << 53) - 1;

    public long? Years { get; init; }
    public double? Precision { get; init; }
    public long? Seed { get; init; }
    public bool ReducesVariance { get; init; }
}
