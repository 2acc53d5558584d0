using DistRel.Engine.Model;

namespace DistRel.Engine.Calibration;

internal enum Quantity
{
    Rate,
    Repair,
    Switching,
    OperatingTime,
}

/// <summary>A value that can be fitted, as a factor on what the study has.</summary>
/// <param name="Type">
/// Null for the study's own switching time. With a feeder, null stands for all its types, and its repair factor is then
/// that of its switching too.
/// </param>
/// <param name="Feeder">Set for a factor by which one feeder differs from the rest.</param>
internal readonly record struct Parameter(Quantity Quantity, string? Type, string? Feeder = null);

/// <summary>A factor whose logarithm is normal.</summary>
/// <param name="Spread">The standard deviation of that logarithm.</param>
internal sealed record FittedValue(Parameter Parameter, double Factor, double Spread)
{
    /// <summary>The failures or the times that it rests on; null for a fit to indices.</summary>
    public double? Observations { get; init; }

    /// <summary>False where the data leaves most of the doubt that there was before.</summary>
    public bool IsDetermined { get; init; } = true;

    public double Low => Factor * Math.Exp(-UncertainInput.EndScore * Spread);
    public double High => Factor * Math.Exp(UncertainInput.EndScore * Spread);
}

/// <param name="FeederOf">By its id, the feeder of each element whose failures interrupt mainly one.</param>
internal sealed record Fit(IReadOnlyList<FittedValue> Values, IReadOnlyDictionary<string, string> FeederOf);

/// <summary>Where a time of an element is written.</summary>
internal enum WrittenIn
{
    Settings,
    Type,
    Element,
}

/// <param name="Name">The type with whose other elements it is fitted.</param>
internal sealed record ElementType(string Name, WrittenIn Switching, WrittenIn OperatingTime);

/// <summary>A study as it is written, which the model no longer shows: its types, and how a fit goes into it.</summary>
internal interface IFittable
{
    Study Study { get; }

    ElementType TypeOf(Element element);

    /// <summary>The standard deviation of the value's logarithm, if the study's 'uncertainty' gives it.</summary>
    double? StatedSpread(Parameter parameter);

    Study With(Fit fit);
}

/// <summary>What is believed before the data is seen: each value is lognormal about the study's own.</summary>
internal static class Priors
{
    // A rate is within a factor of 4 of the study's with 95% probability, and a time within one of 2.7.
    private const double OfRate = 0.7;
    private const double OfTime = 0.5;

    public static double SpreadOf(this IFittable study, Parameter parameter) =>
        Math.Max(1e-3, study.StatedSpread(parameter) ?? (parameter.Quantity == Quantity.Rate ? OfRate : OfTime));

    /// <summary>A value counts as determined once the data has taken away half of its variance.</summary>
    public static FittedValue Posterior(this IFittable study, Parameter parameter, double logFactor, double variance) =>
        new(parameter, Math.Exp(logFactor), Math.Sqrt(variance))
        {
            IsDetermined = variance <= 0.5 * Math.Pow(study.SpreadOf(parameter), 2),
        };
}
