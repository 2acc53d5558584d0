using System.Runtime.CompilerServices;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation;

/// <summary>The failures of one replication in the order of their times, drawn without regard to the state of the network.</summary>
internal abstract class FailureSource(SimulationModel model)
{
    public const int BlockBits = 7, Block = 1 << BlockBits;

    protected SimulationModel Model => model;

    public static FailureSource Of(SimulationModel model)
    {
        var weather = model.Compiled.Study.Weather is { } spells ? new WeatherTimeline(spells) : null;
        var modes = model.Compiled.Table.Modes.Index().ToLookup(mode => mode.Item.IsMemoryless, mode => mode.Index);
        int[] memoryless = [.. modes[true]], ageing = [.. modes[false]];
        var (shared, added) = model.BaseCase is null ? (Coupling.Own(model), []) : Coupling.Of(model, model.BaseCase);
        FailureSource source = weather is null ? new PoissonSource(model, shared) : new WeatherSource(model, memoryless, weather);
        if (weather is null && added.Length > 0)
            source = new MergedSource(model, source, new PoissonSource(model, added), secondStream: -4);
        return ageing.Length == 0 ? source
            : memoryless.Length == 0 && weather is null ? new RenewalSource(model, ageing, weather)
            : new MergedSource(model, source, new RenewalSource(model, ageing, weather), secondStream: null);
    }

    /// <param name="horizon">Failures after this time do not matter, and a source may give an infinite time in their place.</param>
    public abstract void Restart(ulong seed, double start, double horizon);

    /// <summary>Draws from one to <see cref="Block"/> failures, and returns how many.</summary>
    public abstract int Fill(Span<Failure> block);

    /// <summary>The row of a failure of the mode that starts at <paramref name="row"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int PickEffect(ref Row rows, int row, ulong bits)
    {
        row += bits > Unsafe.Add(ref rows, row).Threshold ? 1 : 0;
        while (bits > Unsafe.Add(ref rows, row).Threshold)
            row++;
        return row;
    }

    /// <summary>Picks the effect of a failure of the mode that starts at <paramref name="row"/>, and draws its repair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Complete(ref Failure failure, ref Row rows, int row, ulong bits, double exponential)
    {
        row = PickEffect(ref rows, row, bits);
        var mean = Unsafe.Add(ref rows, row).MeanRepair;
        (failure.Row, failure.Seed) = (row, bits);
        failure.Repair = mean >= 0 ? mean * exponential : OtherRepair(row, bits);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private double OtherRepair(int row, ulong seed) => new RandomStream(seed).Draw(model.Origins[row].Mode.Downtime);
}
