using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>
/// Reads sources, components and generators, with the types that they inherit from. One that cannot be placed reads as
/// null.
/// </summary>
internal sealed class ElementReader
{
    private static readonly string[] FieldsOfBranches =
    [
        "from",
        "to",
        "from_device",
        "to_device",
        "capacity_kw",
        "one_way",
        "normally_open",
        .. ElectricalFields.Series.Concat(ElectricalFields.Line).Select(field => field.Name),
    ];

    private readonly Problems _problems;
    private readonly TimeReader _times;
    private readonly FailureReader _failures;
    private readonly Dictionary<string, Fields> _types = [];
    private readonly SharedValues<Device> _devices = new();

    public ElementReader(Fields study, TimeReader times, bool hasWeather)
    {
        _problems = study.Problems;
        _times = times;
        _failures = new FailureReader(times, hasWeather);
        foreach (var (name, value, _) in study.Named("types"))
            _types[name] = new Fields(value, Schema.Type, _problems, name);
        foreach (var type in _types.Values)
        {
            Inherit(type);
            var depth = 0;
            for (var above = type.Inherited; above is not null && depth <= Limits.Nesting; above = above.Inherited)
                depth++;
            if (depth <= Limits.Nesting)
                continue;
            type.Error("inherits from itself, or through too many other types");
            type.Inherited = null;
        }

        foreach (var type in _types.Values)
            CheckValues(type);
    }

    public Source? Source(Node node)
    {
        var fields = Inherit(new Fields(node, Schema.Source, _problems));
        var id = Required(fields, "id");
        var at = Required(fields, "node");
        var failure = _failures.Read(fields);
        var capacity = Capacity(fields);
        return id is null || at is null
            ? null
            : new Source
            {
                Id = id,
                Node = at,
                Place = fields.Place,
                Failure = failure,
                CapacityKw = capacity,
                VoltageKv = ElectricalReader.Kv(fields, "voltage_kv"),
                VoltagePu = ElectricalReader.PerUnit(fields, "voltage_pu") ?? 1,
                Electrical = ElectricalReader.OfSource(fields),
            };
    }

    public Generator? Generator(Node node)
    {
        var fields = Inherit(new Fields(node, Schema.Generator, _problems));
        var id = Required(fields, "id");
        var at = Required(fields, "node");
        fields.Require("capacity_kw");
        var generator = new Generator
        {
            Id = id ?? "",
            Node = at ?? "",
            Place = fields.Place,
            Failure = _failures.Read(fields),
            CapacityKw = (fields.Has("energy_kwh") ? fields.Positive("capacity_kw") : fields.Number("capacity_kw"))
                ?? 0,
            Start = _times.Read(fields, "start") ?? TimeDistribution.Fixed(0),
            StartProbability = fields.Probability("start_probability") ?? 1,
            Profile = fields.Text("profile"),
            EnergyKwh = fields.Number("energy_kwh"),
            InitialCharge = fields.Probability("initial_charge") ?? 1,
            Efficiency = fields.Probability("efficiency") ?? 1,
            Phases = ElectricalReader.Phases(fields) ?? Phases.ABC,
            OutputKw = fields.Number("output_kw") ?? 0,
            OutputKvar = fields.Signed("output_kvar") ?? 0,
        };
        if (fields.Has("capacity_kw") && generator.OutputKw > generator.CapacityKw)
            fields.Error("has an 'output_kw' above its 'capacity_kw'");
        if (generator.Failure.FailsTemporarily)
            fields.Error("cannot have temporary faults");
        if (generator is { Profile: not null, EnergyKwh: not null })
            fields.Error("has both 'profile' and 'energy_kwh'; list the generator and the battery apart, on one node");
        if (!fields.Has("energy_kwh") && (fields.Has("initial_charge") || fields.Has("efficiency")))
            fields.Error("has fields of a battery but no 'energy_kwh'");
        return id is null || at is null ? null : generator;
    }

