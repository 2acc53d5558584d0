namespace DistRel.Engine.Tallies;

/// <summary>
/// What is summed for each load, four to a vector. Energy and costs are for each kW of its average load.
/// </summary>
internal enum LoadSum
{
    Interruptions,
    Hours,
    Energy,
    LongInterruptions,
    Operations,
    Events,
    CostSustained,
    CostMomentary,
    PlannedInterruptions,
    PlannedHours,
    PlannedEnergy,
}

/// <summary>What is summed for each feeder and the system, four to a vector: the numerators of the indices.</summary>
internal enum GroupSum
{
    CustomerInterruptions,
    CustomerHours,
    Energy,
    CustomersWithLongInterruption,
    KvaInterruptions,
    KvaHours,
    CustomersWithLongTotal,
    CustomersInterrupted,
    Cemi,
    CustomerOperations = Cemi + 4,
    CustomerEvents,
    CostSustained,
    CostMomentary,
    Cemsmi,
    PlannedInterruptions = Cemsmi + 4,
    PlannedHours,
    PlannedEnergy,
}

/// <summary>What is summed for each effect, over its failures that met no other. The last two only with load profiles.</summary>
internal enum LoneSum
{
    RepairHours,

    /// <summary>Of waiting for the repair; with load profiles, of all its sustained interruptions.</summary>
    Cost,
    Kwh,
    MomentaryCost,
}

/// <summary>The annual values of a load that have a histogram.</summary>
internal enum LoadHistogram
{
    Interruptions,
    Hours,
    Duration,
    Energy,
    Operations,
    Events,
    CostSustained,
    CostMomentary,
    Cost,
}

/// <summary>The histograms of a group that are not those of a <see cref="GroupSum"/>, which come after these.</summary>
internal enum GroupHistogram
{
    Caidi,
    Caifi,
    Ctaidi,
    Cost,
    FirstSum,
}

/// <summary>The sizes of a study's tallies. Groups are the feeders, then the system, then the sectors.</summary>
/// <param name="Rows">The number of effects, over all failure modes.</param>
internal sealed record TallyShape(
    int Slots,
    int Feeders,
    int Sectors,
    int Rows,
    bool HasMomentaryOrCost,
    bool HasPlanned,
    bool EnergyVaries,
    bool HasThresholds
)
{
    public const int MostLoadSums = 12;
    public const int MostGroupSums = 24;

    /// <summary>
    /// The cells of a group's histogram. The spare ones keep like bins from lying whole pages apart, which stalls
    /// processors.
    /// </summary>
    public const int HistogramCells = Bins.Count + 40;

    /// <summary>The lanes whose ratio or sum is an index, so that its standard error needs their covariance.</summary>
    public static readonly (int, int)[] LoadPairs =
    [
        ((int)LoadSum.Hours, (int)LoadSum.Interruptions),
        ((int)LoadSum.CostSustained, (int)LoadSum.CostMomentary),
    ];

    public static readonly (int, int)[] GroupPairs =
    [
        ((int)GroupSum.CustomerHours, (int)GroupSum.CustomerInterruptions),
        ((int)GroupSum.CustomerInterruptions, (int)GroupSum.CustomersInterrupted),
        ((int)GroupSum.CustomerHours, (int)GroupSum.CustomersInterrupted),
        ((int)GroupSum.CostSustained, (int)GroupSum.CostMomentary),
    ];

    public int System => Feeders;
    public int Groups => Feeders + 1 + Sectors;

    /// <summary>The groups whose years above a threshold are counted: the feeders and the system, or none.</summary>
    public int RiskGroups => HasThresholds ? Feeders + 1 : 0;

    public int LoneSums => EnergyVaries ? 4 : 2;
    public int LoadSums =>
        HasPlanned ? MostLoadSums
        : HasMomentaryOrCost ? 8
        : 4;
    public int GroupSums =>
        HasPlanned ? MostGroupSums
        : HasMomentaryOrCost ? 20
        : 12;
    public int GroupHistograms => (int)GroupHistogram.FirstSum + (HasMomentaryOrCost ? 20 : 12);
}
