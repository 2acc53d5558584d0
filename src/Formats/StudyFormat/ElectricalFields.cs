namespace DistRel.Formats.StudyFormat;

/// <summary>The fields of the study file that a power flow reads. <see cref="Schema"/> gives them their places.</summary>
internal static class ElectricalFields
{
    public static readonly Field Phases = new("phases", ValueKind.Text, "Its phases, such as ABC or B. Default ABC.");

    /// <summary>Of anything that carries power: a source, a line, a transformer or a device.</summary>
    public static readonly Field[] Series =
    [
        new("r_ohm", ValueKind.Number, "The resistance of each conductor; for a transformer, seen from its to side."),
        new("x_ohm", ValueKind.Signed, "The reactance of each conductor; for a transformer, seen from its to side."),
        new("rating_a", ValueKind.Number, "The most current in each conductor; for a transformer, on its to side."),
        new("rating_kva", ValueKind.Number, "The most apparent power."),
    ];

    public static readonly Field[] Line =
    [
        new("b_us", ValueKind.Signed, "Its charging susceptance, in microsiemens."),
        new("r_ohm_per_km", ValueKind.Number, "Its resistance for each km."),
        new("x_ohm_per_km", ValueKind.Signed, "Its reactance for each km."),
        new("b_us_per_km", ValueKind.Signed, "Its charging susceptance for each km."),
    ];

    public static readonly Field[] Transformer =
    [
        new("to_kv", ValueKind.Number, "The nominal voltage on a transformer's to side. Default: unchanged."),
        new("r_percent", ValueKind.Number, "A transformer's resistance, in percent on its rating_kva."),
        new("x_percent", ValueKind.Signed, "A transformer's reactance, in percent on its rating_kva."),
        new("no_load_kw", ValueKind.Number, "What a transformer's core loses at its nominal voltage."),
        new("no_load_kvar", ValueKind.Number, "The reactive power that magnetises it."),
        new("tap", ValueKind.Number, "The factor by which a transformer raises the voltage of its to side. Default 1."),
        new("regulated_pu", ValueKind.Number, "The voltage at which a regulator holds the side that it feeds."),
        new("tap_range", ValueKind.Probability, "How far a regulator may move its tap either way. Default 10%."),
    ];

    public static readonly Field[] SourceVoltage =
    [
        new("voltage_kv", ValueKind.Number, "A source's nominal voltage, between phases."),
        new("voltage_pu", ValueKind.Number, "The voltage that it holds, as a multiple of voltage_kv. Default 1."),
    ];

    public static readonly Field[] Generator =
    [
        Phases,
        new("output_kw", ValueKind.Number, "What a generator feeds into the grid while nothing has failed. Default 0."),
        new("output_kvar", ValueKind.Signed, "The reactive power that it feeds in with that. Default 0."),
    ];

    public static readonly Field[] Load =
    [
        new("average_kvar", ValueKind.Signed, "Its average reactive demand. Default 0."),
        new("power_factor", ValueKind.Probability, "Its lagging power factor, in place of average_kvar."),
        Phases with
        {
            Meaning = "The phases that it needs, such as ABC or B. Default: all that reach its node.",
        },
    ];

    public static readonly Field[] Settings =
    [
        new("power_flow", ValueKind.Flag, "Restoration keeps within ratings and above min_voltage_pu. Default false."),
        new("min_voltage_pu", ValueKind.Number, "The least voltage at which supply is restored. Default 0.9."),
        new("emergency_rating", ValueKind.Number, "The factor on ratings while something is out. Default 1."),
        new(
            "load_for_limits",
            ValueKind.Choice,
            "The load that limits are checked against: the year's peak (the default), or each hour's.",
            "peak",
            "hourly"
        ),
    ];
}
