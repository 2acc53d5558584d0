using DistRel.Engine.Model;
using DistRel.Engine.Reporting;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Terminal;

/// <summary>A power flow on the screen: its totals, and the nodes and components that are nearest their limits.</summary>
internal static class FlowView
{
    // A longer list is cut to its worst rows.
    private const int MostWhole = 40;
    private const int WorstShown = 15;

    public static void Show(Streams streams, FlowResult flow)
    {
        streams.Out.WriteLine($"{Words.Printable(flow.Study.Name)}: the power flow while nothing has failed");
        foreach (var (label, text) in Totals(flow))
            streams.Out.WriteLine(Words.Printable($"  {label.PadRight(9)}{text}"));

        ShowElements(streams, "Source", flow.Sources);
        var nodes = new TextTable("Node", "Nominal kV", "Voltage pu", " ");
        foreach (var node in Worst([.. flow.Nodes.OrderBy(node => node.VoltagePu)]))
            nodes.Add(
                node.Name,
                Figures.Of(node.NominalKv, 4),
                $"{node.VoltagePu:0.0000}",
                flow.IsLow(node) ? "too low" : ""
            );
        nodes.Show(streams);
        SayIfCut(streams, flow.Nodes.Length, "nodes with the lowest voltage");

        // A device with no rating only repeats what its line carries.
        var carrying = flow.Components.Where(each =>
            each.Loading is not null || each.Element is Component { Device: null }
        );
        ElementFlow[] ranked =
        [
            .. carrying.OrderByDescending(each => each.Loading).ThenByDescending(each => each.LossKw),
        ];
        ShowElements(streams, "Component", Worst(ranked));
        SayIfCut(streams, ranked.Length, "components with the highest loading or losses");

        var taps = new TextTable("Regulator", "Holds pu", "Tap");
        var regulators = Array.FindAll(flow.Components, each => each.Element.Electrical.RegulatedPu is not null);
        foreach (var each in Worst(regulators))
            taps.Add(each.Element.Id, $"{each.Element.Electrical.RegulatedPu:0.0000}", $"{each.Tap:0.0000}");
        if (regulators.Length > 0)
            taps.Show(streams);
        SayIfCut(streams, regulators.Length, "regulators that come first");
    }

    private static IEnumerable<(string Label, string Text)> Totals(FlowResult flow)
    {
        var lowest = flow.Nodes.MinBy(node => node.VoltagePu);
        var highest = flow.Nodes.MaxBy(node => node.VoltagePu);
        var share = flow.LoadKw > 0 ? $", {Figures.Percent(flow.LossesKw / flow.LoadKw)} of the load" : "";
        yield return ("Load", $"{Figures.Of(flow.LoadKw)} kW");
        yield return ("Losses", $"{Figures.Of(flow.LossesKw)} kW{share}");
        yield return (
            "Voltage",
            $"from {lowest.VoltagePu:0.0000} pu at {lowest.Name} to {highest.VoltagePu:0.0000} pu at {highest.Name}"
        );
        List<ElementFlow> all = [.. flow.Sources, .. flow.Components];
        yield return all.MaxBy(each => each.Loading) is { Loading: { } most } fullest
            ? ("Loading", $"up to {Figures.Percent(most)}, in {fullest.Element.Id}")
            : ("Loading", "nothing has a rating");
        var low = Figures.Count(flow.Nodes.Count(flow.IsLow), "node");
        yield return (
            "Limits",
            $"{low} below {flow.Study.Settings.MinVoltagePu} pu, and {all.Count(each => each.IsOverloaded):N0} overloaded"
        );
    }

    private static void ShowElements(Streams streams, string noun, ElementFlow[] elements)
    {
        var table = new TextTable(noun, "kW", "kvar", "Amps", "Losses kW", "Loading", " ");
        static string Tenths(double value) => $"{Math.Round(value, 1) + 0.0:N1}";
        foreach (var each in elements)
        {
            var loading = each.Loading is { } share ? Figures.Percent(share) : "";
            var mark = each.IsOverloaded ? "overloaded" : "";
            table.Add(
                each.Element.Id,
                Tenths(each.Kw),
                Tenths(each.Kvar),
                Tenths(each.Amps),
                $"{each.LossKw:N2}",
                loading,
                mark
            );
        }

        if (elements.Length > 0)
            table.Show(streams);
    }

    private static T[] Worst<T>(T[] ranked) => ranked.Length <= MostWhole ? ranked : ranked[..WorstShown];

    private static void SayIfCut(Streams streams, int count, string which)
    {
        if (count > MostWhole)
            streams.Out.WriteLine($"These are the {WorstShown} {which}, of {count:N0}; --out and --json give all.");
    }
}
