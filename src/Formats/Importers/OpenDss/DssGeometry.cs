using DistRel.Engine.Model;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A wire or a cable of a line, and where it hangs or lies, in metres.</summary>
internal readonly record struct DssConductor(DssObject Data, double X, double Height);

/// <summary>A line geometry. A property of one conductor is stored with the conductor's number, as in x2 and h2.</summary>
internal sealed class DssGeometry(string name, Place place, DssCircuit circuit) : DssObject("linegeometry", name, place)
{
    // In the order in which they must be set.
    private static readonly string[] OfLine = ["spacing", "cncables", "tscables", "wires"];

    private int _active = 1;
    private DssValue _lastUnit = new("ft", place);

    private int Count => (int)Math.Clamp(Number("nconds") ?? 3, 1, MostPhases);

    /// <summary>The conductors of a line that names a spacing and its wires or cables; null if one is not defined.</summary>
    public static DssConductor[]? ConductorsOf(DssLine line, DssCircuit circuit)
    {
        if (circuit.Objects.GetValueOrDefault($"linespacing.{line.Text("spacing")}") is not { } spacing)
            return null;
        var geometry = new DssGeometry(line.Name, line.Place, circuit);
        geometry.Set("nconds", spacing.Values.GetValueOrDefault("nconds", new DssValue("3", line.Place)));
        geometry.Set("nphases", spacing.Values.GetValueOrDefault("nphases", new DssValue("3", line.Place)));
        foreach (var property in OfLine.Where(line.Values.ContainsKey))
            geometry.Set(property, line.Values[property]);
        return geometry.Conductors();
    }

    /// <summary>One with no unit is in metres.</summary>
    public static double Metres(string? unit) => Units.Kilometres(unit ?? "") * 1000 ?? 1;

    public override void Set(string property, DssValue value)
    {
        base.Set(property, value);
        switch (property)
        {
            case "cond":
                _active = (int)Math.Clamp(Number(property)!.Value, 1, MostPhases);
                Values.TryAdd($"units{_active}", _lastUnit);
                break;
            case "x" or "h" or "units":
                Values[$"{property}{_active}"] = value;
                _lastUnit = property == "units" ? value : _lastUnit;
                break;
            case "wire" or "cncable" or "tscable":
                SetData(_active, property, value);
                break;
            case "wires" or "cncables" or "tscables":
                // After cables, wires are the neutrals that lie beside them.
                var followsCables = property == "wires" && Text("data1") is ['c' or 't', ..];
                var first = followsCables ? (int)Math.Clamp(Number("nphases") ?? 3, 1, MostPhases) + 1 : 1;
                foreach (var (i, item) in DssSyntax.Items(value.Text).Take(MostPhases).Index())
                    SetData(first + i, property, value with { Text = item });
                break;
            case "spacing" when circuit.Objects.TryGetValue($"linespacing.{Text(property)}", out var spacing):
                TakePlaces(spacing, value);
                break;
        }
    }

    /// <summary>Null if one of them is not defined.</summary>
    public DssConductor[]? Conductors()
    {
        var conductors = new DssConductor[Count];
        for (var n = 1; n <= conductors.Length; n++)
        {
            if (!circuit.Objects.TryGetValue(Text($"data{n}") ?? "", out var data))
                return null;
            var metres = Metres(Text($"units{n}") ?? "ft");
            conductors[n - 1] = new DssConductor(
                data,
                (Number($"x{n}") ?? 0) * metres,
                (Number($"h{n}") ?? 0) * metres
            );
        }

        return conductors;
    }

    private void SetData(int conductor, string property, DssValue name) =>
        Values[$"data{conductor}"] = name with
        {
            Text = $"{(property[0] == 'w' ? "wire" : property[..2])}data.{name.Text}",
        };

    private void TakePlaces(DssObject spacing, DssValue value)
    {
        _lastUnit = value with { Text = spacing.Text("units") ?? "ft" };
        foreach (var axis in new[] { "x", "h" })
        {
            foreach (var (i, item) in DssSyntax.Items(spacing.Text(axis) ?? "").Take(MostPhases).Index())
            {
                Values[$"{axis}{i + 1}"] = value with { Text = item };
                Values[$"units{i + 1}"] = _lastUnit;
            }
        }
    }
}
