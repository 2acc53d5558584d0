using DistRel.Engine.Model;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine;

/// <summary>
/// How to simulate. Either of <see cref="Years"/> and <see cref="Precision"/> replaces both of the study's own.
/// </summary>
public sealed class SimulationOptions
{
    /// <summary>The years to simulate; with a precision, the most. The default is a million.</summary>
    public long? Years { get; init; }

    /// <summary>
    /// Stops when the 95% intervals of SAIFI, SAIDI, EENS and ECOST are within this share of their means, such as
    /// 0.005.
    /// </summary>
    public double? Precision { get; init; }

    /// <summary>Fixes the random numbers. By default one is chosen, which the result reports.</summary>
    public long? Seed { get; init; }

    /// <summary>The default is one for each core. It changes no digit.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Is told how far the simulation has come, after each batch of years and by one thread at a time.
    /// </summary>
    public IProgress<SimulationProgress>? Progress { get; init; }

    internal bool AreInRange =>
        Years is null or (>= 1 and <= SimulationSettings.MostYears)
        && Precision is null or (> 0 and < 0.5)
        && Seed is null or (>= 0 and <= SimulationSettings.MostSeed)
        && Threads is null or >= 1;

    internal SimulationSettings Over(SimulationSettings own)
    {
        var length = Years is null && Precision is null ? own : own with { Years = Years, Precision = Precision };
        return length with { Seed = Seed ?? own.Seed };
    }
}

/// <summary>How far a simulation has come. In a sweep, the years are those of all its scenarios together.</summary>
public sealed class SimulationProgress
{
    internal SimulationProgress(RunProgress progress)
    {
        Years = progress.Years;
        ExpectedYears = progress.ExpectedYears;
        Saidi = new IndexValue(progress.Saidi);
    }

    /// <summary>The years that are done.</summary>
    public long Years { get; }

    /// <summary>The years that it will take; with a precision, as far as can be told yet.</summary>
    public long ExpectedYears { get; }

    /// <summary>The base case's SAIDI so far.</summary>
    public IndexValue Saidi { get; }
}
