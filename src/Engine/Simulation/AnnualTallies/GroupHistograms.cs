using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;
using Eight = System.Runtime.Intrinsics.Vector512<double>;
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
    private readonly SlotLayout _layout;
    private readonly Four _thresholds;

    // For each of the first eight sums, the least of a load's own that counts in it.
    private readonly Eight _countedFrom;

    // Over the slots of the part in progress: running sums of their weights, and their feeders' numbers in the part.
    private readonly AlignedArray<Eight> _weightsBefore;
    private readonly AlignedArray<nint> _feederOf;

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
        _layout = study.Layout;
        _risks = totals.Risks;
        var settings = study.Study.Settings;
        _thresholds = Vector256.Create([.. settings.CemiThresholds.Select(n => (double)n), 1e9, 1e9, 1e9, 1e9]);
        _countedFrom = Vector512.Create(0, 0, 0, 1, 0, 0, settings.CelidTotalHours * (1 - 1e-6), 1);
        _weightsBefore = new AlignedArray<Eight>(parts.Max(part => part.SlotCount) + 1);
        _feederOf = new AlignedArray<nint>(_weightsBefore.Span.Length);
        _scales = new([
            .. study
                .Layout.GroupSizes.Select(WeightsOf)
                .Select(weights => (Inverse(weights.GetLower()), Inverse(weights.GetUpper()))),
        ]);
        _feederYears = new AlignedArray<GroupYear>(
            LoadYears.Burst + window.MostYears * parts.Max(part => part.EndFeeder - part.FirstFeeder) + 1
        );
        _systemYears = new AlignedArray<GroupYear>(LoadYears.Burst + window.MostYears + 1);
        _feederExtras = new AlignedArray<ExtraYear>(study.Shape.HasMomentaryOrCost ? _feederYears.Span.Length : 0);
        _systemExtras = new AlignedArray<ExtraYear>(study.Shape.HasMomentaryOrCost ? _systemYears.Span.Length : 0);
    }

    public void BeginPart(Part part)
    {
        for (var slot = 0; slot < part.SlotCount; slot++)
        {
            _weightsBefore[slot + 1] = _weightsBefore[slot] + WeightsOf(Size.Of(_layout.Loads[part.Slots.From + slot]));
            _feederOf[slot] = _layout.FeederOf[part.Slots.From + slot] - part.FirstFeeder;
        }
    }

    /// <param name="waiting">Takes the part's share of the system's years; null where the part is the whole system.</param>
    /// <returns>The number of years in which some load was interrupted.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Record<TExtras>(Part part, SystemYears? waiting)
        where TExtras : struct, IMomentaryOrCost
    {
        var feederYears = _feederYears.Span.Slice(1, SumFeeders<TExtras>());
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

    // Of a load in each of the first eight sums.
    private static Eight WeightsOf(Size size) =>
        Vector256.Create(size.Customers, size.Kva, size.Kw, 0).Pick(0, 0, 2, 0, 1, 1, 0, 0);

    private static Four Inverse(Four values) => (Four.One / values) & Vector256.GreaterThan(values, Four.Zero);

    // The bins are those of Bins.Packed, and the histograms of one vector's lanes follow each other.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountVector(ref short histograms, ref ushort bins, int firstKind, bool skipsLast = false)
    {
        At(ref histograms, (nint)bins + firstKind * TallyShape.HistogramCells)++;
        At(ref histograms, (nint)At(ref bins, 4) + (firstKind + 1) * TallyShape.HistogramCells)++;
        At(ref histograms, (nint)At(ref bins, 8) + (firstKind + 2) * TallyShape.HistogramCells)++;
        if (!skipsLast)
            At(ref histograms, (nint)At(ref bins, 12) + (firstKind + 3) * TallyShape.HistogramCells)++;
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
    private int SumFeeders<TExtras>()
        where TExtras : struct, IMomentaryOrCost
    {
        var thresholds = _thresholds;
        var countedFrom = _countedFrom;
        // In the other lanes a load counts once, however large its own sum is.
        var isProportional = Vector512.Create(-1, -1, -1, 0, -1, -1, 0, 0L).AsDouble();
        ref var bounds = ref _loadYears.Bounds[0];
        ref var weightsBefore = ref _weightsBefore[0];
        ref var feederOf = ref _feederOf[0];
        ref var sums = ref _feederYears[0];
        Eight main = default;
        Four cemi = default;
        Four extra = default;
        Four cemsmi = default;
        nint last = -1;
        nint mask = _loadYears.SlotMask;
        ref var year = ref _loadYears.Basic[0];
        ref var end = ref _loadYears.Basic[_loadYears.Count];
        ref var more = ref _loadYears.Extra[0];
        ref var extraSums = ref _feederExtras[0];
        for (; Unsafe.IsAddressLessThan(ref year, ref end); year = ref At(ref year, 1), bounds = ref At(ref bounds, 1))
        {
            var cell = (nint)(uint)bounds.From;
            var from = cell & mask;
            var key = cell - from + At(ref feederOf, from);
            var weights = At(ref weightsBefore, (nint)(uint)bounds.To & mask) - At(ref weightsBefore, from);
            nint isNew = key != last ? 1 : 0;
            sums = ref At(ref sums, isNew);
            sums.Key = last = key;

            var kept = Vector512.Create((long)isNew - 1).AsDouble();
            var own = year.Pick(0, 1, 2, 3, 0, 1, 1, 0);
            var factors = Vector512.ConditionalSelect(isProportional, own, Eight.One);
            sums.Main = main = (main & kept) + ((weights * factors) & Vector512.GreaterThanOrEqual(own, countedFrom));
            var customers = weights.GetLower().Everywhere(0);
            var interruptions = Vector256.Create(Unsafe.As<Four, double>(ref year));
            sums.Cemi = cemi =
                (cemi & kept.GetLower()) + (customers & Vector256.GreaterThanOrEqual(interruptions, thresholds));
            if (!TExtras.IsTallied)
                continue;
            extraSums = ref At(ref extraSums, isNew);
            extraSums.Extra = extra = (extra & kept.GetLower()) + weights.GetLower().Pick(0, 0, 2, 2) * more;
            var all = interruptions + more.Everywhere(1);
            extraSums.Cemsmi = cemsmi =
                (cemsmi & kept.GetLower()) + (customers & Vector256.GreaterThanOrEqual(all, thresholds));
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
        Eight main = default;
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
            var keptOfEight = Vector512.Create((long)isNew - 1).AsDouble();
            var kept = keptOfEight.GetLower();
            sums.Main = main = (main & keptOfEight) + feeder.Main;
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
            ref var bins = ref Unsafe.As<Four, ushort>(ref year.First);
            CountVector(ref histograms, ref bins, 0, skipsLast: !TExtras.IsTallied);
            CountVector(ref histograms, ref At(ref bins, 1), 4);
            CountVector(ref histograms, ref At(ref bins, 2), 8);
            CountVector(ref histograms, ref At(ref bins, 3), 12);
            if (!TExtras.IsTallied)
                continue;
            CountVector(ref histograms, ref At(ref bins, 16), 16);
            CountVector(ref histograms, ref At(ref bins, 17), 20);
        }
    }
}
