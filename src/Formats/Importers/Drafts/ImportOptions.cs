namespace DistRel.Formats.Importers.Drafts;

/// <summary>What the user asks of an import.</summary>
internal sealed record ImportOptions
{
    /// <summary>The buses of reserve sources.</summary>
    public IReadOnlyList<string> Reserves { get; init; } = [];

    /// <summary>Whether the catalogue's failure data replaces the file's, and bare feeders get a breaker.</summary>
    public bool UsesCatalogue { get; init; }

    /// <summary>The unit of an OpenDSS script's lengths that have none; null to guess it.</summary>
    public string? LengthUnit { get; init; }

    /// <summary>The base of a MATPOWER case's per-unit values, which its CSV tables do not give.</summary>
    public double? BaseMva { get; init; }
}
