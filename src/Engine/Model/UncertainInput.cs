using DistRel.Engine.Numerics;

namespace DistRel.Engine.Model;

internal enum InputKind
{
    Number,
    Rate,
    Time,
    Probability,
}

/// <summary>A value of the study that is known only to lie, with 95% probability, between two others.</summary>
/// <param name="Path">As for --set.</param>
internal sealed record UncertainInput(string Path, InputKind Kind, double Low, double High)
{
    /// <summary>The normal score of the high end. That of the low end is its negative.</summary>
    public const double EndScore = 1.959964;

    public Place Place { get; init; }

    /// <summary>The inputs of one group are low together and high together. All others are independent.</summary>
    public string? Group { get; init; }

    /// <summary>
    /// The value at a standard normal score. Its logarithm is normal, or for a probability that of its odds. Where an
    /// end leaves no logarithm, the square root is normal, or the probability itself.
    /// </summary>
    public double At(double score)
    {
        var along = (score / EndScore + 1) / 2;
        if (Low == High || along is 0 or 1)
            return along == 0 ? Low : High;
        double Between(double low, double high) => low * PortableMath.Pow(high / low, along);
        if (Kind != InputKind.Probability)
            return Low > 0 ? Between(Low, High) : High * Math.Max(0, along) * along;
        if (Low == 0 || High == 1)
            return Math.Clamp(Low + along * (High - Low), 0, 1);
        var odds = Between(Low / (1 - Low), High / (1 - High));
        return odds / (1 + odds);
    }
}

/// <summary>The indices that the utility measured in one year, without major event days and planned work.</summary>
/// <param name="Feeder">Null for the whole system.</param>
internal sealed record MeasuredYear(int? Year, string? Feeder, double? Saifi, double? Saidi)
{
    public Place Place { get; init; }
}
