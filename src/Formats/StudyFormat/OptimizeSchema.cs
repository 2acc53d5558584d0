namespace DistRel.Formats.StudyFormat;

/// <summary>The fields of the section 'optimize'.</summary>
internal static class OptimizeSchema
{
    public static readonly FieldSet Section = new(
        "optimize section",
        new Field(
            "minimize",
            ValueKind.Choice,
            "The index to lower. total_cost is ECOST plus the annual costs. Default eens.",
            "eens",
            "saifi",
            "saidi",
            "maifi",
            "ecost",
            "total_cost"
        ),
        new Field("budget", ValueKind.Number, "The most annual cost."),
        new Field("target", ValueKind.Other, "The value to reach as cheaply as possible. For SAIDI, a time."),
        new Field("options", ValueKind.Other, "What money can buy."),
        new Field("exact", ValueKind.Flag, "False for the search alone, with no exact method. Default true."),
        new Field("effort", ValueKind.Number, "A factor on the work that each method may do. Default 1.")
    );

    public static readonly FieldSet Option = new(
        "option",
        new Field("name", ValueKind.Text, "A name of its own."),
        new Field(
            "at",
            ValueKind.Other,
            "The components at each of which it may be taken: their ids, or fields that they have."
        ),
        new Field(
            "set",
            ValueKind.Other,
            "With 'at', fields of the component. Without, values by their paths, as for --set."
        ),
        new Field(
            "device",
            ValueKind.Device,
            "With 'at', a kind or a type of device for the end that is nearer the supply."
        ),
        new Field("add", ValueKind.Other, "New sources, components, loads and generators."),
        new Field("remove", ValueKind.Other, "The ids of what to take away."),
        new Field("annual_cost", ValueKind.Number, "What it costs each year, at each component where it is taken."),
        new Field("annual_cost_per_km", ValueKind.Number, "With 'at', a further cost for each km of the component."),
        new Field("max_count", ValueKind.Whole, "With 'at', how often a plan may take it."),
        new Field("notes", ValueKind.Text, "Anything, for people to read.")
    );
}
