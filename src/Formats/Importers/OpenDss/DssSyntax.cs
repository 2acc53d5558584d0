using DistRel.Formats.StudyFormat;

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
            parameters.Add(
                isName
                    ? new Parameter(token.ToLowerInvariant(), Token(line, ref at, out _) ?? "")
                    : new Parameter(null, token)
            );
        return parameters;
    }

    public static string[] Items(string array) => [.. Parameters(array).Select(item => item.Value)];

    /// <summary>A word in full, or else the first in the list that starts with it; -1 for none.</summary>
    public static int Find(string[] words, string word) =>
        Array.IndexOf(words, word) is >= 0 and var exact ? exact
        : word.Length == 0 ? -1
        : Array.FindIndex(words, other => other.StartsWith(word, StringComparison.Ordinal));

    public static bool IsYes(string value) => value is ['y' or 'Y' or 't' or 'T', ..];

    /// <summary>A number, or an expression in reverse Polish notation; null for anything else.</summary>
    public static double? Number(string value)
    {
        var stack = new Stack<double>();
        foreach (var word in value.ToLowerInvariant().Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries))
        {
            double? result = Quantities.Number(word) ?? (word == "pi" ? Math.PI : null);
            if (result is null && stack.TryPop(out var x))
            {
                result = word switch
                {
                    "sqr" => x * x,
                    "sqrt" => Math.Sqrt(x),
                    "inv" => 1 / x,
                    "ln" => Math.Log(x),
                    "log10" => Math.Log10(x),
                    "exp" => Math.Exp(x),
                    "sin" => Math.Sin(double.DegreesToRadians(x)),
                    "cos" => Math.Cos(double.DegreesToRadians(x)),
                    _ when stack.TryPop(out var y) => word switch
                    {
                        "+" => y + x,
                        "-" => y - x,
                        "*" => y * x,
                        "/" => y / x,
                        "^" => Math.Pow(y, x),
                        _ => null,
                    },
                    _ => null,
                };
            }

            if (result is not { } number || !double.IsFinite(number))
                return null;
            stack.Push(number);
        }

        return stack.Count > 0 ? stack.Peek() : null;
    }

    private static string? Token(string line, ref int at, out bool isName)
    {
        isName = false;
        SkipBlanks(line, ref at);
        if (at >= line.Length || IsComment(line, at))
            return null;
        var start = at;
        string token;
        if (Openers.IndexOf(line[at], StringComparison.Ordinal) is >= 0 and var quote)
        {
            var end = line.IndexOf(Closers[quote], at + 1) is >= 0 and var found ? found : line.Length;
            token = line[(start + 1)..end].Trim();
            at = end + 1;
        }
        else
        {
            while (
                at < line.Length && !char.IsWhiteSpace(line[at]) && line[at] is not (',' or '=') && !IsComment(line, at)
            )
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

    private static bool IsComment(string line, int at) => line[at] == '!' || line.AsSpan(at).StartsWith("//");
}
