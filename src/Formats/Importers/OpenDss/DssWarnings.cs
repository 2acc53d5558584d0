using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Warnings about a script. A slip may be repeated on thousands of lines, so each kind is cut short.</summary>
internal sealed class DssWarnings(Problems problems)
{
    private const int MostOfAKind = 10;

    private readonly Dictionary<string, int> _counts = [];

    public void Add(string kind, Place place, string message)
    {
        var count = _counts.GetValueOrDefault(kind) + 1;
        _counts[kind] = count;
        if (count <= MostOfAKind)
            problems.WarnOfOmission(place, message);
        else if (count == MostOfAKind + 1)
            problems.Warn(place, $"{message}; further warnings of this kind are not shown");
    }

    public void Add(string kind, DssObject about, string message) =>
        Add(kind, about.Place, $"{Words.Shorten(about.Id)} {message}");
}
