using System.Runtime.InteropServices;
using DistRel.Engine.Network;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>
/// For each slot, the causes that cost it the most hours, found in one sweep with no table of causes by loads.
/// </summary>
internal static class Rankings
{
    public readonly record struct Entry(int Cause, double Interruptions, double Hours);

    public static (Entry Entry, SlotRange Slots) SpanOf(Blame blame, int cause) =>
        (new Entry(cause, blame.Harm.Interruptions, blame.Harm.Hours), blame.Slots);

    /// <param name="harms">A cause may come several times, on ranges that overlap.</param>
    public static Listing<T>[] BySlot<T>(
        IEnumerable<(Entry Entry, SlotRange Slots)> harms,
        int slots,
        int most,
        Func<int, Entry, T> describe
    )
    {
        var harmful = harms.Where(harm => harm.Entry.Interruptions > 0);
        var all = new List<(Entry Entry, SlotRange Slots)>(harmful.Count());
        all.AddRange(harmful);
        var spans = Disjoint(all);
        var starting = new GroupedArray<(Entry Entry, SlotRange Slots)>(slots + 1, spans, span => span.Slots.From);
        var ending = new GroupedArray<(Entry Entry, SlotRange Slots)>(slots + 1, spans, span => span.Slots.To);
        var ranked = new SortedSet<Entry>(
            Comparer<Entry>.Create((a, b) => (b.Hours, a.Cause).CompareTo((a.Hours, b.Cause)))
        );
        var listings = new Listing<T>[slots];
        for (var slot = 0; slot < slots; slot++)
        {
            foreach (var (entry, _) in ending[slot])
                ranked.Remove(entry);
            foreach (var (entry, _) in starting[slot])
                ranked.Add(entry);
            listings[slot] = new Listing<T>(
                [.. ranked.Take(most).Select(entry => describe(slot, entry))],
                ranked.Count <= most
            );
        }

        return listings;
    }

    // Cuts each cause's ranges at one another's ends, and sums what lies on each part.
    private static List<(Entry Entry, SlotRange Slots)> Disjoint(List<(Entry Entry, SlotRange Slots)> harms)
    {
        var byCause = new GroupedArray<(Entry Entry, SlotRange Slots)>(
            harms.Count == 0 ? 0 : harms.Max(harm => harm.Entry.Cause) + 1,
            harms,
            harm => harm.Entry.Cause
        );
        var spans = new List<(Entry, SlotRange)>(harms.Count);
        var cuts = new List<int>();
        var sums = new List<Harm>();
        var next = 0;
        while (next < harms.Count)
        {
            var cause = byCause.All[next].Entry.Cause;
            var own = byCause[cause];
            next += own.Length;
            cuts.Clear();
            foreach (var (_, range) in own)
                cuts.AddRange(range.From, range.To);
            cuts.Sort();
            var distinct = 1;
            for (var i = 1; i < cuts.Count; i++)
            {
                if (cuts[i] != cuts[distinct - 1])
                    cuts[distinct++] = cuts[i];
            }

            CollectionsMarshal.SetCount(cuts, distinct);
            CollectionsMarshal.SetCount(sums, distinct - 1);
            CollectionsMarshal.AsSpan(sums).Clear();
            foreach (var (entry, range) in own)
            {
                for (var part = cuts.BinarySearch(range.From); cuts[part] < range.To; part++)
                    sums[part] += new Harm(entry.Interruptions, entry.Hours, Kwh: 0, Cost: 0);
            }

            for (var part = 0; part < sums.Count; part++)
            {
                if (sums[part].Interruptions > 0)
                    spans.Add(
                        (
                            new Entry(cause, sums[part].Interruptions, sums[part].Hours),
                            new SlotRange(cuts[part], cuts[part + 1])
                        )
                    );
            }
        }

        return spans;
    }
}
