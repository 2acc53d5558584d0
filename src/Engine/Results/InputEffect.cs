namespace DistRel.Engine.Results;

/// <summary>An index of the system with one input at each end of its range, and all others at their medians.</summary>
/// <param name="Share">The square of that swing, as a share of all inputs' squares: about its share of the variance.</param>
internal readonly record struct Swing(double AtLow, double AtHigh, double Share);

/// <summary>What one uncertain input, or one group of them, does to the system's indices.</summary>
/// <param name="Name">Its path, or the group's name.</param>
internal sealed record InputEffect(string Name, OrderedDictionary<string, Swing> Swings);

/// <summary>A measured value of an index, and the share of the simulated years that were worse.</summary>
/// <param name="Feeder">Null for the system.</param>
/// <param name="ShareAbove">Null where no years were simulated.</param>
internal sealed record MeasuredValue(int? Year, string? Feeder, string Index, double Value, double? ShareAbove);
