using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Tallies;
using Sums = (System.Runtime.Intrinsics.Vector256<double> Basic, System.Runtime.Intrinsics.Vector256<double> Extra);

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Gathers the blame for interruptions of scattered loads, such as those that an island leaves out. Their ranges seldom
/// come again, so each would be a new entry of the <see cref="BlameTable"/>. Here an element has steps along the part's
/// slots instead, which become at most an entry for each slot.
/// </summary>
internal sealed class ScatteredBlame(SlotLayout layout, BlameTable table)
{
    // In a larger part, reading an element's steps would take longer than they save.
    private const int MostSlots = 4096;

    // Of all elements together: 16 MB.
    private const int MostSteps = 1 << 18;

    private readonly OrderedDictionary<int, int> _firstStepOf = [];
    private Sums[] _steps = [];
    private SlotRange _part;

    public bool FitsPart => Width <= MostSlots;

    private int Width => _part.To - _part.From + 1;

    /// <summary>Turns to a part, after <see cref="Flush"/>.</summary>
    public void BeginPart(SlotRange slots) => _part = slots;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int element, ReadOnlySpan<SlotRange> ranges, Vector256<double> basic, Vector256<double> extra)
    {
        var origin = FirstStepOf(element) - _part.From;
        var steps = _steps;
        foreach (var (from, to) in ranges)
        {
            ref var up = ref steps[origin + from];
            ref var down = ref steps[origin + to];
            up.Basic += basic;
            up.Extra += extra;
            down.Basic -= basic;
            down.Extra -= extra;
        }
    }

    /// <summary>Moves all that has been gathered into the table.</summary>
    public void Flush()
    {
        foreach (var (element, first) in _firstStepOf)
            MoveToTable(element, _steps.AsSpan(first, Width));
        _firstStepOf.Clear();
    }

    private int FirstStepOf(int element)
    {
        if (_firstStepOf.TryGetValue(element, out var first))
            return first;
        if ((_firstStepOf.Count + 1) * Width > MostSteps)
            Flush();
        _firstStepOf[element] = first = _firstStepOf.Count * Width;
        if (first + Width > _steps.Length)
            Array.Resize(ref _steps, Math.Min(MostSteps, 2 * (first + Width)));
        return first;
    }

    private void MoveToTable(int element, Span<Sums> steps)
    {
        Sums sums = default;
        var from = _part.From;
        for (var slot = _part.From; slot <= _part.To; slot++)
        {
            var step = steps[slot - _part.From];
            if (step == default)
                continue;
            // Very large sums are rounded, but counts never are, so those tell whether the loads were interrupted.
            if (sums.Basic[0] + sums.Extra[0] > 0)
                AddRuns(element, new SlotRange(from, slot), sums);
            sums = (sums.Basic + step.Basic, sums.Extra + step.Extra);
            from = slot;
        }

        steps.Clear();
    }

    private void AddRuns(int element, SlotRange slots, Sums sums)
    {
        var from = slots.From;
        while (from < slots.To)
        {
            var alike = new SlotRange(from, from = Math.Min(slots.To, layout.RunEnd[from]));
            table.Add(table.SetOf(element), alike, Harm.Of(sums.Basic, sums.Extra, layout.SizeOf(alike).Kw));
        }
    }
}
