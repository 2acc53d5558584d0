using System.Runtime.CompilerServices;
using DistRel.Engine.Numerics;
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
    public static FailureSource[] OfParts(FailureTable table, FailureTable? baseCase = null)
    {
        // Every part draws the same spells from the replication's seed, so they may as well use one timeline in turn.
        var weather = table.Compiled.Study.Weather is { } spells ? new WeatherTimeline(spells) : null;
        var streams = weather is null ? CommonRandomNumbers.StreamsByPart(table, baseCase) : null;
        var modes = table.Compiled.EffectTable.Modes;
        FailureSource SourceOf(Part part)
        {
            var memoryless = Array.FindAll(part.Modes, mode => modes[mode].IsMemoryless);
            var ageing = Array.FindAll(part.Modes, mode => !modes[mode].IsMemoryless);
            FailureSource[] sources = weather is null
                ? [.. streams![part.Number].Select(stream => new PoissonSource(table, stream))]
                : [new WeatherSource(table, memoryless, weather, part.Number)];
            return Merge(table, ageing.Length == 0 ? sources : [.. sources, new RenewalSource(table, ageing, weather)]);
        }

        return Array.ConvertAll(table.Parts, SourceOf);
    }

    /// <param name="horizon">
    /// Failures after this time do not matter, and a source may give an infinite time in their place.
    /// </param>
    public abstract void Restart(ulong seed, double start, double horizon);

    /// <summary>Draws from one to <see cref="Block"/> failures, and returns how many.</summary>
    public abstract int Fill(Span<Failure> block);

    /// <summary>The seed of a numbered stream of failures. The first has the replication's own.</summary>
    protected static ulong SeedOf(int stream, ulong seed) =>
        stream == 0 ? seed : RandomStream.Derive(seed, -3L - stream);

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

    private static FailureSource Merge(FailureTable table, ReadOnlySpan<FailureSource> sources) =>
        sources switch
        {
            [] => new PoissonSource(table, new PoissonStream(0, [])),
            [var only] => only,
            _ => new MergedSource(
                table,
                Merge(table, sources[..(sources.Length / 2)]),
                Merge(table, sources[(sources.Length / 2)..])
            ),
        };

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private double OtherRepair(int row, ulong seed) => TimeDraws.Draw(seed, table.Origins[row].Mode.Downtime);
}
