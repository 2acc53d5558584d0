using System.Text.RegularExpressions;
using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.Matpower;

/// <param name="Text">A number, a name with its fields (mpc.bus), a quoted string or a symbol.</param>
internal readonly record struct Token(string Text, int Line, bool FollowsBlank)
{
    public bool IsName => Text.Length > 0 && char.IsAsciiLetter(Text[0]);
}

/// <summary>Cuts MATLAB code into statements of tokens. Within brackets, a line's end becomes a semicolon.</summary>
internal static partial class MatlabSyntax
{
    public static List<Token[]> Statements(string text, string file)
    {
        var statements = new List<Token[]>();
        var tokens = new List<Token>();
        var depth = 0;
        foreach (var token in Tokens(text))
        {
            if (token.Text is "(" or "[" or "{")
                depth++;
            else if (token.Text is ")" or "]" or "}")
                depth--;
            if (depth > 0 || token.Text is not (";" or ","))
            {
                tokens.Add(token);
            }
            else if (tokens.Count > 0)
            {
                statements.Add([.. tokens]);
                tokens.Clear();
                depth = 0;
            }
        }

        if (tokens.Count > 0)
            throw new StudyException(
                new Place(file, tokens[0].Line),
                "the statement that starts here has no closing bracket"
            );
        return statements;
    }

    private static IEnumerable<Token> Tokens(string text)
    {
        var openComments = 0;
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            if (line.Trim() is "%{" or "#{")
                openComments++;
            else if (openComments > 0 && line.Trim() is "%}" or "#}")
                openComments--;
            if (openComments > 0)
                continue;
            foreach (var token in TokensIn(line, index + 1))
                yield return token;
        }
    }

    private static List<Token> TokensIn(string line, int number)
    {
        var tokens = new List<Token>();
        foreach (var match in Word().EnumerateMatches(line))
        {
            var word = line.Substring(match.Index, match.Length);
            if (word == "...")
                return tokens;
            if (word is "%" or "#")
                break;
            tokens.Add(new Token(word, number, match.Index == 0 || char.IsWhiteSpace(line[match.Index - 1])));
        }

        tokens.Add(new Token(";", number, FollowsBlank: true));
        return tokens;
    }

    // An apostrophe straight after a value transposes it. Any other starts a string.
    [GeneratedRegex(
        """
            \.\.\.
            | (?:[0-9]+(?:\.(?![*/^]|\.\.)[0-9]*)? | \.[0-9]+) (?:[eE][-+]?[0-9]+)?
            | [A-Za-z]\w* (?:\.[A-Za-z]\w*)*
            | (?<![\w)\]}.]) '[^']*' | "[^"]*"
            | [=~!<>]= | && | \|\| | \.[*/^]
            | \S
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Word();
}
