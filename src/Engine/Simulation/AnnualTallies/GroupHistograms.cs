using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Sums load years into the annual values of the feeders and the system, and counts each in its histogram. Every pass
/// is one flat loop: a loop for each year would spend most of its time on mispredicted branches.
/// </summary>
internal sealed class GroupHistograms
{
    private readonly Tally _tally;
    private readonly YearWindow _window;
    private readonly LoadYears _loadYears;
    private readonly RiskCounter _risks;
    private readonly AlignedArray<Four> _totals;
    private readonly int[] _feederOf;
    private readonly Four _thresholds;
    private readonly Four _longTotal;

    // Running sums over the slots of (customers, kVA, kW, customers).
    private readonly AlignedArray<Four> _sizeBefore;

    private readonly AlignedArray<(Four First, Four Second)> _scales;
    private readonly AlignedArray<GroupYear> _feederYears;
    private readonly AlignedArray<GroupYear> _systemYears;
    private readonly AlignedArray<ExtraYear> _feederExtras;
    private readonly AlignedArray<ExtraYear> _systemExtras;

    public GroupHistograms(CompiledStudy study, Tally tally, ReplicationTotals totals, YearWindow window, Part[] parts)
    {
        _tally = tally;
        _window = window;
        _loadYears = window.LoadYears;
        _totals = totals.Groups;
        _feederOf = study.Layout.FeederOf;
        _risks = totals.Risks;
        var settings = study.Study.Settings;
        _thresholds = Vector256.Create([.. settings.CemiThresholds.Select(n => (double)n), 1e9, 1e9, 1e9, 1e9]);
        _longTotal = Vector256.Create(0, 0, settings.CelidTotalHours * (1 - 1e-6), 1);
        _sizeBefore = new AlignedArray<Four>([.. study.Layout.SizeBefore.Select(Lanes)]);
        _scales = new([
            .. study.Layout.GroupSizes.Select(size =>
                (Inverse(FirstWeights(Lanes(size))), Inverse(SecondWeights(Lanes(size))))
            ),
        ]);
        _feederYears = new AlignedArray<GroupYear>(
            LoadYears.Burst + window.MostYears * parts.Max(part => part.EndFeeder - part.FirstFeeder) + 1
        );
        _systemYears = new AlignedArray<GroupYear>(LoadYears.Burst + window.MostYears + 1);
        _feederExtras = new AlignedArray<ExtraYear>(study.Shape.HasMomentaryOrCost ? _feederYears.Span.Length : 0);
        _systemExtras = new AlignedArray<ExtraYear>(study.Shape.HasMomentaryOrCost ? _systemYears.Span.Length : 0);
    }

    /// <param name="waiting">Takes the part's share of the system's years; null where the part is the whole system.</param>
    /// <returns>The number of years in which some load was interrupted.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Record<TExtras>(Part part, SystemYears? waiting)
        where TExtras : struct, IMomentaryOrCost
    {
        var feederYears = _feederYears.Span.Slice(1, SumFeeders<TExtras>(part.FirstFeeder));
        var systemYears = _systemYears.Span.Slice(1, SumSystem<TExtras>(feederYears));
        Record<TExtras>(feederYears, ref _feederExtras[1], part.FirstFeeder);
        if (waiting is null)
            Record<TExtras>(systemYears, ref _systemExtras[1], _tally.Shape.System);
        else
            waiting.Add(systemYears, TExtras.IsTallied ? _systemExtras.Span[1..] : [], _window);
        return systemYears.Length;
    }

    /// <summary>Counts up to a <see cref="LoadYears.Burst"/> of the system's years, to which all parts have added.</summary>
    public int RecordSystem<TExtras>(SystemYears waiting, long from, long to)
        where TExtras : struct, IMomentaryOrCost
    {
        var years = _systemYears.Span[..waiting.Take(from, to, _systemYears.Span, _systemExtras.Span)];
        Record<TExtras>(years, ref _systemExtras[0], _tally.Shape.System);
        return years.Length;
    }

    private static Four Lanes(Size size) => Vector256.Create(size.Customers, size.Kva, size.Kw, size.Customers);

