namespace DistRel.Formats.StudyFormat;

/// <summary>The fields that tie a study to a utility's records: how sure its inputs are, and what was measured.</summary>
internal static class RecordSchema
{
    /// <summary>Those of a type and of what inherits from it multiply.</summary>
    public static readonly Field[] Factors =
    [
        new("rate_factor", ValueKind.Number, "Multiplies its rates of permanent failures, and its type's factor."),
        new("repair_factor", ValueKind.Number, "Multiplies its repair time, and its type's factor."),
        new("switching_factor", ValueKind.Number, "Multiplies its manual switching time, and its type's factor."),
    ];

    public static readonly FieldSet Uncertain = new(
        "uncertain input",
        new Field("low", ValueKind.Other, "The low end of its 95% range."),
        new Field("high", ValueKind.Other, "The high end of its 95% range."),
        new Field("group", ValueKind.Text, "The inputs of one group are low together and high together."),
        new Field("notes", ValueKind.Text, "Anything, for people to read.")
    );

    public static readonly FieldSet Measured = new(
        "measured year",
        new Field("year", ValueKind.Whole, "The calendar year."),
        new Field("feeder", ValueKind.Text, "The feeder. Default: the whole system."),
        new Field("saifi", ValueKind.Number, "Its sustained interruptions for each customer."),
        new Field("saidi", ValueKind.Time, "Its time without supply for each customer.")
    );
}
