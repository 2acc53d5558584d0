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

    public IEnumerable<DssTransformer> Transformers => Units.OfType<DssTransformer>();

    public string Across(string bus) => bus == from ? To : from;

    /// <summary>The elements that may join buses.</summary>
    public static IEnumerable<DssObject> UnitsOf(DssCircuit circuit) =>
        circuit.Of("line", "transformer", "autotrans", "reactor", "capacitor");

    /// <summary>A reactor or capacitor with no second bus is a shunt, and has one terminal.</summary>
    public static IEnumerable<int> Terminals(DssObject unit) =>
        unit switch
        {
            DssTransformer transformer => Enumerable.Range(1, transformer.Windings),
            DssLine => [1, 2],
            _ => unit.Values.ContainsKey("bus2") ? [1, 2] : [1],
        };

    /// <summary>The phases that a unit takes at one of its buses, but for those that are open.</summary>
    public static string[] PhasesOf(DssObject unit, string bus)
    {
        var nodes = unit.Nodes(unit.Bus(2) == bus ? 2 : 1)[..unit.Phases];
        if (unit.IsOpen(1) || unit.IsOpen(2))
            return nodes;
        return [.. nodes.Where((_, i) => !unit.IsOpen(1, i) && !unit.IsOpen(2, i))];
    }
}
