using System.Runtime.CompilerServices;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// The failures of one replication in the order of their times, drawn without regard to the state of the network.
/// </summary>
internal abstract class FailureSource(FailureTable table)
{
    protected const int Block = Failure.BlockSize;

    protected FailureTable Table => table;

    /// <param name="baseCase">For a scenario, the table whose random numbers it shares.</param>
    public static FailureSource Of(FailureTable table, FailureTable? baseCase = null)
    {
        var weather = table.Compiled.Study.Weather is { } spells ? new WeatherTimeline(spells) : null;
        var modes = table
            .Compiled.EffectTable.Modes.Index()
            .ToLookup(mode => mode.Item.IsMemoryless, mode => mode.Index);
        int[] memoryless = [.. modes[true]];
        int[] ageing = [.. modes[false]];
        var (shared, added) = baseCase is null
            ? (CommonRandomNumbers.Own(table), [])
            : CommonRandomNumbers.Of(table, baseCase);
        FailureSource source = weather is null
            ? new PoissonSource(table, shared)
            : new WeatherSource(table, memoryless, weather);
        if (weather is null && added.Length > 0)
            source = new MergedSource(table, source, new PoissonSource(table, added), secondStream: -4);
        return ageing.Length == 0 ? source
            : memoryless.Length == 0 && weather is null ? new RenewalSource(table, ageing, weather)
            : new MergedSource(table, source, new RenewalSource(table, ageing, weather), secondStream: null);
    }

    /// <param name="horizon">
    /// Failures after this time do not matter, and a source may give an infinite time in their place.
    /// </param>
    public abstract void Restart(ulong seed, double start, double horizon);

    /// <summary>Draws from one to <see cref="Block"/> failures, and returns how many.</summary>
    public abstract int Fill(Span<Failure> block);

    /// <summary>The row of a failure of the mode that starts at <paramref name="row"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int PickEffect(ref EffectRow rows, int row, ulong bits)
    {
        row += bits > Unsafe.Add(ref rows, row).Threshold ? 1 : 0;
        while (bits > Unsafe.Add(ref rows, row).Threshold)
            row++;
        return row;
    }

    /// <summary>
    /// Picks the effect of a failure of the mode that starts at <paramref name="row"/>, and draws its repair.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Complete(ref Failure failure, ref EffectRow rows, int row, ulong bits, double exponential)
    {
        row = PickEffect(ref rows, row, bits);
        var mean = Unsafe.Add(ref rows, row).MeanRepair;
        failure.Row = row;
        failure.Seed = bits;
        failure.Repair = mean >= 0 ? mean * exponential : OtherRepair(row, bits);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private double OtherRepair(int row, ulong seed) => TimeDraws.Draw(seed, table.Origins[row].Mode.Downtime);
}
