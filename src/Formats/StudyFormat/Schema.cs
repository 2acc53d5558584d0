namespace DistRel.Formats.StudyFormat;

internal enum ValueKind
{
    Text,
    Number,
    Signed,
    Probability,
    Whole,
    Flag,
    Time,
    Choice,
    Device,
    Shots,
    Costs,
    Numbers,
    Other,
}

internal sealed record Field(string Name, ValueKind Kind, string Meaning, params string[] Choices);

/// <summary>The fields that one kind of entry may have.</summary>
internal sealed class FieldSet(string noun, params IEnumerable<Field> fields)
{
    public string Noun => noun;
    public OrderedDictionary<string, Field> Fields { get; } =
        new(fields.DistinctBy(f => f.Name).Select(f => KeyValuePair.Create(f.Name, f)));
}

/// <summary>Every field of the study file. The reader refuses any other.</summary>
internal static class Schema
{
    public const int Format = 1;

    public static readonly string[] DeviceKinds = ["breaker", "recloser", "fuse", "switch"];
    public static readonly string[] Kinds = ["line", "transformer", "bus", "other", .. DeviceKinds];

    public static readonly Field[] DeviceFields =
    [
        new("normally_open", ValueKind.Flag, "Open in the normal state: a tie."),
        new(
            "operating_time",
            ValueKind.Time,
            "The time of a remote or automatic device, in place of the manual switching time."
        ),
        new(
            "success_probability",
            ValueKind.Probability,
            "That a protective device trips, or that a normally open one closes."
        ),
        new(
            "reclose",
            ValueKind.Shots,
            "The reclosing shots, each with its dead_time and the share of temporary faults that it clears."
        ),
        new("fuse_saving", ValueKind.Flag, "Whether a reclosing device acts before the fuses below it. Default true."),
    ];

    private static readonly Field Id = new("id", ValueKind.Text, "A name of its own.");
    private static readonly Field Notes = new("notes", ValueKind.Text, "Anything, for people to read.");
    private static readonly Field TypeName = new(
        "type",
        ValueKind.Text,
        "An entry of types, whose fields it inherits."
    );
    private static readonly Field OnNode = new("node", ValueKind.Text, "The node on which it stands.");
    private static readonly Field Capacity = new(
        "capacity_kw",
        ValueKind.Number,
        "The most power that it can carry or give."
    );
    private static readonly Field ProfileName = new("profile", ValueKind.Text, "An entry of profiles.");

    private static readonly Field[] FailureFields =
    [
        new("failure_rate", ValueKind.Number, "Active failures (short circuits) a year."),
        new("passive_rate", ValueKind.Number, "Passive failures (it opens by itself) a year."),
        new("temporary_rate", ValueKind.Number, "Temporary faults a year."),
        new("adverse_rate", ValueKind.Number, "Permanent failures for each year of adverse weather."),
        new("adverse_temporary_rate", ValueKind.Number, "Temporary faults for each year of adverse weather."),
        new("time_to_failure", ValueKind.Time, "The time in service between failures, in place of the rates."),
        new(
            "failure_mode",
            ValueKind.Choice,
            "The kind of failure that time_to_failure describes. Default active.",
            "active",
            "passive"
        ),
        new("repair", ValueKind.Time, "The time from a failure until it is back in service."),
        new("switching", ValueKind.Time, "The time from its failure until manual switching is done."),
        new("maintenance_rate", ValueKind.Number, "Planned outages a year."),
        new("maintenance", ValueKind.Time, "The length of a planned outage."),
        .. RecordSchema.Factors,
    ];

    private static readonly Field[] ComponentFields =
    [
        new("kind", ValueKind.Choice, "What it is. Default line.", Kinds),
        new("length_km", ValueKind.Number, "Its length, by which rates for each km are multiplied."),
        new("from_device", ValueKind.Device, "A kind or a type of device at its from end, with the id ID.from."),
        new("to_device", ValueKind.Device, "A kind or a type of device at its to end, with the id ID.to."),
        .. FailureFields,
        .. FailureFields
            .Where(f => f.Name.EndsWith("_rate", StringComparison.Ordinal) && f.Name != "maintenance_rate")
            .Select(f => f with { Name = f.Name + "_per_km", Meaning = f.Meaning[..^1] + ", for each km." }),
        .. DeviceFields,
        Capacity,
        new("one_way", ValueKind.Flag, "Power flows only from its from node to its to node."),
        ElectricalFields.Phases,
        .. ElectricalFields.Series,
        .. ElectricalFields.Line,
        .. ElectricalFields.Transformer,
    ];

