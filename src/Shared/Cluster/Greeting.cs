namespace DistRel.Shared.Cluster;

/// <summary>
/// What a worker says to the coordinator's gate before it joins, and every second after. Both sides speak plain text,
/// which every version can read, so that one that cannot work with the other can still be told why.
/// </summary>
internal sealed record Greeting(string Version, string Node, int Threads)
{
    public const string GatePath = "gate";
    public const string CoordinatorPath = "coordinator";

    /// <summary>
    /// The first word of an answer. After the first two comes an id of the coordinator's process, and after the others
    /// the reason.
    /// </summary>
    public const string Member = "member";
    public const string Welcome = "welcome";
    public const string Refused = "refused";
    public const string Dismissed = "dismissed";

    public static Greeting? Parse(string text) =>
        text.Split('\n') is [var version, var node, var threads, ..] && int.TryParse(threads, out var count)
            ? new Greeting(version, node, count)
            : null;

    public override string ToString() => $"{Version}\n{Node}\n{Threads}";
}
