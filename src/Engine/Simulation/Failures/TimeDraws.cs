using DistRel.Engine.Model;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>Draws times from their distributions.</summary>
internal static class TimeDraws
{
    public static double Draw(this ref RandomStream random, TimeDistribution time) =>
        time.Kind switch
        {
            DistributionKind.Fixed => time.Mean,
            DistributionKind.Exponential => time.Mean * random.Exponential(),
            DistributionKind.Weibull => time.Scale * PortableMath.Pow(random.Exponential(), 1 / time.Shape),
            DistributionKind.Gamma => time.Scale * random.Gamma(time.Shape),
            _ => time.Scale * PortableMath.Exp(time.Shape * random.Normal()),
        };

    /// <summary>One draw from a stream of its own.</summary>
    public static double Draw(ulong seed, TimeDistribution time)
    {
        var random = new RandomStream(seed);
        return random.Draw(time);
    }

    /// <summary>
    /// What is left of a time met in progress: a uniform share of a draw from the length-biased distribution.
    /// </summary>
    public static double DrawResidual(this ref RandomStream random, TimeDistribution time)
    {
        var share = random.Uniform();
        var overScale = time.Kind switch
        {
            DistributionKind.Fixed => 1,
            DistributionKind.Exponential => random.Gamma(2),
            DistributionKind.Weibull => PortableMath.Pow(random.Gamma(1 + 1 / time.Shape), 1 / time.Shape),
            DistributionKind.Gamma => random.Gamma(time.Shape + 1),
            _ => PortableMath.Exp(time.Shape * (time.Shape + random.Normal())),
        };
        return share * time.Scale * overScale;
    }
}