    private static readonly Field[] GeneratorFields =
    [
        Capacity,
        new("start", ValueKind.Time, "The time from a failure until it can carry an island. Default 0s."),
        new("start_probability", ValueKind.Probability, "That it starts when called on."),
        ProfileName,
        new(
            "energy_kwh",
            ValueKind.Number,
            "The usable energy of a battery; capacity_kw is then its power, in and out."
        ),
        new(
            "initial_charge",
            ValueKind.Probability,
            "A battery's share of energy_kwh when an island forms. Default 1."
        ),
        new(
            "efficiency",
            ValueKind.Probability,
            "The share of the energy put into a battery that comes out again. Default 1."
        ),
        .. FailureFields.Where(f => !f.Name.Contains("temporary", StringComparison.Ordinal)),
        .. ElectricalFields.Generator,
    ];

    public static readonly FieldSet Component = new(
        "component",
        [
            Id,
            TypeName,
            new Field("from", ValueKind.Text, "The node at one end."),
            new Field("to", ValueKind.Text, "The node at the other end."),
            OnNode,
            .. ComponentFields,
            Notes,
        ]
    );

    public static readonly FieldSet EndDevice = new(
        "device",
        [
            TypeName,
            ComponentFields[0],
            .. FailureFields,
            .. DeviceFields,
            Capacity,
            ElectricalFields.Phases,
            .. ElectricalFields.Series,
        ]
    );
    public static readonly FieldSet Type = new(
        "type",
        [TypeName, .. ComponentFields, .. GeneratorFields, .. ElectricalFields.SourceVoltage, Notes]
    );
    public static readonly FieldSet Source = new(
        "source",
        [
            Id,
            OnNode,
            TypeName,
            .. FailureFields,
            Capacity,
            .. ElectricalFields.SourceVoltage,
            .. ElectricalFields.Series,
            Notes,
        ]
    );
    public static readonly FieldSet Generator = new("generator", [Id, OnNode, TypeName, .. GeneratorFields, Notes]);

    public static readonly FieldSet Load = new(
        "load",
        [
            Id,
            OnNode,
            new Field("customers", ValueKind.Number, "How many customers it serves. Default 1."),
            new Field("average_kw", ValueKind.Number, "Its average demand."),
            new Field("annual_kwh", ValueKind.Number, "Its energy in a year, in place of average_kw."),
            new Field("sector", ValueKind.Text, "An entry of sectors, or a built-in cost table."),
            new Field(
                "feeder",
                ValueKind.Text,
                "The feeder that it is reported under. Default: the first protective device from its source."
            ),
            new Field("connected_kva", ValueKind.Number, "Its weight in ASIFI and ASIDI. Default: average_kw."),
            new Field("priority", ValueKind.Whole, "Where not all loads fit, 1 is served first. Default: last."),
            ProfileName,
            .. ElectricalFields.Load,
            Notes,
        ]
    );

    public static readonly FieldSet Capacitor = new(
        "capacitor",
        Id,
        OnNode,
        new Field("kvar", ValueKind.Signed, "What it gives at the nominal voltage; negative for a reactor."),
        Notes
    );

    public static readonly FieldSet Position = new(
        "node",
        Id,
        new Field("x", ValueKind.Signed, "Where the diagram draws it, from left to right, in any unit."),
        new Field("y", ValueKind.Signed, "From bottom to top.")
    );

    public static readonly FieldSet Sector = new(
        "sector",
        new Field("cost_per_kw", ValueKind.Costs, "The cost of an interruption for each kW, by its duration."),
        new Field(
            "interpolation",
            ValueKind.Choice,
            "How costs run between the durations. Default linear.",
            "linear",
            "loglog",
            "step"
        ),
        new Field("above", ValueKind.Number, "For a step table, the cost beyond the last duration."),
        new Field("table", ValueKind.Text, "A built-in cost table, in place of the other fields."),
        Notes
    );

    public static readonly FieldSet Profile = new(
        "profile",
        new Field("values", ValueKind.Numbers, "24 or 8,760 hourly values."),
        new Field("file", ValueKind.Text, "A CSV file with the values."),
        new Field("column", ValueKind.Text, "The file's column. Default: the profile's name, or the only column.")
    );

