namespace DistRel.Engine.Tallies;

/// <summary>The indices that a threshold may be set on. For each, the tally counts a group's years above it.</summary>
internal static class RiskIndices
{
    public const int Saifi = 0;
    public const int Saidi = 1;
    public const int Eens = 2;
    public const int Maifi = 3;
    public const int Ecost = 4;

    /// <summary>Their keys in a study and in a result, by lane.</summary>
    public static readonly string[] Keys = ["saifi", "saidi", "eens", "maifi", "ecost"];
}
