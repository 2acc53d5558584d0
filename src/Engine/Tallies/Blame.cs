using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Network;

namespace DistRel.Engine.Tallies;

/// <summary>
/// Sustained interruptions and their hours for each load; energy and cost, momentary cost too, for all its loads
/// together.
/// </summary>
internal readonly record struct Harm(
    double Interruptions,
    double Hours,
    double Kwh,
    double Cost,
    double MomentaryCost = 0
)
{
    /// <summary>From the first eight <see cref="LoadSum"/>s of an interruption, and the kW of all its loads.</summary>
    public static Harm Of(Vector256<double> basic, Vector256<double> extra, double kw) =>
        new(basic[0], basic[1], basic[2] * kw, (extra[2] + extra[3]) * kw, extra[3] * kw);

    public static Harm operator +(Harm a, Harm b) =>
        new(
            a.Interruptions + b.Interruptions,
            a.Hours + b.Hours,
            a.Kwh + b.Kwh,
            a.Cost + b.Cost,
            a.MomentaryCost + b.MomentaryCost
        );

    public static Harm operator *(Harm a, double by) =>
        new(a.Interruptions * by, a.Hours * by, a.Kwh * by, a.Cost * by, a.MomentaryCost * by);
}

/// <summary>The harm that the loss of some elements, together, does to some loads.</summary>
internal readonly record struct Blame(IndexSet Elements, SlotRange Slots, Harm Harm)
{
    /// <summary>It names no loads, so its interruptions and hours are those of all customers together.</summary>
    public bool IsUnplaced => Slots.From == Slots.To;

    /// <summary>Each element's even part of the harm, with interruptions and hours summed over the customers.</summary>
    public Harm OfEachElement(SlotLayout layout)
    {
        var customers = IsUnplaced ? 1 : layout.SizeOf(Slots).Customers;
        return (Harm with { Interruptions = Harm.Interruptions * customers, Hours = Harm.Hours * customers })
            * (1.0 / Elements.Count);
    }
}

/// <summary>Harm by cut set and range of loads.</summary>
internal sealed class BlameTable
{
    private readonly Dictionary<Key, Harm> _entries = [];
    private readonly Dictionary<int, int[]> _single = [];

    public int Count => _entries.Count;

    /// <summary>In their order of arrival, which depends on the seed alone, and which bytes keep.</summary>
    public IEnumerable<Blame> Entries =>
        _entries.Select(entry => new Blame(entry.Key.Elements, entry.Key.Slots, entry.Value));

    public void Add(IndexSet elements, SlotRange slots, Harm harm) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_entries, new Key(elements, slots), out _) += harm;

    /// <summary>Nearly all entries blame one element, and those of the same element share their set.</summary>
    public IndexSet SetOf(int element) =>
        new(CollectionsMarshal.GetValueRefOrAddDefault(_single, element, out _) ??= [element]);

    public void Clear() => _entries.Clear();

    public void Write(TallyWriter writer)
    {
        writer.Write(_entries.Count);
        foreach (var ((elements, slots), harm) in _entries)
        {
            writer.Write(elements.Count);
            foreach (var element in elements.Items)
                writer.Write(element);
            writer.Write(slots.From);
            writer.Write(slots.To);
            writer.Write([harm.Interruptions, harm.Hours, harm.Kwh, harm.Cost, harm.MomentaryCost]);
        }
    }

    public void Add(ref TallyReader reader)
    {
        for (var left = reader.Read(); left > 0; left--)
        {
            var elements = ReadElements(ref reader);
            var slots = new SlotRange((int)reader.Read(), (int)reader.Read());
            var harm = reader.Read<double>(5);
            Add(elements, slots, new Harm(harm[0], harm[1], harm[2], harm[3], harm[4]));
        }
    }

    private IndexSet ReadElements(ref TallyReader reader)
    {
        var count = (int)reader.Read();
        var first = (int)reader.Read();
        if (count == 1)
            return SetOf(first);
        var elements = new int[count];
        for (var i = 0; i < count; i++)
            elements[i] = i == 0 ? first : (int)reader.Read();
        return new IndexSet(elements);
    }

    /// <summary>A set of one element is compared by its number, without the cache miss of reading the set.</summary>
    private readonly record struct Key(IndexSet Elements, SlotRange Slots)
    {
        private readonly int _only = Elements.Count == 1 ? Elements.Items[0] : -1;

        public bool Equals(Key other) =>
            Slots == other.Slots && _only == other._only && (_only >= 0 || Elements.Equals(other.Elements));

        public override int GetHashCode() => (Elements.GetHashCode() * 40_503 + Slots.From) * 1_000_003 + Slots.To;
    }
}
