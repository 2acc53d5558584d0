using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>Text of a mapping such as "L{ID}" or "{LENGTH} m", in which braces stand for a column's value.</summary>
internal sealed partial class Template
{
    // Plain text and names of columns by turns, starting and ending with plain text.
    private readonly string[] _parts;

    private Template(string text, Place place)
    {
        _parts = Reference().Split(text);
        Columns = [.. _parts.Where((_, i) => i % 2 == 1).Select(name => name.Trim())];
        Place = place;
    }

    public string[] Columns { get; }
    public Place Place { get; }

    /// <summary>Whether it is one column's value and nothing else.</summary>
    public bool IsBare => _parts is ["", _, ""];

    /// <summary>Null for a list or a set of fields, but for {ID} with no quotes, which means "{ID}".</summary>
    public static Template? Of(Node node) =>
        node switch
        {
            Scalar text => new Template(text.Text, node.Place),
            Mapping { Entries: [{ Value: Scalar { Text: "" } } only] } => new Template($"{{{only.Key}}}", node.Place),
            _ => null,
        };

    /// <summary>
    /// Puts each value in its place as it is, so braces in a cell are only text. Where all are empty, so is the result.
    /// </summary>
    public string Fill(string[] values)
    {
        if (IsBare)
            return values[0];
        if (values.Length > 0 && Array.TrueForAll(values, value => value.Length == 0))
            return "";
        return string.Concat(_parts.Select((part, i) => i % 2 == 0 ? part : values[i / 2])).Trim();
    }

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Reference();
}