    public Component? Component(Node node)
    {
        var fields = Inherit(new Fields(node, Schema.Component, _problems));
        var kind = KindOf(fields)
            ?? (fields.Has("node") && !fields.Has("from") ? ComponentKind.Bus : ComponentKind.Line);
        var id = Required(fields, "id");
        var isBus = kind == ComponentKind.Bus;
        var from = Required(fields, isBus ? "node" : "from");
        var to = isBus ? from : Required(fields, "to");
        foreach (var field in isBus ? FieldsOfBranches : [])
        {
            if (fields.Has(field))
                fields.Error($"is a bus, which has a 'node' and no '{field}'");
        }

        if (!isBus && fields.Has("node"))
            fields.Error("has a 'node', which only a bus has; it needs 'from' and 'to'");
        if (!isBus && from is not null && from == to)
            fields.Error($"joins node '{Words.Shorten(from)}' to itself");
        var component = Read(fields, kind, id ?? "", from ?? "", to ?? "") with
        {
            LengthKm = fields.Number("length_km") ?? 0,
            OneWay = fields.Flag("one_way") ?? false,
            FromDevice = EndDevice(fields, "from_device", $"{id}.from", from ?? ""),
            ToDevice = EndDevice(fields, "to_device", $"{id}.to", to ?? ""),
        };
        if (kind is ComponentKind.Line or ComponentKind.Transformer)
            _failures.WarnOfMissingRate(fields);
        if (component.Device is null && fields.Flag("normally_open") == true)
            component = Opened(component);
        return id is null || from is null || to is null ? null : component;
    }

    // A line cannot be open by itself: its end device is, and it gets a switch if it has none.
    private static Component Opened(Component line)
    {
        static Component Open(Component device) => device with { Device = device.Device! with { NormallyOpen = true } };
        if (line.ToDevice is { } last)
            return line with { ToDevice = Open(last) };
        if (line.FromDevice is { } first)
            return line with { FromDevice = Open(first) };
        var added = new Component
        {
            Id = $"{line.Id}.to",
            Kind = ComponentKind.Switch,
            From = line.To,
            To = line.To,
            Place = line.Place,
            Phases = line.Phases,
            Device = new Device { NormallyOpen = true },
        };
        return line with { ToDevice = added };
    }

    private static string? Required(Fields fields, string field) => fields.Require(field) ? fields.Text(field) : null;

    private static double Capacity(Fields fields) => fields.Number("capacity_kw") ?? double.PositiveInfinity;

    private static ComponentKind? KindNamed(string? name) =>
        name is not null && Array.IndexOf(Schema.Kinds, Words.Keyword(name)) is >= 0 and var index
            ? (ComponentKind)index
            : null;

    // A type that is named after a kind need not repeat it. An unknown kind reads as a switch, which no other field is
    // wrong for.
    private static ComponentKind? KindOf(Fields fields) =>
        fields.Has("kind")
            ? KindNamed(fields.Choice("kind")) ?? ComponentKind.Switch
            : KindNamed(fields.Inherited?.Name);

    private Component Read(Fields fields, ComponentKind kind, string id, string from, string to)
    {
        var isDevice = kind >= ComponentKind.Breaker;
        const string Devices = "breakers, reclosers, fuses and switches";
        foreach (var field in isDevice ? [] : Schema.DeviceFields.AsSpan(1))
        {
            if (fields.Has(field.Name))
                fields.Error($"is a {kind.ToString().ToLowerInvariant()}, and '{field.Name}' is for {Devices}");
        }

        return new Component
        {
            Id = id,
            Kind = kind,
            From = from,
            To = to,
            Place = fields.Place,
            Failure = _failures.Read(fields),
            CapacityKw = Capacity(fields),
            Phases = ElectricalReader.Phases(fields) ?? Phases.ABC,
            Electrical = ElectricalReader.OfComponent(fields, kind),
            Device = isDevice ? _devices.Of(Device(fields, kind)) : null,
        };
    }

