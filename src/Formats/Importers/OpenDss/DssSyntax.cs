namespace DistRel.Formats.Importers.OpenDss;

/// <param name="Name">In lower case; null for a value that goes by its position.</param>
internal readonly record struct Parameter(string? Name, string Value);

/// <summary>The lexical rules of OpenDSS's scripts.</summary>
internal static class DssSyntax
{
    private const string Openers = "(\"'[{";
    private const string Closers = ")\"']}";

    /// <summary>Splits a line at blanks and commas, outside quotes and brackets, up to a comment.</summary>
    public static List<Parameter> Parameters(string line)
    {
        var parameters = new List<Parameter>();
        var at = 0;
        while (Token(line, ref at, out var isName) is { } token)
        {
            var name = isName ? token.ToLowerInvariant() : null;
            parameters.Add(new Parameter(name, isName ? Token(line, ref at, out _) ?? "" : token));
        }

        return parameters;
    }

    public static string[] Items(string array) => [.. Parameters(array).Select(item => item.Value)];

    /// <summary>A word in full, or else the first in the list that starts with it; -1 for none.</summary>
    public static int Find(string[] words, string word)
    {
        var exact = Array.IndexOf(words, word);
        if (exact >= 0 || word.Length == 0)
            return exact;
        return Array.FindIndex(words, other => other.StartsWith(word, StringComparison.Ordinal));
    }

    /// <summary>Gives each parameter its full name. A value with no name goes to the name after the last.</summary>
    /// <returns>Null as the name of a parameter that is not among the names.</returns>
    public static IEnumerable<(string? Name, Parameter Given)> Resolve(IEnumerable<Parameter> given, string[] names)
    {
        var index = -1;
        foreach (var parameter in given)
        {
            index = parameter.Name is null ? index + 1 : Find(names, parameter.Name);
            if (index < 0)
                index = names.Length;
            yield return (names.ElementAtOrDefault(index), parameter);
        }
    }

    /// <summary>The arguments of a command, by their full names.</summary>
    public static Dictionary<string, string> Arguments(IEnumerable<Parameter> given, params string[] names)
    {
        var arguments = new Dictionary<string, string>();
        foreach (var (name, parameter) in Resolve(given, names).Where(each => each.Name is not null))
            arguments[name!] = parameter.Value;
        return arguments;
    }

    public static bool IsYes(string? value) => value is ['y' or 'Y' or 't' or 'T', ..];

    private static string? Token(string line, ref int at, out bool isName)
    {
        isName = false;
        SkipBlanks(line, ref at);
        if (at >= line.Length || IsComment(line, at))
            return null;
        var start = at;
        string token;
        var quote = Openers.IndexOf(line[at], StringComparison.Ordinal);
        if (quote >= 0)
        {
            var closer = line.IndexOf(Closers[quote], at + 1);
            var end = closer < 0 ? line.Length : closer;
            token = line[(start + 1)..end].Trim();
            at = end + 1;
        }
        else
        {
            while (at < line.Length && !EndsWord(line, at))
                at++;
            token = line[start..at];
        }

        SkipBlanks(line, ref at);
        if (at < line.Length && line[at] is ',' or '=')
            isName = line[at++] == '=';
        return token;
    }

    private static void SkipBlanks(string line, ref int at)
    {
        while (at < line.Length && char.IsWhiteSpace(line[at]))
            at++;
    }

    private static bool EndsWord(string line, int at) =>
        char.IsWhiteSpace(line[at]) || line[at] is ',' or '=' || IsComment(line, at);

    private static bool IsComment(string line, int at) => line[at] == '!' || line.AsSpan(at).StartsWith("//");
}
