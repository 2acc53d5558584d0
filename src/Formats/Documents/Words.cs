using System.Buffers;
using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

internal static class Words
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789_");

    /// <summary>"Failure Rate" and "failure-rate" are both failure_rate.</summary>
    public static string Keyword(string text) =>
        !text.AsSpan().ContainsAnyExcept(Plain)
            ? text
            : string.Join(
                '_',
                text.ToLowerInvariant()
                    .Split([' ', '-', '_', '\t', '\n', '\r', '\u00A0'], StringSplitOptions.RemoveEmptyEntries)
            );

    /// <summary>
    /// Text fit for a message: of bounded length, on one line, and with nothing that a terminal would obey.
    /// </summary>
    public static string Shorten(string text) => Problem.Shorten(text);

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? '?' : c)) : text;

    /// <summary>
    /// The end of a message about an unknown word: the nearest known one, or else the choices, if they are few.
    /// </summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        var choices = known.Take(5000).ToList();
        word = Shorten(word).ToLowerInvariant();
        var farthest = Math.Max(2, word.Length / 3);
        var nearest = choices
            .Select(choice => (Choice: choice, Distance: Distance(word, Shorten(choice).ToLowerInvariant())))
            .Where(c => c.Distance <= farthest || Contains(c.Choice, word) || Contains(word, c.Choice))
            .ToList();
        if (nearest.Count > 0)
            return $"; did you mean '{nearest.MinBy(c => c.Distance).Choice}'?";
        return choices.Count is > 0 and <= 40 ? $"; the choices are {string.Join(", ", choices)}" : "";
    }

    private static bool Contains(string whole, string part) =>
        part.Length >= 4 && whole.Contains(part, StringComparison.OrdinalIgnoreCase);

    // Levenshtein's distance.
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j < row.Length; j++)
            {
                var replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(Math.Min(row[j], row[j - 1]) + 1, replaced);
            }
        }

        return row[^1];
    }
}