    private Device Device(Fields fields, ComponentKind kind)
    {
        var shots = Shots(fields);
        if (shots.Length > 0 && kind is ComponentKind.Fuse or ComponentKind.Switch)
            fields.Error("has 'reclose', which only a breaker or a recloser can do");
        return new Device
        {
            NormallyOpen = fields.Flag("normally_open") ?? false,
            OperatingTime = _times.Read(fields, "operating_time"),
            SuccessProbability = fields.Probability("success_probability") ?? 1,
            Reclose = shots,
            FuseSaving = fields.Flag("fuse_saving") ?? true,
        };
    }

    private Shot[] Shots(Fields fields)
    {
        Shot[] shots = [.. fields.Items("reclose").Select(Shot)];
        var cleared = shots.Sum(shot => shot.Clears);
        const string Rule = "each 'clears' is a share of all of them, so together at most 100%";
        if (cleared > 1 + 1e-9)
            fields.Error("reclose", $"the shots clear {cleared * 100:G4}% of temporary faults; {Rule}");
        return shots;
    }

    private Shot Shot(Node item)
    {
        var fields = new Fields(item, Schema.Shot, _problems);
        var deadTime = fields.Require("dead_time") ? _times.Read(fields, "dead_time") : null;
        var clears = fields.Require("clears") ? fields.Probability("clears") : null;
        return new Shot(deadTime ?? TimeDistribution.Fixed(0), clears ?? 0);
    }

    private Component? EndDevice(Fields owner, string field, string id, string node)
    {
        if (owner[field] is not { } value)
            return null;
        if (value is Scalar { Text: var name })
        {
            var isType = TypeNamed(name) is not null;
            if (!isType && Words.Keyword(name) == "none")
                return null;
            if (!isType && KindNamed(name) is null)
            {
                var hint = Words.Suggest(name, Schema.DeviceKinds.Concat(_types.Keys));
                owner.Error(field, $"unknown device '{Words.Shorten(name)}'{hint}");
                return null;
            }

            value = new Mapping([new Entry(isType ? "type" : "kind", value)], owner.Place);
        }

        var fields = Inherit(new Fields(value, Schema.EndDevice, _problems, id));
        if (KindOf(fields) is { } kind and >= ComponentKind.Breaker)
        {
            var device = Read(fields, kind, id, node, node);
            return device with { Phases = device.Phases & (ElectricalReader.Phases(owner) ?? Phases.ABC) };
        }

        owner.Error(field, $"'{field}' must be a breaker, a recloser, a fuse or a switch, or a type of such a kind");
        return null;
    }

    private Fields? TypeNamed(string name) => _types.GetValueOrDefault(name);

    private Fields Inherit(Fields fields)
    {
        if (fields.Own("type") is null || fields.Text("type") is not { } name)
            return fields;
        fields.Inherited = TypeNamed(name);
        if (fields.Inherited is null)
        {
            var hint = KindNamed(name) is null
                ? Words.Suggest(name, _types.Keys)
                : $"; define it under 'types', or write 'kind: {Words.Keyword(name)}'";
            fields.Error("type", $"unknown type '{Words.Shorten(name)}'{hint}");
        }

        return fields;
    }

    // A slip in a type is reported even while nothing uses it.
    private void CheckValues(Fields type)
    {
        foreach (var (name, field) in Schema.Type.Fields)
        {
            _ = field.Kind switch
            {
                _ when name == "phases" => ElectricalReader.Phases(type),
                _ when name.EndsWith("_percent", StringComparison.Ordinal) => type.Percent(name),
                _ when name is "tap" or "regulated_pu" or "voltage_pu" => ElectricalReader.PerUnit(type, name),
                ValueKind.Number => type.Number(name),
                ValueKind.Signed => type.Signed(name),
                ValueKind.Probability => type.Probability(name),
                ValueKind.Flag => type.Flag(name),
                ValueKind.Time => _times.Read(type, name),
                ValueKind.Choice => type.Choice(name),
                ValueKind.Shots => Shots(type),
                _ => (object?)null,
            };
        }
    }
}
