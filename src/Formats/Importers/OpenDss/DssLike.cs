namespace DistRel.Formats.Importers.OpenDss;

/// <summary>OpenDSS's like=, which makes an object a copy of another of its class.</summary>
internal static class DssLike
{
    /// <summary>What the other leaves at its default goes back to the default, and the copy is enabled.</summary>
    public static void Copy(DssObject from, DssObject to)
    {
        if (from == to)
            return;
        foreach (var property in to.Values.Keys.Where(IsCopied).ToList())
            to.Values.Remove(property);
        foreach (var (property, value) in from.Values.Where(entry => IsCopied(entry.Key)))
            to.Values[property] = value;
        to.Values.Remove("enabled");
        to.CopyStateFrom(from);
    }

    // A copy keeps its own buses, and does not become a switch. A device does take the branch that the other is on.
    private static bool IsCopied(string property) =>
        property != "switch" && !property.StartsWith("bus", StringComparison.Ordinal);
}
