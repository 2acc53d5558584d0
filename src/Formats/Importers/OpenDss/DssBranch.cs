using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// One or more of OpenDSS's power delivery elements between two buses: a line, or a bank of single-phase units.
/// </summary>
internal sealed class DssBranch(DssObject first, string from, string to, string id)
{
    public string Id => id;
    public string From => from;
    public string To { get; set; } = to;
    public List<DssObject> Units { get; } = [first];

    /// <summary>False for the further windings of a transformer, whose failures its first branch carries.</summary>
    public bool Fails { get; set; } = true;

    /// <summary>A protective device, which stands at the end that is nearer the source.</summary>
    public EndDevice? Protection { get; set; }

    public EndDevice? FromSwitch { get; set; }
    public EndDevice? ToSwitch { get; set; }
    public bool IsOpen => FromSwitch?.IsOpen == true || ToSwitch?.IsOpen == true;

    public string Across(string bus) => bus == from ? To : from;

    /// <summary>
    /// Permanent failures a year: faultrate × pctperm, and for a line times its length as written, in whatever unit.
    /// </summary>
    public static double RateOf(DssObject unit) =>
        unit.Kind switch
        {
            "line" => (unit.Number("faultrate") ?? 0.1)
                * (unit.Number("pctperm") ?? 20)
                / 100
                * (unit.Number("length") ?? 1),
            "transformer" or "autotrans" => (unit.Number("faultrate") ?? 0.007) * (unit.Number("pctperm") ?? 0) / 100,
            _ => (unit.Number("faultrate") ?? 0.0005) * (unit.Number("pctperm") ?? 100) / 100,
        };

    public static double RepairOf(DssObject unit) => unit.Number("repair") ?? 3;

    /// <summary>A line's unit of length in km, from itself or its line code; null where neither names one.</summary>
    public static double? UnitOf(DssObject line, DssCircuit circuit) =>
        (
            line.Text("units")
            ?? (line.Text("switch") is { } flag && DssSyntax.IsYes(flag) ? "km" : CodeOf(line, circuit)?.Text("units"))
        )
            is { } unit
            ? Tables.Units.Kilometres(unit)
            : null;

    /// <summary>The phases that a unit takes at one of its buses.</summary>
    public static IEnumerable<string> PhasesOf(DssObject unit, string bus, DssCircuit circuit)
    {
        var code = CodeOf(unit, circuit);
        var count = (int)
            Math.Clamp(unit.Number("phases") ?? code?.Number("nphases") ?? code?.Number("phases") ?? 3, 1, 100);
        var named = (unit.Terminal(2).Bus == bus ? unit.Terminal(2) : unit.Terminal(1)).Phases;
        return Enumerable.Range(0, count).Select(i => named.ElementAtOrDefault(i) ?? $"{i + 1}");
    }

    private static DssObject? CodeOf(DssObject unit, DssCircuit circuit) =>
        circuit.Objects.GetValueOrDefault(
            unit.Kind == "line" ? $"linecode.{unit.Text("linecode")}" : $"xfmrcode.{unit.Text("xfmrcode")}"
        );
}
