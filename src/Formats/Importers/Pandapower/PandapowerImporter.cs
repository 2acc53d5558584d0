using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.Pandapower;

/// <summary>
/// A network as pandapower's to_json saves it. It has no failure data, so all of that comes from the catalogue.
/// </summary>
internal sealed class PandapowerImporter(string file, Problems problems)
{
    private const int MostInParallel = 100;

    private static readonly string[] UnusedTables = ["storage", "svc", "ssc", "controller"];

    // These join buses or draw load, so leaving them out changes the result.
    private static readonly string[] UnfollowedTables = ["ward", "xward", "dcline", "motor", "tcsc", "vsc", "line_dc"];

    private readonly Draft _draft = new(Path.GetFileNameWithoutExtension(file), new Place(file, 0))
    {
        Origin = "a pandapower network",
    };
    private readonly Dictionary<string, string?> _nodes = [];
    private readonly Dictionary<(string Kind, string Element, string Bus), EndDevice?> _devices = [];
    private readonly HashSet<(string Kind, string Element, string Bus)> _ends = [];
    private readonly HashSet<string> _ids = [];
    private readonly HashSet<string> _loadIds = [];
    private Mapping _network = null!;

    private PandapowerImpedances Impedances =>
        field ??= new PandapowerImpedances(_draft, Quantities.Number((_network["f_hz"] as Scalar)?.Text ?? "") ?? 50);

    public Draft Read(string text)
    {
        var root = DataFrame.Parse(text, file) as Mapping;
        var content = root is null ? null : DataFrame.Unpacked(DataFrame.Member(root, "_object"), file) ?? root;
        if (content is not Mapping network || network["bus"] is null)
            throw new StudyException(
                new Place(file, 1),
                "this JSON is not a pandapower network, since it has no table 'bus'"
            );
        _network = network;
        _draft.Name = _network["name"] is Scalar { Text.Length: > 0 } name ? name.Text : _draft.Name;
        ReadBuses();
        ReadSwitches();
        var loads = new PandapowerLoads(_draft);
        foreach (var (id, grid, node) in OnBuses("ext_grid", _ids))
            loads.AddSource(id, grid, node);
        ReadBranches();
        ReadLoadsAndGenerators(loads);
        AccountForUnread();
        _draft.Assume("manual switching takes 1 h; devices, buses and sources never fail", 0);
        return _draft;
    }

    // A switch's type is free text. pandapower's own relays use CB_DTOC, CB_IDMT and CB_IDTOC.
    private static string KindOfSwitch(string type)
    {
        var words = Words.Keyword(type).Split('_');
        bool Has(string part) => words.Any(word => word.Contains(part, StringComparison.Ordinal));
        if (Has("reclos"))
            return "recloser";
        if (Has("fuse"))
            return "fuse";
        return Has("breaker") || words.Any(word => word is "cb" or "cbk" or "mcb" or "mccb" or "acb" or "vcb")
            ? "breaker"
            : "switch";
    }

