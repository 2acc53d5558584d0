using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A line, which takes its phases, and perhaps its unit of length, from its code or geometry.</summary>
internal sealed class DssLine(string name, Place place, DssCircuit circuit) : DssObject("line", name, place)
{
    public bool IsSwitch => DssSyntax.IsYes(Text("switch"));

    /// <summary>As written, in whatever unit.</summary>
    public double Length => Number("length") ?? 1;

    /// <summary>The unit of its length in km, from itself or its line code; null where neither names one.</summary>
    public double? UnitKm => KmOf(this) ?? (IsSwitch ? 1 : KmOf(Data("linecode")));

    public bool IsCable => new[] { this, Data("linecode"), Data("geometry") }.Any(NamesCable);

    public DssLineConstants Constants { get; private set; } = new();

    public override void CopyStateFrom(DssObject other) => Constants = ((DssLine)other).Constants;

    public override void Set(string property, DssValue value)
    {
        base.Set(property, value);
        Constants =
            property == "linecode" && Data(property) is DssLineCode code
                ? code.Constants.FromCode(code)
                : Constants.After(property, this, circuit.Options.Hertz);
        if (property == "switch" && IsSwitch)
        {
            Values["length"] = value with { Text = "0.001" };
            Values.Remove("units");
        }
        else if (property is "linecode" or "geometry" or "spacing")
        {
            TakePhases(property, value);
        }
    }

    private static double? KmOf(DssObject? owner) => owner?.Text("units") is { } unit ? Units.Kilometres(unit) : null;

    private static bool NamesCable(DssObject? data) =>
        data is not null
        && (
            data.Text("linetype") is ['u', ..]
            || data.Values.Keys.Any(key => key.Contains("cable", StringComparison.Ordinal))
        );

    private DssObject? Data(string property) =>
        circuit.Objects.GetValueOrDefault($"{(property == "linecode" ? "" : "line")}{property}.{Text(property)}");

    private void TakePhases(string property, DssValue value)
    {
        if (Data(property) is not { } data)
        {
            circuit.Warnings.Add(
                "undefined data",
                value.Place,
                $"{Words.Shorten(Id)}: the {property} '{Words.Shorten(value.Text)}' is not defined, "
                    + "so its phases and units are unknown"
            );
            return;
        }

        var keepsNeutrals = property == "geometry" && !DssSyntax.IsYes(data.Text("reduce"));
        Values["phases"] = data.Values.GetValueOrDefault(
            keepsNeutrals ? "nconds" : "nphases",
            value with
            {
                Text = "3",
            }
        );
    }
}
