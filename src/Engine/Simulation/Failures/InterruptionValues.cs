using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>What one interruption adds to a load's sums, as two vectors of four <see cref="LoadSum"/>s.</summary>
internal static class InterruptionValues
{
    /// <param name="operations">
    /// For a momentary interruption, how often the supply is lost; 0 for a sustained one.
    /// </param>
    public static (Vector256<double> Basic, Vector256<double> Extra) Of(
        CompiledStudy study,
        SlotRange slots,
        double hours,
        int operations,
        double loadFactor
    )
    {
        var cost = study.Layout.CostPerKw(slots.From, hours) * loadFactor;
        if (operations > 0)
            return (default, Exact(Vector256.Create(operations, 1, 0, cost)));
        return (
            Sustained(hours, loadFactor, study.Study.Settings.CelidSingleHours),
            Exact(Vector256.Create(0, 0, cost, 0))
        );
    }

    /// <summary>The mean load during an interruption, as a multiple of the average.</summary>
    public static double LoadFactor(CompiledStudy study, SlotRange slots, double start, double hours, double level)
    {
        var profile = study.Layout.ProfileOf[slots.From];
        return profile is null ? level : level * profile.FactorOver(start, hours);
    }

    /// <summary>The values of an interruption at the average load, for a load that is so many times that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<double> Basic, Vector256<double> Extra) Scaled(
        Vector256<double> basic,
        Vector256<double> extra,
        double factor
    )
    {
        var factors = Vector256.Create(Vector128<double>.One, Vector128.Create(factor));
        return (Exact(basic * factors.Pick(0, 0, 2, 0)), Exact(extra * factors));
    }

    /// <summary>
    /// Rounds to 2^-30, below 4 µs of an hour, so that adding and taking away leaves exactly nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exact(Vector256<double> values) =>
        values + Vector256.Create((double)(1 << 22)) - Vector256.Create((double)(1 << 22));

    /// <inheritdoc cref="Exact(Vector256{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Exact(double value) => value + (1 << 22) - (1 << 22);

    /// <summary>The first four <see cref="LoadSum"/>s of one sustained interruption.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sustained(double hours, double loadFactor, double longHours) =>
        Sustained(Vector256.Create(hours), loadFactor, CountedFrom(longHours));

    /// <summary>The same for a loop, with the hours in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sustained(Vector256<double> hours, double loadFactor, Vector256<double> countedFrom)
    {
        var counts = Vector256.GreaterThanOrEqual(hours, countedFrom) & Vector256<double>.One;
        return Exact(hours * Vector256.Create(Vector128.Create(0, 1.0), Vector128.CreateScalar(loadFactor)) + counts);
    }

    /// <summary>
    /// For each lane, the hours from which an interruption counts as one in it, with slack for their rounding.
    /// </summary>
    public static Vector256<double> CountedFrom(double longHours) =>
        Vector256.Create(0, double.PositiveInfinity, double.PositiveInfinity, longHours * (1 - 1e-6));
}
