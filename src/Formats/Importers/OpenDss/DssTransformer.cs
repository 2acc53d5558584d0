using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// A transformer or its code. A property of one winding is stored with the winding's number, as in bus2 and kv2.
/// </summary>
internal sealed class DssTransformer(string kind, string name, Place place, DssCircuit circuit)
    : DssObject(kind, name, place)
{
    private const int MostWindings = 100;

    private int _activeWinding = 1;

    public int Windings => (int)Math.Clamp(Number("windings") ?? 2, 1, MostWindings);

    /// <summary>Whether it steps down from medium voltage to below 1 kV.</summary>
    public bool ServesLowVoltage => EachWinding.Any(n => Kv(n) < 1) && EachWinding.Any(n => Kv(n) >= 1);

    /// <summary>Whether a phase on one side can feed other phases on another.</summary>
    public bool MixesPhases => Phases == 1 || EachWinding.Any(IsDelta);

    private IEnumerable<int> EachWinding => Enumerable.Range(1, Windings);

    /// <summary>The units with which it forms one branch, itself among them.</summary>
    public IEnumerable<DssTransformer> Bank
    {
        get => field ?? [this];
        set;
    }

    public bool IsDelta(int winding) => Text($"conn{winding}") is ['d', ..] or "ll";

    /// <summary>None for its star point.</summary>
    public int[] WindingsAt(string bus) => [.. EachWinding.Where(n => Bus(n) == bus)];

    /// <summary>Its star point counts as the first winding.</summary>
    public int WindingAt(string bus) => WindingsAt(bus).FirstOrDefault(1);

    public double Kva(int winding) => Number($"kva{winding}") ?? 1000;

    /// <summary>The rated voltage from each live end of a winding to neutral, which is midway on a split phase.</summary>
    public double ToNeutralKv(int winding)
    {
        var isSplit = DssPhases.SplitsPhase(this, winding);
        if (isSplit && DssPhases.PhaseNodes(this, winding).Length == 2 && Kv(winding) < 1)
            return Kv(winding) / 2;
        // The two halves of a centre-tapped unit in a bank are together one side of its delta.
        if (!isSplit && Phases == 1 && Bank.Skip(1).Any() && WindingsAt(Bus(winding)) is [var first, var second])
            return (Kv(first) + Kv(second)) / Math.Sqrt(3);
        return DssVoltages.RatedKv(this, $"kv{winding}", 12.47, winding);
    }

    /// <summary>The impedance from a winding to the star point, in percent on the first winding's kVA.</summary>
    public Complex StarPercent(int winding)
    {
        var pairs = DssNumbers.ReadEach(Text("xscarray") ?? "") ?? [];
        double Pair(int index, string property, double usual) =>
            index < pairs.Length ? pairs[index] : Number(property) ?? usual;
        double FromFirst(int n) => n == 2 ? Pair(0, "x12", Kind == "autotrans" ? 10 : 7) : Pair(n - 2, $"x1{n}", 35);
        var first = Windings < 3 ? FromFirst(2) / 2 : (FromFirst(2) + FromFirst(3) - Pair(Windings - 1, "x23", 30)) / 2;
        return new Complex(Number($"%r{winding}") ?? 0.2, winding == 1 ? first : FromFirst(winding) - first);
    }

    public override void Set(string property, DssValue value)
    {
        switch (property)
        {
            case "wdg":
                _activeWinding = WindingNumber(value);
                break;
            case "bus" or "conn" or "kv" or "tap" or "%r" or "maxtap" or "mintap":
                Values[$"{property}{_activeWinding}"] = value;
                break;
            case "kva":
                // The first winding's rating, or either of two, is that of all.
                foreach (var n in EachWinding.Where(n => n == _activeWinding || _activeWinding == 1 || Windings == 2))
                    Values[$"kva{n}"] = value;
                break;
            case "%loadloss":
                base.Set(property, value);
                Values["%r1"] = Values["%r2"] = value with { Text = Documents.Nodes.Text(Number(property)!.Value / 2) };
                break;
            case "xhl" or "xhx" or "x12" or "xht" or "x13" or "xlt" or "xxt" or "x23":
                Values[
                    property switch
                    {
                        "xhl" or "xhx" => "x12",
                        "xht" => "x13",
                        "xlt" or "xxt" => "x23",
                        _ => property,
                    }
                ] = value;
                Values.Remove("xscarray");
                break;
            case "buses" or "conns" or "kvs" or "kvas" or "taps" or "%rs":
                SetEach(property == "buses" ? "bus" : property[..^1], value);
                break;
            case "xfmrcode":
                TakeCode(value);
                break;
            default:
                base.Set(property, value);
                break;
        }
    }

    private double Kv(int winding) => DssNumbers.Read(Text($"kv{winding}") ?? "") ?? 12.47;

    private int WindingNumber(DssValue value)
    {
        var number = DssNumbers.Read(value.Text);
        if (number is not (>= 1 and <= MostWindings))
            throw new StudyException(
                value.Place,
                $"{Words.Shorten(Id)}: '{Words.Shorten(value.Text)}' is not the number of a winding"
            );
        return (int)number;
    }

    // An array leaves the last winding active.
    private void SetEach(string property, DssValue array)
    {
        var items = DssSyntax.Items(array.Text);
        foreach (var (i, item) in items.Take(Windings).Index())
            Values[$"{property}{i + 1}"] = array with { Text = item };
        _activeWinding = Windings;
        if (property == "bus" && items.Length > Windings)
            circuit.Warnings.Add(
                "windings",
                array.Place,
                $"{Words.Shorten(Id)} has {Windings} windings at this point, so its further buses are not connected"
            );
    }

    private void TakeCode(DssValue name)
    {
        if (!circuit.Objects.TryGetValue($"xfmrcode.{name.Text.ToLowerInvariant()}", out var code))
        {
            circuit.Warnings.Add(
                "undefined data",
                name.Place,
                $"{Words.Shorten(Id)}: the xfmrcode '{Words.Shorten(name.Text)}' is not defined"
            );
            return;
        }

        Values.Remove("phases");
        Values.Remove("windings");
        foreach (var (property, value) in code.Values)
            Values[property] = value;
    }
}
