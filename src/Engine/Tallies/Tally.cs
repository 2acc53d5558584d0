using DistRel.Engine.Numerics;

namespace DistRel.Engine.Tallies;

/// <summary>
/// All that is kept of some simulated years. A batch's travels as bytes, to be added to the study's.
/// </summary>
/// <param name="mostSlotsInPart">For a thread's tally, which has histograms for only one part at a time.</param>
internal sealed class Tally(TallyShape shape, int? mostSlotsInPart = null)
{
    private readonly List<byte[]> _finishedParts = [];
    private bool _hasPart;

    public TallyShape Shape => shape;
    public Moments Loads { get; } = new(shape.Slots, shape.LoadSums, TallyShape.LoadPairs);
    public Moments Groups { get; } = new(shape.Groups, shape.GroupSums, TallyShape.GroupPairs);

    /// <summary>The years above each threshold, by <see cref="RiskIndices"/>.</summary>
    public Moments Risks { get; } = new(shape.RiskGroups, RiskIndices.Keys.Length, []);

    public long Years => (long)Groups.Years;

    /// <summary>
    /// A row for each <see cref="LoadHistogram"/> and bin; the running sum along it gives each slot's count of years.
    /// </summary>
    public CountTable LoadHistograms { get; } =
        new(
            ((int)LoadHistogram.Cost + 1) * Bins.Count,
            Math.Min(shape.Slots, mostSlotsInPart + CountTable.BlockLength ?? shape.Slots) + 1
        );

    /// <summary>The slot of the first column of <see cref="LoadHistograms"/>.</summary>
    public int FirstSlot { get; private set; }

    /// <summary>A row for each feeder and the system, holding its histograms end to end.</summary>
    public CountTable GroupHistograms { get; } =
        new(shape.Feeders + 1, shape.GroupHistograms * TallyShape.HistogramCells);

    /// <summary>
    /// Most failures meet no other and have just their effect's outcome, so they are tallied by effect: how many, by
    /// the bin of their repair time. Who was out, and who is to blame, follows at the end.
    /// </summary>
    public CountTable LoneFailures { get; } = new(1, shape.Rows * DurationBins.Count + 1);

    /// <summary>For each effect, the <see cref="LoneSum"/>s of its lone failures.</summary>
    public AlignedArray<double> LoneSums { get; } = new(shape.LoneSums * shape.Rows);

    /// <summary>
    /// For all other interruptions: a row of running sums for each bin of duration, and their causes.
    /// </summary>
    public CountTable Durations { get; } = new(DurationBins.Count, shape.Slots + 1);

    public BlameTable Blame { get; } = new();

    public ReplicationLog Replications { get; } = new(shape.GroupSums);

    public Span<double> LoneSumsOf(int row) => LoneSums.Span.Slice(row * shape.LoneSums, shape.LoneSums);

    /// <summary>Packs the last part's histograms, and gives their cells to the part that comes now.</summary>
    public void BeginPart(int firstSlot, int firstFeeder, int endFeeder)
    {
        if (_hasPart)
        {
            _finishedParts.Add(TallyWriter.BytesOf(WriteHistograms));
            ClearHistograms();
            GroupHistograms.TakeBackCells();
        }

        _hasPart = true;
        FirstSlot = firstSlot - firstSlot % CountTable.BlockLength;
        for (var feeder = firstFeeder; feeder < endFeeder; feeder++)
            GroupHistograms.Use(feeder);
        GroupHistograms.Use(shape.System);
    }

    public void Clear()
    {
        _finishedParts.Clear();
        _hasPart = false;
        Replications.Clear();
        Loads.Clear();
        Groups.Clear();
        Risks.Clear();
        ClearHistograms();
        LoneFailures.Clear();
        LoneSums.Span.Clear();
        Durations.Clear();
        Blame.Clear();
    }

    public byte[] ToBytes() => TallyWriter.BytesOf(Write);

    public void Write(TallyWriter writer)
    {
        Loads.Write(writer);
        Groups.Write(writer);
        Risks.Write(writer);
        writer.Write(_finishedParts.Count + 1);
        foreach (var part in _finishedParts)
            writer.WriteBytes(part);
        WriteHistograms(writer);
        LoneFailures.Write(writer);
        writer.Write(LoneSums.Span);
        Durations.Write(writer);
        Blame.Write(writer);
        Replications.Write(writer);
    }

    /// <summary>Sums of doubles depend on their order, so batches must be added in theirs.</summary>
    public void Add(TallyReader reader)
    {
        Loads.Add(ref reader);
        Groups.Add(ref reader);
        Risks.Add(ref reader);
        for (var parts = reader.Read(); parts > 0; parts--)
        {
            var firstBlock = (int)reader.Read();
            LoadHistograms.Add(ref reader, firstBlock);
            GroupHistograms.Add(ref reader);
        }

        LoneFailures.Add(ref reader);
        reader.AddTo(LoneSums.Span);
        Durations.Add(ref reader);
        Blame.Add(ref reader);
        Replications.Add(ref reader);
    }

    private void WriteHistograms(TallyWriter writer)
    {
        writer.Write(FirstSlot / CountTable.BlockLength);
        LoadHistograms.Write(writer);
        GroupHistograms.Write(writer);
    }

    private void ClearHistograms()
    {
        LoadHistograms.Clear();
        GroupHistograms.Clear();
    }
}
