namespace DistRel.Engine.Model;

/// <summary>
/// A network with its failure data and settings. Immutable; rates are a year and times are hours throughout.
/// </summary>
internal sealed record Study
{
    public const double HoursPerYear = 8760;

    public required string Name { get; init; }
    public Place Place { get; init; }
    public Settings Settings { get; init; } = new();
    public SimulationSettings Simulation { get; init; } = new();
    public Weather? Weather { get; init; }
    public IReadOnlyList<LoadLevel> LoadLevels { get; init; } = [new(1, 1)];
    public IReadOnlyList<Source> Sources { get; init; } = [];
    public IReadOnlyList<Component> Components { get; init; } = [];
    public IReadOnlyList<Load> Loads { get; init; } = [];
    public IReadOnlyList<Generator> Generators { get; init; } = [];
    public IReadOnlyList<Capacitor> Capacitors { get; init; } = [];
    public IReadOnlyList<Sector> Sectors { get; init; } = [];
    public IReadOnlyList<Profile> Profiles { get; init; } = [];

    public IReadOnlyList<Position> Positions { get; init; } = [];

    /// <summary>Annual values that should not be exceeded, by the key of their index.</summary>
    public IReadOnlyDictionary<string, double> Thresholds { get; init; } = new Dictionary<string, double>();

    public IReadOnlyList<UncertainInput> Uncertainty { get; init; } = [];
    public IReadOnlyList<MeasuredYear> Measured { get; init; } = [];

    public StudyInput? Input { get; init; }

    /// <summary>The levels of load that can occur, each factor once.</summary>
    public LoadLevel[] DistinctLevels() =>
        [
            .. LoadLevels
                .Where(level => level.Probability > 0)
                .GroupBy(level => level.Factor)
                .Select(same => new LoadLevel(same.Key, same.Sum(level => level.Probability))),
        ];
}

/// <summary>Where a node is drawn, in any unit, with y upwards.</summary>
internal sealed record Position(string Node, double X, double Y);

/// <summary>The demand of all loads, as a multiple of their average, and the share of the time it holds.</summary>
internal sealed record LoadLevel(double Factor, double Probability);

/// <summary>
/// Alternating spells of normal and adverse weather, exponential in length and common to the whole network.
/// </summary>
internal sealed record Weather(double NormalHours, double AdverseHours, bool RepairInAdverse)
{
    public double AdverseShare => AdverseHours / (NormalHours + AdverseHours);
}
