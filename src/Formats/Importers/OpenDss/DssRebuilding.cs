using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The commands that change a whole stretch of a feeder.</summary>
internal static class DssRebuilding
{
    /// <summary>Edits every line on the path between two.</summary>
    public static void Reconductor(DssCircuit circuit, List<Parameter> given, Place place)
    {
        var arguments = DssSyntax.Arguments(given, "line1", "line2", "linecode", "geometry", "editstring", "nphases");
        DssObject Line(string argument) =>
            circuit.Select($"line.{arguments.GetValueOrDefault(argument, "").Split('.', 2)[^1]}", place);
        var first = Line("line1");
        var second = Line("line2");
        var supply = new DssSupply(circuit);
        var path = PathUp(supply, first, second) ?? PathUp(supply, second, first);
        var edits = arguments
            .Where(each => each.Key is "linecode" or "geometry")
            .Select(each => new Parameter(each.Key, each.Value))
            .ToList();
        if (path is null || edits.Count == 0)
        {
            circuit.Warnings.Add(
                "reconductor",
                place,
                "Reconductor is ignored: it needs a line code or a geometry, and two lines of which one feeds the other"
            );
            return;
        }

        edits.AddRange(DssSyntax.Parameters(arguments.GetValueOrDefault("editstring", "")));
        var phases = DssNumbers.Read(arguments.GetValueOrDefault("nphases", "0"));
        foreach (var line in path.OfType<DssLine>().Where(line => phases == 0 || line.Phases == phases))
            circuit.Edit(line, edits, place);
    }

    /// <summary>Disables a branch and all beyond it. Unless told not to, it leaves one load in their place.</summary>
    public static void Remove(DssCircuit circuit, List<Parameter> given, Place place)
    {
        var arguments = DssSyntax.Arguments(given, "elementname", "keepload", "editstring");
        var head = circuit.Select(arguments.GetValueOrDefault("elementname", ""), place);
        var disabled = new DssValue("no", place);
        var before = new DssSupply(circuit);
        head.Set("enabled", disabled);
        var after = new DssSupply(circuit);
        bool IsCutOff(DssObject unit) => unit.IsEnabled && before.Reaches(unit.Bus(1)) && !after.Reaches(unit.Bus(1));
        var removed = DssBranch.UnitsOf(circuit).Concat(circuit.Of("load", "generator")).Where(IsCutOff).ToList();
        removed.ForEach(unit => unit.Set("enabled", disabled));
        if (!DssSyntax.IsYes(arguments.GetValueOrDefault("keepload", "yes")) || before.FedAt(head) is not { } bus)
            return;

        var kw = removed.OfType<DssLoad>().Sum(load => load.Kw);
        var terminal = head.Bus(1) == bus ? "bus1" : "bus2";
        Parameter[] properties =
        [
            new("phases", $"{head.Phases}"),
            new("bus1", head.Text(terminal) ?? bus),
            new("kw", Nodes.Text(kw)),
            .. DssSyntax.Parameters(arguments.GetValueOrDefault("editstring", "")),
        ];
        circuit.Edit(circuit.New($"load.eq_{head.Name}_{bus}", place), properties, place);
        circuit.Warnings.Add(
            "remove",
            place,
            $"Remove leaves a load of {Nodes.Text(kw)} kW, the sum of those that it removes; "
                + "OpenDSS takes it from a power flow, with the losses"
        );
    }

    private static List<DssObject>? PathUp(DssSupply supply, DssObject lower, DssObject upper)
    {
        var upstream = supply.Upstream(lower).ToList();
        var end = upstream.IndexOf(upper);
        return end < 0 ? null : upstream[..(end + 1)];
    }
}
