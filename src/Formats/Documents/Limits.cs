namespace DistRel.Formats.Documents;

/// <summary>Bounds on input, well above a study of a million components. docs/files.md lists them.</summary>
internal static class Limits
{
    public const long FileBytes = 500L << 20;
    public const int Nesting = 32;

    public const long UnpackedWorkbookBytes = 1000L << 20;

    /// <summary>For scripts that include others: how deep, how many times, and how much text in all.</summary>
    public const int IncludeDepth = 50;
    public const int Includes = 100_000;
    public const int IncludedCharacters = 1_000_000_000;

    /// <summary>The statements and matrix cells that the code of a MATPOWER case may work through, in all.</summary>
    public const long CaseSteps = 100_000_000;

    /// <summary>The cells of one table, empty ones too, and the values that one mapping makes of them.</summary>
    public const long TableCells = 200_000_000;

    public const int Scenarios = 10_000;

    /// <summary>The values that YAML aliases may stand for, in all.</summary>
    public const long AliasedValues = 50_000_000;
}
