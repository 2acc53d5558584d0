using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.Pandapower;

/// <summary>
/// A network as pandapower's to_json saves it. It has no failure data, so all of that comes from the catalogue.
/// </summary>
internal sealed partial class PandapowerImporter(string file)
{
    private static readonly string[] UnusedTables =
    [
        "sgen",
        "storage",
        "shunt",
        "ward",
        "xward",
        "dcline",
        "motor",
        "asymmetric_sgen",
        "svc",
        "tcsc",
        "ssc",
        "vsc",
    ];

    private readonly Draft _draft = new(Path.GetFileNameWithoutExtension(file), new Place(file, 0))
    {
        Origin = "a pandapower network",
    };
    private readonly Dictionary<string, string?> _nodes = [];
    private readonly Dictionary<(string Kind, string Element, string Bus), EndDevice?> _devices = [];
    private readonly HashSet<string> _ids = [];
    private readonly HashSet<string> _loadIds = [];
    private Mapping _network = null!;

    public Draft Read(string text)
    {
        // Python writes these where JSON has no number.
        var root = JsonReader.Read(NotANumber().Replace(text, "null"), file) as Mapping;
        _network =
            (root is null ? null : DataFrame.Member(root, "_object") as Mapping ?? root) is { } network
            && network["bus"] is Mapping
                ? network
                : throw new StudyException(
                    new Place(file, 1),
                    "this JSON is not a pandapower network, since it has no table 'bus'"
                );
        _draft.Name = _network["name"] is Scalar { Text.Length: > 0 } name ? name.Text : _draft.Name;
        ReadBuses();
        ReadSwitches();
        foreach (var (id, grid, node) in OnBuses("ext_grid", _ids))
            _draft.AddSource(id, grid.Place, node);
        ReadBranches();
        ReadLoadsAndGenerators();
        foreach (
            var table in UnusedTables
                .Select(table => (Name: table, DataFrame.Read(_network, table).Count))
                .Where(table => table.Count > 0)
        )
            _draft.Ignore(
                $"rows of '{table.Name}'{(table.Name == "sgen" ? ", since static generators cannot carry an island" : "")}",
                table.Count
            );
        _draft.Assume("manual switching takes 1 h; devices, buses and sources never fail", 0);
        return _draft;
    }

    // The rows in service, each with its name if all the table's names can serve as ids, or else with its index.
    private List<(string Id, FrameRow Row)> Rows(string table, HashSet<string> taken, bool withIdle = false)
    {
        var rows = DataFrame.Read(_network, table);
        var names = rows.ConvertAll(row => row.Text("name"));
        var areNamed =
            names.TrueForAll(name => name is not null && !taken.Contains(name))
            && names.Distinct().Count() == names.Count;
        var named = rows.ConvertAll(row => (Id: areNamed ? row.Text("name")! : $"{table} {row.Index}", Row: row));
        taken.UnionWith(named.Select(row => row.Id));
        if (!withIdle && named.RemoveAll(entry => !entry.Row.Flag("in_service", true)) is > 0 and var idle)
            _draft.Ignore($"rows of '{table}' that are out of service", idle);
        return named;
    }

    // Null for a bus that is out of service.
    private string? NodeOf(FrameRow row, string column) =>
        _nodes.TryGetValue(row.Reference(column), out var node)
            ? node
            : throw row.Error($"its '{column}' is {row.Reference(column)}, and there is no such bus");

    private IEnumerable<(string Id, FrameRow Row, string Node)> OnBuses(string table, HashSet<string> taken) =>
        Rows(table, taken)
            .Select(entry =>
                (entry.Id, entry.Row, Node: NodeOf(entry.Row, "bus") ?? $"idle bus {entry.Row.Reference("bus")}")
            );

    private void ReadBuses()
    {
        var positions = DataFrame
            .Read(_network, "bus_geodata")
            .DistinctBy(row => row.Index)
            .ToDictionary(row => row.Index);
        foreach (var (id, bus) in Rows("bus", [], withIdle: true))
        {
            _nodes[bus.Index] = bus.Flag("in_service", true) ? id : null;
            var point =
                (
                    bus.Text("geo") is { } geo
                        ? JsonReader.Read(NotANumber().Replace(geo, "null"), $"{bus.Place}, bus {bus.Index}")
                        : bus.Values.GetValueOrDefault("geo")
                ) as Mapping;
            var (x, y) =
                point?["coordinates"] is Sequence { Items: [Scalar east, Scalar north, ..] }
                    ? (Quantities.Number(east.Text), Quantities.Number(north.Text))
                : positions.TryGetValue(bus.Index, out var row) ? (row.Number("x"), row.Number("y"))
                : default;
            if (x is not null && y is not null)
                _draft.AddPosition(id, bus.Place, x.Value, y.Value);
        }
    }

