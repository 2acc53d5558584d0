using System.Globalization;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>
/// MATPOWER's bus and branch tables, with the tables of the CINELDI reference system (Sperstad et al., 2023) where they
/// stand beside them.
/// </summary>
internal sealed class MatpowerImporter(
    Draft draft,
    Dictionary<TableKind, Matrix> tables,
    ImportOptions options,
    Problems problems
)
{
    private const int GeneratorBus = 2;
    private const int ReferenceBus = 3;
    private const int IsolatedBus = 4;

    private readonly Dictionary<string, (double Type, double? Kv)> _buses = [];
    private readonly Dictionary<(string, string), EndDevice?> _devices = [];
    private readonly HashSet<string> _sources = [];

    private MatpowerGenerators Generators =>
        field ??= new MatpowerGenerators(draft, tables.GetValueOrDefault(TableKind.Generator));
    private MatpowerFlowData Flow => field ??= new MatpowerFlowData(draft, tables, options.BaseMva);

    public static Draft FromCase(string path, string text, TextFiles files, ImportOptions options)
    {
        var script = new MatlabScript(path, text);
        var tables = CaseTables.In(Path.GetDirectoryName(path) ?? "", path, files, least: TableKind.BranchExtra);
        (string, TableKind)[] matrices =
        [
            ("bus", TableKind.Bus),
            ("branch", TableKind.Branch),
            ("gen", TableKind.Generator),
        ];
        foreach (var (name, kind) in matrices)
        {
            if (script.Matrix(name) is { } value)
                tables[kind] = new Matrix(SheetOf(value, path), files.Problems, hasHeader: false);
        }

        if (script.Matrix("baseMVA") is { Count: 1, Scalar: > 0 } own)
            options = options with { BaseMva = options.BaseMva ?? own.Scalar };
        var draft = new Draft(Path.GetFileNameWithoutExtension(path), new Place(path, 0));
        return new MatpowerImporter(draft, tables, options, files.Problems).Read(path);
    }

    public static Draft FromTables(string folder, string? given, TextFiles files, ImportOptions options)
    {
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(".", folder))));
        var draft = new Draft(name, new Place(given ?? folder, 0));
        var tables = CaseTables.In(folder, given, files, least: TableKind.Bus);
        return new MatpowerImporter(draft, tables, options, files.Problems).Read(given ?? folder);
    }

    private static Sheet SheetOf(MatlabValue matrix, string path)
    {
        static string Text(double cell) =>
            double.IsPositiveInfinity(cell) ? "Inf" : cell.ToString(CultureInfo.InvariantCulture);
        var rows = matrix.Rows.Select(
            (row, i) => new SheetRow(matrix.Lines.ElementAtOrDefault(i), Array.ConvertAll(row, Text))
        );
        return new Sheet(path, [.. rows], ',');
    }

    // Enough to tell real differences, and too few for the noise of a rate that was once multiplied by a length.
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private Draft Read(string path)
    {
        if (
            !tables.TryGetValue(TableKind.Bus, out var buses) || !tables.TryGetValue(TableKind.Branch, out var branches)
        )
        {
            var missing = buses is null
                ? "bus table: mpc.bus, or a CSV file with bus_i and Pd"
                : "branch table: mpc.branch, or a CSV file with f_bus and br_r";
            throw new StudyException(
                new Place(path, 0),
                "a MATPOWER case needs a bus table and a branch table, "
                    + $"and there is no {missing} in the row just above its numbers"
            );
        }

        draft.Origin =
            "a MATPOWER case"
            + (tables.Keys.Any(kind => kind >= TableKind.BranchExtra) ? " with CINELDI's tables" : "");
        if (options.UsesCatalogue && tables.Remove(TableKind.Reliability))
            draft.Ignore("the case's own failure data", 0);
        foreach (var table in tables.Values.Where(table => table.Repeated > 0))
            draft.Ignore(
                $"rows of {Path.GetFileName(table.Name)} after its header comes a second time",
                table.Repeated
            );
        ReadBuses(buses);
        Generators.AddAll(_sources, holdsVoltage: bus => _buses.GetValueOrDefault(bus).Type == GeneratorBus);
        ReadSwitchgear();
        ReadBranches(branches);
        return draft;
    }

    private void ReadBuses(Matrix table)
    {
        var kw = new Dictionary<string, double>();
        foreach (var row in table.Rows)
        {
            var bus = table.Bus(row);
            if (!_buses.TryAdd(bus, (table.Number(row, 1, "bus_type", "type"), table.Optional(row, 9, "base_kV"))))
                problems.Error(table.At(row), $"bus {bus} is listed twice");
            kw[bus] = table.Number(row, 2, "Pd") * 1000;
            Flow.ReadBus(table, row, bus);
        }

        FindSources(table);
        var sectors = ReadSectors(kw);
        foreach (var (row, bus) in table.Rows.Select(row => (row, table.Bus(row))))
        {
            if (_sources.Contains(bus))
                Flow.AddSource(table, row, Generators.SetPointAt(bus));
            var kvar = table.Electrical(row, 3, "Qd") * 1000;
            if (kw[bus] <= 0)
                draft.AddFeedIn($"feed_in_{bus}", table.At(row), bus, -kw[bus], -kvar);
            if (kw[bus] <= 0)
                continue;
            draft.AddAt(
                "loads",
                bus,
                table.At(row),
                [
                    ("id", $"load_{bus}"),
                    ("node", bus),
                    ("customers", 1),
                    ("average_kw", kw[bus]),
                    .. draft.Flow.Checked($"load_{bus}", table.At(row), ("average_kvar", kvar)),
                    ("sector", sectors.GetValueOrDefault(bus)),
                ]
            );
            draft.Assume("each load is one customer, and its Pd is its average");
        }
    }

    // As in MATPOWER, a reference bus needs a generator that is on. With no such bus, the first generator bus that has
    // one is the reference.
    private void FindSources(Matrix buses)
    {
        foreach (var row in buses.Rows.Where(row => _buses[buses.Bus(row)].Type == ReferenceBus))
        {
            if (Generators.IsEmpty || Generators.RunsAt(buses.Bus(row)))
                _sources.Add(buses.Bus(row));
            else
                problems.WarnOfOmission(
                    buses.At(row),
                    $"the reference bus {buses.Bus(row)} has no generator that is on, so it is no source"
                );
        }

        var standIn = buses
            .Rows.Select(buses.Bus)
            .FirstOrDefault(bus => _buses[bus].Type == GeneratorBus && Generators.RunsAt(bus));
        if (_sources.Count == 0 && standIn is not null)
        {
            _sources.Add(standIn);
            draft.Assume($"bus {standIn} is the source, as the first with a generator that is on", 0);
        }
    }

    private Dictionary<string, string> ReadSectors(Dictionary<string, double> kw)
    {
        if (!tables.TryGetValue(TableKind.LoadPoint, out var table))
            return [];
        var sectors = new Dictionary<string, string>();
        foreach (
            var rows in table
                .Rows.Where(row => kw.GetValueOrDefault(table.Bus(row)) > 0)
                .GroupBy(row => table.Text(row, -1, "customer_type"))
        )
        {
            double PerKw(int hours) =>
                Rounded(
                    hours
                        * rows.Sum(row => kw[table.Bus(row)] * table.Number(row, -1, $"c_NOK_per_kWh_{hours}h"))
                        / rows.Sum(row => kw[table.Bus(row)])
                );
            var place = table.At(rows.First());
            draft.Set(
                "sectors",
                rows.Key,
                Nodes.Map(place, ("cost_per_kw", Nodes.Map(place, ("1h", PerKw(1)), ("4h", PerKw(4)))))
            );
            foreach (var row in rows)
                sectors[table.Bus(row)] = rows.Key;
            draft.Assume("each customer type has the mean cost of its load points, weighted by their load, in NOK");
        }

        return sectors;
    }

    // A row is a device at the f_bus end. Temporary faults last r_temp, which a breaker's one shot stands for.
    private void ReadSwitchgear()
    {
        if (!tables.TryGetValue(TableKind.Switchgear, out var table))
            return;
        var reliability = tables.GetValueOrDefault(TableKind.Reliability);
        var deadTime = reliability?.Rows.Max(row => reliability.Optional(row, -1, "r_temp"));
        foreach (var row in table.Rows)
        {
            var isBreaker = table.Flag(row, "circuit_breaker");
            var place = table.At(row);
            var recloses = isBreaker && deadTime is { } hours ? ReclosingBreaker(hours, place) : null;
            _devices[table.Ends(row)] = EndDevice.Both(
                _devices.GetValueOrDefault(table.Ends(row)),
                new EndDevice(isBreaker ? "breaker" : "switch", !table.Flag(row, "disconnector_closed"), recloses)
            );
        }
    }

    private string ReclosingBreaker(double deadHours, Place place)
    {
        draft.Assume("breakers clear every temporary fault by one reclosing after r_temp");
        var shot = Nodes.Map(place, ("dead_time", Draft.Hours(deadHours)), ("clears", 1));
        return draft.Type("reclosing_breaker", place, ("kind", "breaker"), ("reclose", new Sequence([shot], place)));
    }

    private void ReadBranches(Matrix table)
    {
        var extra = tables.GetValueOrDefault(TableKind.BranchExtra);
        var reliability = tables.GetValueOrDefault(TableKind.Reliability);
        if (extra is not null && extra.Rows.Count != table.Rows.Count)
            throw new StudyException(
                new Place(extra.Name, 1),
                $"it has {extra.Rows.Count} rows, one for each branch, but there are {table.Rows.Count} branches"
            );
        static (string, string) Unordered((string A, string B) ends) =>
            string.CompareOrdinal(ends.A, ends.B) < 0 ? ends : (ends.B, ends.A);
        var data = (reliability?.Rows ?? [])
            .GroupBy(row => Unordered(reliability!.Ends(row)))
            .ToDictionary(rows => rows.Key, rows => rows.ToList());
        var seen = new Dictionary<(string, string), int>();
        foreach (var (index, row) in table.Rows.Index())
        {
            var (from, to) = table.Ends(row);
            var place = table.At(row);
            if (!_buses.TryGetValue(from, out var first) || !_buses.TryGetValue(to, out var second))
                throw new StudyException(
                    place,
                    $"the branch from {from} to {to} ends on a bus that is not in the bus table"
                );
            if (first.Type == IsolatedBus || second.Type == IsolatedBus)
                continue;
            var number = seen.GetValueOrDefault(Unordered((from, to))) + 1;
            seen[Unordered((from, to))] = number;
            var branch = new Branch(from, to, null)
            {
                Km = extra?.Number(extra.Rows[index], -1, "length_km"),
                FromDevice = _devices.GetValueOrDefault((from, to)),
                ToDevice = EndDevice.Both(
                    _devices.GetValueOrDefault((to, from)),
                    table.Optional(row, 10, "br_status", "status") == 0 ? new EndDevice("switch", IsOpen: true) : null
                ),
            };
            var isTransformer = table.Optional(row, 8, "tap", "ratio") is not (null or 0 or 1) || first.Kv != second.Kv;
            branch = Flow.WithImpedance(branch, table, row, isTransformer);
            var (typed, more) = data.GetValueOrDefault(Unordered((from, to))) is { } rows
                ? WithData(branch, reliability!, rows[Math.Min(number, rows.Count) - 1], isTransformer)
                : (WithDefaults(branch, place, isTransformer), []);
            draft.AddBranch(number == 1 ? $"{from}-{to}" : $"{from}-{to}_{number}", place, typed, more);
        }

        var strays = _devices.Keys.Concat(data.Keys).Where(ends => !seen.ContainsKey(Unordered(ends))).ToList();
        if (strays is [var (a, b), ..])
            problems.Warn(
                new Place(table.Name, 0),
                $"{strays.Count} rows of the switchgear and reliability tables are for no branch of this case, "
                    + $"such as {a} to {b}"
            );
    }

    private (Branch, Setting[]) WithData(Branch branch, Matrix table, SheetRow row, bool isTransformer)
    {
        var permanent = table.Number(row, -1, "lambda_perm");
        var temporary = table.Optional(row, -1, "lambda_temp") ?? 0;
        if (temporary > 0 && !_devices.Values.Any(device => device?.Type is not null))
        {
            draft.Ignore("temporary fault rates, since there is no breaker to reclose");
            temporary = 0;
        }

        var km = branch.Km is > 0 ? branch.Km : null;
        Setting Rate(string field, double? rate) =>
            km is null || rate is null ? (field, rate) : ($"{field}_per_km", Rounded(rate.Value / km.Value));
        Setting[] rates = [Rate("failure_rate", permanent), Rate("temporary_rate", temporary > 0 ? temporary : null)];
        var kind = isTransformer ? "transformer" : "line";
        var repairHours = table.Number(row, -1, "r_perm");
        Setting repair = ("repair", permanent > 0 ? Draft.Hours(repairHours) : null);
        Setting switching = (
            "switching",
            table.Optional(row, -1, "sectioning_time") is { } hours ? Draft.Hours(hours) : null
        );

        // Rates for each km can be shared in a type. Those of a branch with no length are its own.
        Setting[] shared = km is null ? [] : rates;
        var type = draft.Type(kind, table.At(row), [("kind", kind), .. shared, repair, switching]);
        return (branch with { Type = type }, km is null ? rates : []);
    }

    private Branch WithDefaults(Branch branch, Place place, bool isTransformer)
    {
        if (isTransformer)
            return branch with { Type = Catalogue.Transformer(draft, place) };
        if (branch.Km is null)
            draft.Assume("lines are 1 km long, since the case gives no lengths");
        draft.Assume("manual switching takes 1 h", 0);
        return branch with { Type = Catalogue.OverheadLine(draft, place), Km = branch.Km ?? 1 };
    }
}
