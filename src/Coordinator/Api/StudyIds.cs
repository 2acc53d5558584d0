using System.Security.Cryptography;
using DistRel.Coordinator.Scheduling;

namespace DistRel.Coordinator.Api;

internal static class StudyIds
{
    private const int RandomLength = 10;

    public static string New() => RandomNumberGenerator.GetHexString(RandomLength, lowercase: true);

    public static bool IsValid(string id) =>
        id.Length is >= 1 and <= 64 && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');

    /// <summary>A short form never ends inside a number of an id that a user chose: job-1 is not job-10.</summary>
    public static bool IsShortFor(string start, StudyStatus study)
    {
        var id = study.Id;
        if (start.Length == 0 || start.Length >= id.Length || !id.StartsWith(start, StringComparison.Ordinal))
            return false;
        var endsInsideNumber = char.IsAsciiDigit(start[^1]) && char.IsAsciiDigit(id[start.Length]);
        return !endsInsideNumber || (study.IdIsRandom ?? LooksRandom(id));
    }

    private static bool LooksRandom(string id) => id.Length == RandomLength && id.All(char.IsAsciiHexDigitLower);
}