    private static Four Inverse(Four values) => (Four.One / values) & Vector256.GreaterThan(values, Four.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four FirstWeights(Four size) => size.Pick(0, 0, 2, 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four SecondWeights(Four size) => size.Pick(1, 1, 3, 3);

    // The bins of one lane of four vectors, which are a histogram's number apart.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountLane(
        ref short histograms,
        ulong bins,
        int histogramKind,
        int vectors,
        bool skipsFirst = false
    )
    {
        const int Apart = 4 * TallyShape.HistogramCells;
        if (!skipsFirst)
            At(ref histograms, (nint)(ushort)bins + histogramKind * TallyShape.HistogramCells)++;
        At(ref histograms, (nint)((uint)bins >> 16) + (histogramKind * TallyShape.HistogramCells + Apart))++;
        if (vectors == 2)
            return;
        At(ref histograms, (nint)(ushort)(bins >> 32) + (histogramKind * TallyShape.HistogramCells + 2 * Apart))++;
        At(ref histograms, (nint)(bins >> 48) + (histogramKind * TallyShape.HistogramCells + 3 * Apart))++;
    }

    private void Record<TExtras>(Span<GroupYear> years, ref ExtraYear extras, int firstGroup)
        where TExtras : struct, IMomentaryOrCost
    {
        if (_risks.IsNeeded)
            CountRisks<TExtras>(years, ref extras, firstGroup);
        FindBins<TExtras>(years, ref extras, firstGroup);
        Count<TExtras>(years);
    }

    // A feeder's slots are neighbours, so its load years of one year follow each other. The sums are stored after every
    // load year, and masked to zero where the feeder or the year changes. Entry 0 stays unused.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SumFeeders<TExtras>(int firstFeeder)
        where TExtras : struct, IMomentaryOrCost
    {
        var thresholds = _thresholds;
        var longTotal = _longTotal;
        ref var bounds = ref _loadYears.Bounds[0];
        ref var sizeBefore = ref _sizeBefore[_loadYears.FirstSlot];
        ref var feederOf = ref At(_feederOf, _loadYears.FirstSlot);
        ref var sums = ref _feederYears[0];
        Four first = default;
        Four second = default;
        Four cemi = default;
        Four extra = default;
        Four cemsmi = default;
        nint last = -1;
        nint mask = _loadYears.SlotMask;
        ref var more = ref _loadYears.Extra[0];
        ref var extraSums = ref _feederExtras[0];
        foreach (var year in _loadYears.Basic.Span[.._loadYears.Count])
        {
            var from = bounds.From & mask;
            var to = bounds.To & mask;
            var key = bounds.From - from + At(ref feederOf, from) - firstFeeder;
            bounds = ref At(ref bounds, 1);
            nint isNew = key != last ? 1 : 0;
            sums = ref At(ref sums, isNew);
            sums.Key = last = key;

            var kept = Vector256.Create((long)isNew - 1).AsDouble();
            var size = At(ref sizeBefore, to) - At(ref sizeBefore, from);
            var spread = year.Pick(0, 1, 1, 0);
            var factors = Vector256.ConditionalSelect(Vector256.Create(-1, -1, 0, 0L).AsDouble(), spread, Four.One);
            var capped = Vector256.MinNative(
                year,
                Vector256.Create(double.MaxValue, double.MaxValue, double.MaxValue, 1)
            );
            sums.First = first = (first & kept) + FirstWeights(size) * capped;
            sums.Second = second =
                (second & kept) + ((SecondWeights(size) * factors) & Vector256.GreaterThanOrEqual(spread, longTotal));
            sums.Cemi = cemi =
                (cemi & kept) + (size.Everywhere(0) & Vector256.GreaterThanOrEqual(year.Everywhere(0), thresholds));
            if (!TExtras.IsTallied)
                continue;
            extraSums = ref At(ref extraSums, isNew);
            extraSums.Extra = extra = (extra & kept) + size.Pick(0, 0, 2, 2) * more;
            var all = year.Everywhere(0) + more.Everywhere(1);
            extraSums.Cemsmi = cemsmi =
                (cemsmi & kept) + (size.Everywhere(0) & Vector256.GreaterThanOrEqual(all, thresholds));
            more = ref At(ref more, 1);
        }

        return (int)(Unsafe.ByteOffset(ref _feederYears[0], ref sums) / Unsafe.SizeOf<GroupYear>());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SumSystem<TExtras>(Span<GroupYear> feederYears)
        where TExtras : struct, IMomentaryOrCost
    {
        ref var sums = ref _systemYears[0];
        ref ExtraYear more = ref _feederExtras[0];
        ref ExtraYear extraSums = ref _systemExtras[0];
        Four first = default;
        Four second = default;
        Four cemi = default;
        Four extra = default;
        Four cemsmi = default;
        nint last = -1;
        nint mask = _loadYears.SlotMask;
        foreach (ref var feeder in feederYears)
        {
            var key = feeder.Key & ~mask;
            nint isNew = key != last ? 1 : 0;
            sums = ref At(ref sums, isNew);
            sums.Key = last = key;
            var kept = Vector256.Create((long)isNew - 1).AsDouble();
            sums.First = first = (first & kept) + feeder.First;
            sums.Second = second = (second & kept) + feeder.Second;
            sums.Cemi = cemi = (cemi & kept) + feeder.Cemi;
            if (!TExtras.IsTallied)
                continue;
            more = ref At(ref more, 1);
            extraSums = ref At(ref extraSums, isNew);
            extraSums.Extra = extra = (extra & kept) + more.Extra;
            extraSums.Cemsmi = cemsmi = (cemsmi & kept) + more.Cemsmi;
        }

        return (int)(Unsafe.ByteOffset(ref _systemYears[0], ref sums) / Unsafe.SizeOf<GroupYear>());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRisks<TExtras>(Span<GroupYear> years, ref ExtraYear more, int firstGroup)
        where TExtras : struct, IMomentaryOrCost
    {
        for (var i = 0; i < years.Length; i++)
            _risks.Count(
                firstGroup + ((int)years[i].Key & _loadYears.SlotMask),
                years[i].First,
                TExtras.IsTallied ? At(ref more, i).Extra : default
            );
    }

    // Histograms hold each value over its group's size, which keeps all of them within the range of the bins.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBins<TExtras>(Span<GroupYear> years, ref ExtraYear more, nint firstGroup)
        where TExtras : struct, IMomentaryOrCost
    {
        nint mask = _loadYears.SlotMask;
        nint vectors = _tally.Shape.GroupSums / 4;
        ref var allTotals = ref _totals[0];
        ref var scales = ref _scales[0];
        foreach (ref var year in years)
        {
            var first = year.First;
            var second = year.Second;
            var cemi = year.Cemi;
            var group = year.Key = firstGroup + (year.Key & mask);
            ref var totals = ref At(ref allTotals, group * vectors);
            totals += first;
            At(ref totals, 1) += second;
            At(ref totals, 2) += cemi;

            var scale = At(ref scales, group).First;
            var dividends = first.Pick(1, 0, 1, 0);
            var divisors = Vector256.ConditionalSelect(
                Vector256.Create(-1, 0, 0, 0L).AsDouble(),
                first,
                second.Everywhere(3)
            );
            var ratios = Bins.Ratio(dividends, divisors);
            if (TExtras.IsTallied)
            {
                At(ref totals, 3) += more.Extra;
                At(ref totals, 4) += more.Cemsmi;
                var extra = Vector256.MaxNative(more.Extra, Four.Zero) * scale.Pick(0, 0, 2, 2);
                ratios = ratios.WithElement((int)GroupHistogram.Cost, extra.GetElement(2) + extra.GetElement(3));
                year.Second = Bins.Packed(extra, more.Cemsmi * scale.Everywhere(0), default, default).AsDouble();
                more = ref At(ref more, 1);
            }

            year.First = Bins.Packed(
                    ratios,
                    first * scale,
                    second * At(ref scales, group).Second,
                    cemi * scale.Everywhere(0)
                )
                .AsDouble();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count<TExtras>(Span<GroupYear> years)
        where TExtras : struct, IMomentaryOrCost
    {
        ref var rows = ref First(_tally.GroupHistograms.Cells);
        foreach (ref var year in years)
        {
            ref var histograms = ref First(At(ref rows, year.Key)!);
            ref var bins = ref Unsafe.As<Four, ulong>(ref year.First);
            CountLane(ref histograms, bins, 0, 4);
            CountLane(ref histograms, At(ref bins, 1), 1, 4);
            CountLane(ref histograms, At(ref bins, 2), 2, 4);
            CountLane(ref histograms, At(ref bins, 3), 3, 4, skipsFirst: !TExtras.IsTallied);
            if (!TExtras.IsTallied)
                continue;
            CountLane(ref histograms, At(ref bins, 4), 16, 2);
            CountLane(ref histograms, At(ref bins, 5), 17, 2);
            CountLane(ref histograms, At(ref bins, 6), 18, 2);
            CountLane(ref histograms, At(ref bins, 7), 19, 2);
        }
    }
}