    private void ReadSwitches()
    {
        foreach (var (id, row) in Rows("switch", _ids))
        {
            var device = new EndDevice(
                row.Text("type")?.ToUpperInvariant() switch
                {
                    "CB" => "breaker",
                    "FUSE" => "fuse",
                    _ => "switch",
                },
                !row.Flag("closed", true)
            );
            if (row.Text("et") is "b")
            {
                if ((NodeOf(row, "bus"), NodeOf(row, "element")) is ({ } from, { } to) && from != to)
                    _draft.AddBranch(
                        id,
                        row.Place,
                        new Branch(from, to, null) { IsOpenItself = device.IsOpen },
                        ("kind", device.Kind)
                    );
                continue;
            }

            var key = (row.Text("et") ?? "", row.Reference("element"), row.Reference("bus"));
            _devices[key] = EndDevice.Both(_devices.GetValueOrDefault(key), device);
        }
    }

    private void ReadBranches()
    {
        foreach (var (id, line) in Rows("line", _ids))
        {
            var isOverhead =
                line.Text("type") is "ol"
                || (
                    line.Text("type") is null
                    && line.Text("std_type")?.Contains("-AL", StringComparison.OrdinalIgnoreCase) == true
                );
            if (line.Number("parallel") > 1)
                _draft.Assume("lines with several parallel systems are one line");
            Add(
                id,
                line,
                "l",
                ("from_bus", "to_bus"),
                isOverhead ? Catalogue.OverheadLine(_draft, line.Place) : Catalogue.Cable(_draft, line.Place),
                line.Required("length_km")
            );
        }

        foreach (var (id, unit) in Rows("trafo", _ids))
            Add(id, unit, "t", ("hv_bus", "lv_bus"), Catalogue.Transformer(_draft, unit.Place));
        foreach (var (id, unit) in Rows("trafo3w", _ids))
        {
            Add(id, unit, "t3", ("hv_bus", null), Catalogue.Transformer(_draft, unit.Place), star: $"{id} star");
            foreach (var side in new[] { "mv", "lv" })
                Add(
                    $"{id} {side}",
                    unit,
                    "t3",
                    (null, $"{side}_bus"),
                    _draft.Type("link", unit.Place, ("kind", "other")),
                    star: $"{id} star"
                );
        }

        foreach (var (id, row) in Rows("impedance", _ids))
            Add(id, row, "", ("from_bus", "to_bus"), _draft.Type("link", row.Place, ("kind", "other")));
    }

    // An end with no column is the star point of a three-winding transformer.
    private void Add(
        string id,
        FrameRow row,
        string kind,
        (string? From, string? To) ends,
        string type,
        double? km = null,
        string? star = null
    )
    {
        EndDevice? DeviceAt(string? column) =>
            column is null ? null : _devices.GetValueOrDefault((kind, row.Index, row.Reference(column)));
        var from = ends.From is null ? star : NodeOf(row, ends.From);
        var to = ends.To is null ? star : NodeOf(row, ends.To);
        if (from is null || to is null || from == to)
            _draft.Ignore("branches to a bus that is out of service, or from a bus to itself");
        else
            _draft.AddBranch(
                id,
                row.Place,
                new Branch(from, to, type)
                {
                    Km = km,
                    FromDevice = DeviceAt(ends.From),
                    ToDevice = DeviceAt(ends.To),
                }
            );
    }

    private void ReadLoadsAndGenerators()
    {
        static double Kw(FrameRow row) =>
            (row.Number("scaling") ?? 1)
            * (
                row.Number("p_mw") * 1000
                ?? row.Number("p_kw")
                ?? 1000 * (row.Required("p_a_mw") + row.Required("p_b_mw") + row.Required("p_c_mw"))
            );
        foreach (var (id, load, node) in OnBuses("load", _loadIds).Concat(OnBuses("asymmetric_load", _loadIds)))
        {
            if (Kw(load) < 0)
            {
                _draft.Ignore("loads of negative power");
                continue;
            }

            _draft.AddAt(
                "loads",
                node,
                load.Place,
                ("id", id),
                ("node", node),
                ("customers", 1),
                ("average_kw", Kw(load))
            );
            _draft.Assume("each load is one customer, and its scaled power is its average");
        }

        foreach (var (id, unit, node) in OnBuses("gen", _ids))
        {
            if (unit.Flag("slack", false))
            {
                _draft.AddSource(id, unit.Place, node);
                continue;
            }

            _draft.AddAt(
                "generators",
                node,
                unit.Place,
                ("id", id),
                ("node", node),
                ("capacity_kw", Math.Abs(unit.Number("max_p_mw") * 1000 ?? Kw(unit)))
            );
            _draft.Assume("generators never fail, and can carry an island");
        }
    }

    [GeneratedRegex(@"(?<=[:\[,]\s{0,40})(NaN|-?Infinity)(?=\s*[,\]}])")]
    private static partial Regex NotANumber();
}
