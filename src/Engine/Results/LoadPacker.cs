using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>A load's indices and outage durations as bytes, which are unpacked each time that they are asked for.</summary>
internal sealed class PackedLoad(LoadPacker packer, byte[] bytes)
{
    public Bin[] OutageDurations => packer.DurationsIn(bytes);
    public Indices Indices => packer.IndicesIn(bytes);
}

/// <summary>
/// Packs the results of a large network's loads, which as objects take three times the memory. No digit is lost.
/// Percentiles and the edges of bins are round numbers that many loads share, so each of those is kept once.
/// </summary>
internal sealed class LoadPacker
{
    /// <summary>Fewer loads are not worth it.</summary>
    public const int LeastLoads = 1000;

    private readonly OrderedDictionary<double, bool> _numbers = [];
    private readonly OrderedDictionary<(string Key, Estimate? Zero), bool> _heads = [];

    /// <param name="load">As <see cref="IndexFormulas"/> gives it, with no thresholds or ranges from the inputs.</param>
    public LoadResult Pack(LoadResult load)
    {
        var bytes = TallyWriter.BytesOf(writer =>
        {
            Write(writer, load.OutageDurations);
            writer.Write(load.Indices.Count);
            foreach (var (key, estimate) in load.Indices)
                Write(writer, key, estimate);
        });
        return load with { Indices = null!, OutageDurations = null!, Packed = new PackedLoad(this, bytes) };
    }

    public Bin[] DurationsIn(byte[] bytes)
    {
        var reader = new TallyReader(bytes);
        return ReadBins(ref reader);
    }

    public Indices IndicesIn(byte[] bytes)
    {
        var reader = new TallyReader(bytes);
        ReadBins(ref reader);
        var count = (int)reader.Read();
        var indices = new Indices(count);
        while (indices.Count < count)
        {
            var (key, zero) = _heads.GetAt((int)reader.Read()).Key;
            indices.Add(key, zero ?? ReadEstimate(ref reader));
        }

        return indices;
    }

    private static int NumberIn<T>(OrderedDictionary<T, bool> table, T value)
        where T : notnull
    {
        table.TryAdd(value, true, out var number);
        return number;
    }

    // Most loads have the same zeros, such as for costs. Nothing uses the slopes of a load's indices.
    private void Write(TallyWriter writer, string key, Estimate estimate)
    {
        var isZero =
            estimate is { Mean: 0, StdError: null or 0 }
            && (estimate.Annual is null || ReferenceEquals(estimate.Annual, AnnualSpread.AlwaysZero));
        writer.Write(NumberIn(_heads, (key, isZero ? estimate with { Slope = default } : null)));
        if (isZero)
            return;
        ReadOnlySpan<double> values = estimate is { StdError: { } error, Ci95: var (low, high) }
            ? [estimate.Mean, error, low, high]
            : [estimate.Mean];
        writer.Write(values.Length);
        writer.Write(values);
        writer.Write(estimate.Annual?.Percentiles.Length ?? 0);
        if (estimate.Annual is not { } annual)
            return;
        foreach (var percentile in annual.Percentiles)
            WriteRound(writer, percentile);
        WriteRound(writer, annual.WorstMean);
        Write(writer, annual.Distribution);
    }

    private Estimate ReadEstimate(ref TallyReader reader)
    {
        var values = reader.Read<double>((int)reader.Read());
        var percentiles = new double[reader.Read()];
        foreach (ref var percentile in percentiles.AsSpan())
            percentile = ReadRound(ref reader);
        var worstMean = percentiles.Length == 0 ? 0 : ReadRound(ref reader);
        return new Estimate(values[0])
        {
            StdError = values.Length > 1 ? values[1] : null,
            Ci95 = values.Length > 1 ? (values[2], values[3]) : null,
            Annual =
                percentiles.Length == 0
                    ? null
                    : new AnnualSpread(percentiles, ReadBins(ref reader)) { WorstMean = worstMean },
        };
    }

    private void Write(TallyWriter writer, Bin[] bins)
    {
        writer.Write(bins.Length);
        foreach (var bin in bins)
        {
            WriteRound(writer, bin.From);
            WriteRound(writer, bin.To);
            writer.Write([bin.Probability]);
        }
    }

    private Bin[] ReadBins(ref TallyReader reader)
    {
        var bins = new Bin[reader.Read()];
        foreach (ref var bin in bins.AsSpan())
            bin = new Bin(ReadRound(ref reader), ReadRound(ref reader), reader.Read<double>(1)[0]);
        return bins;
    }

    private void WriteRound(TallyWriter writer, double value) => writer.Write(NumberIn(_numbers, value));

    private double ReadRound(ref TallyReader reader) => _numbers.GetAt((int)reader.Read()).Key;
}
