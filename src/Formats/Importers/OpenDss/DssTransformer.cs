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
    public bool MixesPhases => Phases == 1 || EachWinding.Any(n => Text($"conn{n}") is ['d', ..] or "ll");

    private IEnumerable<int> EachWinding => Enumerable.Range(1, Windings);

    public override void Set(string property, DssValue value)
    {
        switch (property)
        {
            case "wdg":
                _activeWinding = WindingNumber(value);
                break;
            case "bus" or "conn" or "kv":
                Values[$"{property}{_activeWinding}"] = value;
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
