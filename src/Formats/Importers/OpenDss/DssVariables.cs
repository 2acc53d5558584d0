using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The variables of a script, such as @length, which may stand for a value or for a part of one.</summary>
internal sealed partial class DssVariables
{
    private const int Longest = 100_000;
    private const int Deepest = 10;

    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>As in OpenDSS, a variable within an expression is looked up when the expression is used.</summary>
    public void Define(string name, string value) => _values[name] = _values.GetValueOrDefault(value, value);

    public Parameter Substitute(Parameter parameter, Place place) =>
        parameter.Value.Contains('@', StringComparison.Ordinal)
            ? parameter with
            {
                Value = Expand(parameter.Value, 0, place),
            }
            : parameter;

    private string Expand(string text, int depth, Place place)
    {
        var added = 0;
        return Name()
            .Replace(text, name =>
            {
                if (!_values.TryGetValue(name.Value, out var value))
                    return name.Value;
                if (depth == Deepest || added > Longest)
                    throw new StudyException(
                        place,
                        $"the variable '{Words.Shorten(name.Value)}' is defined by itself, or stands for too much text"
                    );
                var expanded = Expand(value, depth + 1, place);
                added += name.Length + expanded.Length;
                return expanded;
            });
    }

    [GeneratedRegex(@"(?<![^\s,=(\[])@[^\s,.^)\]]+")]
    private static partial Regex Name();
}