    public static readonly FieldSet Settings = new(
        "setting",
        [
            new Field("switching", ValueKind.Time, "The time until manual switching is done. Default 1h."),
            new Field("momentary_limit", ValueKind.Time, "The longest interruption that is momentary. Default 5min."),
            new Field(
                "cost_at_mean_duration",
                ValueKind.Flag,
                "The analytic method takes costs at the mean duration, not as their expectation."
            ),
            new Field(
                "island_shedding",
                ValueKind.Flag,
                "An island that cannot carry all its loads sheds them by priority."
            ),
            new Field(
                "cut_set_order",
                ValueKind.Whole,
                "The highest order of cut set for the analytic method, from 1 to 6."
            ),
            new Field("cemi", ValueKind.Numbers, "Up to four values of n for CEMI-n and CEMSMI-n. Default 2, 3, 4, 5."),
            new Field(
                "celid_single",
                ValueKind.Time,
                "The length of one interruption that counts in CELID-s. Default 4h."
            ),
            new Field("celid_total", ValueKind.Time, "The hours in a year that count in CELID-t. Default 6h."),
            .. ElectricalFields.Settings,
        ]
    );

    public static readonly FieldSet Thresholds = new(
        "threshold",
        new Field("saifi", ValueKind.Number, "Interruptions for each customer in a year."),
        new Field("saidi", ValueKind.Other, "The time without supply for each customer in a year, such as 90min."),
        new Field("maifi", ValueKind.Number, "Momentary interruptions for each customer in a year."),
        new Field("eens", ValueKind.Number, "The kWh not supplied in a year."),
        new Field("ecost", ValueKind.Number, "The cost of a year's interruptions.")
    );

    public static readonly FieldSet Simulation = new(
        "simulation setting",
        new Field("years", ValueKind.Whole, "The years to simulate; with a precision, the most. Default 1,000,000."),
        new Field(
            "precision",
            ValueKind.Other,
            "Simulate until the 95% intervals are within this share of the means, such as 0.5%."
        ),
        new Field("seed", ValueKind.Whole, "Fixes the random numbers."),
        new Field(
            "variance_reduction",
            ValueKind.Flag,
            "Samples only overlaps of failures, for far tighter means but no distributions."
        )
    );

    public static readonly FieldSet Weather = new(
        "weather setting",
        new Field("normal", ValueKind.Time, "The mean length of a spell of normal weather."),
        new Field("adverse", ValueKind.Time, "The mean length of a spell of adverse weather."),
        new Field("repair_in_adverse", ValueKind.Flag, "Whether repairs go on in adverse weather. Default true.")
    );

    public static readonly FieldSet LoadLevel = new(
        "load level",
        new Field("factor", ValueKind.Number, "The demand of every load, as a multiple of its average_kw."),
        new Field("probability", ValueKind.Probability, "The share of the time at this level.")
    );

    public static readonly FieldSet Shot = new(
        "shot",
        new Field("dead_time", ValueKind.Time, "How long the device stays open."),
        new Field("clears", ValueKind.Probability, "The share of all temporary faults that this shot clears.")
    );

    public static readonly FieldSet Distribution = new(
        "distribution",
        new Field(
            "distribution",
            ValueKind.Choice,
            "Its family.",
            "exponential",
            "weibull",
            "gamma",
            "lognormal",
            "fixed"
        ),
        new Field("mean", ValueKind.Time, "Its mean."),
        new Field("variance_h2", ValueKind.Number, "Its variance, in hours squared."),
        new Field("std_dev", ValueKind.Time, "Its standard deviation."),
        new Field("shape", ValueKind.Number, "The shape of a Weibull or gamma."),
        new Field("scale", ValueKind.Time, "The scale of a Weibull or gamma."),
        new Field("mu", ValueKind.Signed, "For a lognormal, the mean of the logarithm of the hours."),
        new Field("sigma", ValueKind.Number, "For a lognormal, the standard deviation of the logarithm.")
    );