    private void AccountForUnread()
    {
        foreach (var table in UnusedTables.Concat(UnfollowedTables))
        {
            var rows = DataFrame.Read(_network, table);
            if (rows.Count > 0)
                _draft.Ignore($"rows of '{table}'", rows.Count);
            if (UnfollowedTables.Contains(table) && rows.Find(row => row.Flag("in_service", true)) is { } first)
                problems.WarnOfOmission(
                    first.Place,
                    $"the rows of '{table}' join buses or draw load, but the importer leaves them out"
                );
        }

        foreach (var (kind, element, bus) in _devices.Keys.Where(key => !_ends.Contains(key)).Take(10))
            problems.Warn(
                new Place(file, 0),
                $"a switch at bus {bus} is left out: there is no element {element} of the kind "
                    + $"'{Words.Shorten(kind)}' that ends there"
            );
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
        var idle = withIdle ? 0 : named.RemoveAll(entry => !entry.Row.Flag("in_service", true));
        if (idle > 0)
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
            if (bus.Number("vn_kv") is { } kv)
                _draft.Flow.NominalKv[id] = kv;
            var (x, y) = positions.TryGetValue(bus.Index, out var row) ? (row.Number("x"), row.Number("y")) : default;
            var point =
                DataFrame.Unpacked(bus.Values.GetValueOrDefault("geo"), $"{bus.Place}, bus {bus.Index}") as Mapping;
            if (point?["coordinates"] is Sequence { Items: [Scalar east, Scalar north, ..] })
            {
                x = Quantities.Number(east.Text);
                y = Quantities.Number(north.Text);
            }

            if (x is not null && y is not null)
                _draft.AddPosition(id, bus.Place, x.Value, y.Value);
        }
    }

    private void ReadSwitches()
    {
        // pandapower goes by 'closed' alone, whatever an 'in_service' column of the switches says.
        foreach (var (id, row) in Rows("switch", _ids, withIdle: true))
        {
            var type = row.Text("type") ?? "";
            var device = new EndDevice(KindOfSwitch(type), !row.Flag("closed", true));
            if (!device.Protects && type.ToUpperInvariant() is not ("" or "LS" or "LBS" or "DS"))
                _draft.Assume($"switches of type '{Words.Shorten(type)}' do not trip");
            if (row.Text("et") is "b")
            {
                if ((NodeOf(row, "bus"), NodeOf(row, "element")) is ({ } from, { } to) && from != to)
                    _draft.AddBranch(
                        id,
                        row.Place,
                        new Branch(from, to, null)
                        {
                            IsOpenItself = device.IsOpen,
                            Conductors = PandapowerImpedances.OfSwitch(row),
                        },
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
        NoteEnds("line", "l", "from_bus", "to_bus");
        NoteEnds("trafo", "t", "hv_bus", "lv_bus");
        NoteEnds("trafo3w", "t3", "hv_bus", "mv_bus", "lv_bus");
        foreach (var (id, line) in Rows("line", _ids))
        {
            var hasBareConductor = line.Text("std_type")?.Contains("-AL", StringComparison.OrdinalIgnoreCase) == true;
            var isOverhead = line.Text("type") is "ol" || (line.Text("type") is null && hasBareConductor);
            var type = isOverhead ? Catalogue.OverheadLine(_draft, line.Place) : Catalogue.Cable(_draft, line.Place);
            if (line.Number("parallel") > 1)
                _draft.Assume("lines with several parallel systems are one line");
            var branch = Between(EndAt(line, "l", "from_bus"), EndAt(line, "l", "to_bus"), type);
            Add(id, line, branch with { Km = line.Required("length_km"), Conductors = Impedances.OfLine(line) });
        }

        foreach (var (id, unit) in Rows("trafo", _ids))
            AddTransformers(id, unit);
        foreach (var (id, unit) in Rows("trafo3w", _ids))
            AddThreeWindings(id, unit);
        foreach (var (id, row) in Rows("impedance", _ids))
            AddImpedance(id, row);
    }

    private void AddThreeWindings(string id, FrameRow row)
    {
        End[] ends = [EndAt(row, "t3", "hv_bus"), EndAt(row, "t3", "mv_bus"), EndAt(row, "t3", "lv_bus")];
        var legs = Impedances.OfThreeWindings(row, Array.ConvertAll(ends, KvAt));
        var star = new End($"{id} star", null);
        _draft.Flow.NominalKv[star.Node!] = KvAt(ends[0]);
        Add(id, row, Between(ends[0], star, Catalogue.Transformer(_draft, row.Place)) with { Windings = legs[0] });
        Add($"{id} mv", row, Between(star, ends[1], Winding(row)) with { Windings = legs[1] });
        Add($"{id} lv", row, Between(star, ends[2], Winding(row)) with { Windings = legs[2] });
    }

    private void AddImpedance(string id, FrameRow row)
    {
        var (from, to) = (EndAt(row, "", "from_bus"), EndAt(row, "", "to_bus"));
        var perUnit = PandapowerImpedances.OfImpedance(row);
        var ohms = KvAt(to) * KvAt(to);
        var branch =
            KvAt(from) == KvAt(to)
                ? Between(from, to, Link(row)) with
                {
                    Conductors = new Conductors(perUnit.R * ohms, perUnit.X * ohms),
                }
                : Between(from, to, Winding(row)) with
                {
                    Windings = perUnit,
                };
        Add(id, row, branch);
    }

    private void AddTransformers(string id, FrameRow row)
    {
        var count = row.Number("parallel") ?? 1;
        if (count is < 1 or > MostInParallel)
            throw row.Error($"'parallel' must be from 1 to {MostInParallel}");
        if (count > 1)
            _draft.Assume("parallel transformers are separate units, each with the row's switches");
        for (var unit = 1; unit <= count; unit++)
        {
            var type = Catalogue.Transformer(_draft, row.Place);
            var (high, low) = (EndAt(row, "t", "hv_bus"), EndAt(row, "t", "lv_bus"));
            var windings = Impedances.OfTransformer(row, KvAt(high), KvAt(low));
            Add(unit == 1 ? id : $"{id} ({unit})", row, Between(high, low, type) with { Windings = windings });
        }
    }

    // Where a switch can stand, on branches in service or not.
    private void NoteEnds(string table, string kind, params string[] columns)
    {
        foreach (var row in DataFrame.Read(_network, table))
            _ends.UnionWith(columns.Select(column => (kind, row.Index, row.Reference(column))));
    }

    private string Link(FrameRow row) => _draft.Type("link", row.Place, ("kind", "other"));

    private string Winding(FrameRow row) => _draft.Type("winding", row.Place, ("kind", "transformer"));

    // Where a bus has none, any voltage will do, since its transformer then gets no electrical data.
    private double KvAt(End end) => _draft.Flow.NominalKv.GetValueOrDefault(end.Node ?? "", 1);

    private End EndAt(FrameRow row, string kind, string column) =>
        new(NodeOf(row, column), _devices.GetValueOrDefault((kind, row.Index, row.Reference(column))));

    // An end at a bus that is out of service has no name.
    private static Branch Between(End from, End to, string type) =>
        new(from.Node ?? "", to.Node ?? "", type) { FromDevice = from.Device, ToDevice = to.Device };

    private void Add(string id, FrameRow row, Branch branch)
    {
        if (branch.From.Length == 0 || branch.To.Length == 0 || branch.From == branch.To)
            _draft.Ignore("branches to a bus that is out of service, or from a bus to itself");
        else
            _draft.AddBranch(id, row.Place, branch);
    }

    private void ReadLoadsAndGenerators(PandapowerLoads loads)
    {
        foreach (var (id, load, node) in OnBuses("load", _loadIds).Concat(OnBuses("asymmetric_load", _loadIds)))
            loads.AddLoad(id, load, node);
        foreach (var (id, unit, node) in OnBuses("gen", _ids))
            loads.AddGenerator(id, unit, node);
        foreach (var (id, unit, node) in OnBuses("sgen", _ids).Concat(OnBuses("asymmetric_sgen", _ids)))
            loads.AddStaticGenerator(id, unit, node);
        foreach (var (id, shunt, node) in OnBuses("shunt", []))
            loads.AddShunt(id, shunt, node);
    }

    /// <param name="Node">Null at a bus that is out of service.</param>
    private readonly record struct End(string? Node, EndDevice? Device);
}