    public static readonly FieldSet Study = new(
        "study",
        new Field("$schema", ValueKind.Text, "For editors."),
        new Field("format", ValueKind.Whole, "The version of the file's format: 1."),
        new Field("name", ValueKind.Text, "The study's title."),
        new Field("settings", ValueKind.Other, "Settings of the model."),
        new Field("simulation", ValueKind.Other, "How long to simulate."),
        new Field(
            "thresholds",
            ValueKind.Other,
            "Annual values that should not be exceeded. A simulation gives the chance of each."
        ),
        new Field("weather", ValueKind.Other, "Spells of normal and adverse weather."),
        new Field("load_levels", ValueKind.Other, "Levels of demand, with their probabilities."),
        new Field("types", ValueKind.Other, "Fields that components, sources and generators share, by name."),
        new Field("sectors", ValueKind.Other, "Interruption costs, by name."),
        new Field("profiles", ValueKind.Other, "Hourly shapes of demand and generation, by name."),
        new Field("sources", ValueKind.Other, "Where supply comes from."),
        new Field("components", ValueKind.Other, "Lines, transformers, buses and devices."),
        new Field("loads", ValueKind.Other, "Load points."),
        new Field("generators", ValueKind.Other, "Local generators and batteries."),
        new Field("capacitors", ValueKind.Other, "Shunt capacitors, for the power flow."),
        new Field("nodes", ValueKind.Other, "Coordinates for the diagram."),
        new Field("uncertainty", ValueKind.Other, "The 95% ranges of inputs, by their paths, as for --set."),
        new Field("measured", ValueKind.Other, "The SAIFI and SAIDI of past years, to set beside the result."),
        new Field("optimize", ValueKind.Other, "What money can buy, for distrel optimize to choose from."),
        new Field("sweep", ValueKind.Other, "Variations of the study, to compare with it.")
    );

    /// <summary>The sections that are lists, and those that map names to entries. Any of them can be a table.</summary>
    public static readonly OrderedDictionary<string, (FieldSet Fields, bool IsNamed)> Tables = new()
    {
        ["load_levels"] = (LoadLevel, false),
        ["types"] = (Type, true),
        ["sectors"] = (Sector, true),
        ["profiles"] = (Profile, true),
        ["sources"] = (Source, false),
        ["components"] = (Component, false),
        ["loads"] = (Load, false),
        ["generators"] = (Generator, false),
        ["capacitors"] = (Capacitor, false),
        ["nodes"] = (Position, false),
        ["uncertainty"] = (RecordSchema.Uncertain, true),
        ["measured"] = (RecordSchema.Measured, false),
    };

    /// <summary>An item of a section that stands for the rows of a user's own table.</summary>
    public static readonly FieldSet MappedTable = new(
        "table",
        new Field("table", ValueKind.Text, "A CSV file, a workbook, a GeoJSON file or a shapefile."),
        new Field("sheet", ValueKind.Text, "The workbook's sheet. Default: the only one."),
        new Field("header", ValueKind.Whole, "The number of the header's row, or 0 for none. Default: it is found."),
        new Field("each", ValueKind.Other, "The fields of each row's entry. {COLUMN} or {#1} is a column's value."),
        new Field("translate", ValueKind.Other, "For a column, what each of its values stands for."),
        new Field("where", ValueKind.Other, "For a column, the value or values of the rows to take.")
    );

    public static readonly FieldSet Sweep = new(
        "sweep",
        new Field(
            "vary",
            ValueKind.Other,
            "For each path, a list of values or a range. Every combination is a scenario."
        ),
        new Field("scenarios", ValueKind.Other, "Named changes to the study."),
        new Field("keep_loads", ValueKind.Flag, "Keeps each scenario's load indices, beside its feeders'.")
    );

    public static readonly FieldSet Range = new(
        "range",
        new Field("from", ValueKind.Other, "The first value."),
        new Field("to", ValueKind.Other, "The last value."),
        new Field("step", ValueKind.Other, "The step between values.")
    );

    public static readonly FieldSet Scenario = new(
        "scenario",
        new Field("name", ValueKind.Text, "A name of its own."),
        new Field("set", ValueKind.Other, "Values by their paths, as for --set."),
        new Field("add", ValueKind.Other, "New sources, components, loads, generators and capacitors."),
        new Field(
            "remove",
            ValueKind.Other,
            "The ids of what to take away; loads.ID for a load that shares its id with a component."
        ),
        new Field("annual_cost", ValueKind.Number, "What the scenario costs each year beyond the base case.")
    );

    public static readonly FieldSet Additions = new(
        "addition",
        Study.Fields.Values.Where(f => f.Name is "sources" or "components" or "loads" or "generators" or "capacitors")
    );

    private static readonly HashSet<string> TextFields =
    [
        .. new[] { Study, RecordSchema.Uncertain, Component, Load }
            .SelectMany(set => set.Fields.Values)
            .Where(field => field.Kind is ValueKind.Text or ValueKind.Device)
            .Select(field => field.Name),
    ];

    /// <summary>Whether the field's value is a name, which stays text even where it looks like a number.</summary>
    public static bool IsText(string field) => TextFields.Contains(field);
}
