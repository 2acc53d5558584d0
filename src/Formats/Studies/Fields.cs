using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>
/// One entry of a study, read field by field. A bad value is reported and reads as null, so that reading goes on and
/// finds every error. A field that the entry lacks is looked up in its type.
/// </summary>
internal sealed class Fields
{
    private readonly FieldSet _schema;
    private readonly (string Name, Node Value)[] _own;

    public Fields(Node? node, FieldSet schema, Problems problems, string? name = null)
    {
        _schema = schema;
        Problems = problems;
        Place = node?.Place ?? default;
        var entries = (node as Mapping)?.Entries ?? [];
        _own = Array.ConvertAll(entries, entry => (Words.Keyword(entry.Key), entry.Value));
        Name = name ?? (Own("id") as Scalar)?.Text;
        IsMalformed = node is not (null or Mapping or Scalar { Text: "" });
        if (IsMalformed)
        {
            var example = $"{{{schema.Fields.GetAt(0).Key}: ...}}";
            problems.Error(Place, $"{Label} must be a set of fields such as {example}, not {node!.Description}");
        }

        for (var i = 0; i < entries.Length; i++)
        {
            var field = _own[i].Name;
            if (!schema.Fields.ContainsKey(field))
            {
                var hint =
                    field.Length > 0 && char.IsAsciiDigit(field[0])
                        ? "; write decimals with a point, since a comma starts the next field"
                        : Words.Suggest(field, schema.Fields.Keys);
                problems.Error(entries[i].Place, $"{Prefix}unknown field '{Words.Shorten(entries[i].Key)}'{hint}");
            }
            else if (IndexOf(field) < i)
            {
                problems.Error(entries[i].Place, $"{Prefix}'{field}' is given twice");
            }
        }
    }

    public Problems Problems { get; }
    public Place Place { get; }
    public string? Name { get; }
    public bool IsMalformed { get; }
    public Fields? Inherited { get; set; }

    /// <summary>Such as "component 'S1'".</summary>
    public string Label => Name is null ? $"a {_schema.Noun}" : $"{_schema.Noun} '{Words.Shorten(Name)}'";

    private string Prefix => Name is null ? "" : $"{Label}: ";

    public Node? this[string field] => Find(field).Value;

    public Node? Own(string field) =>
        IndexOf(field) is >= 0 and var index && _own[index].Value is not Scalar { Text: "" } and var value
            ? value
            : null;

    public bool Has(string field) => this[field] is not null;

    /// <summary>Whether it or its type names one of the fields, which is quicker than to ask for each.</summary>
    public bool NamesAny(HashSet<string> fields)
    {
        foreach (var (name, _) in _own)
        {
            if (fields.Contains(name))
                return true;
        }

        return Inherited?.NamesAny(fields) == true;
    }

    /// <summary>Reports at the field's value, in the name of the entry or type that holds it.</summary>
    public void Error(string field, string message)
    {
        var (owner, value) = Find(field);
        Problems.Error(value?.Place ?? Place, owner.Prefix + message);
    }

    /// <summary>Reports at the entry itself.</summary>
    public void Error(string message)
    {
        if (!IsMalformed)
            Problems.Error(Place, $"{Label} {message}");
    }

    public bool Require(string field)
    {
        if (!Has(field))
            Error($"needs '{field}'");
        return Has(field);
    }

    public string? Text(string field) => Read(field, static text => text, "text");

    public double? Number(string field) =>
        Checked(field, Read(field, Quantities.Number, "a number"), Quantities.Largest);

    public double? Signed(string field) => Read(field, Quantities.Number, "a number");

    /// <summary>Of 4 and of 4%, 4.</summary>
    public double? Percent(string field)
    {
        var value = Read(field, static text => Quantities.Number(text.TrimEnd('%')), "a number");
        return _schema.Fields[field].Kind == ValueKind.Signed ? value : Checked(field, value, Quantities.Largest);
    }

    public double? Positive(string field) => AboveZero(field, Number(field));

    /// <summary>The product of the entry's own value and those of all its types.</summary>
    public double Factor(string field) =>
        (Own(field) is null ? 1 : Positive(field) ?? 1) * (Inherited?.Factor(field) ?? 1);

    public double? Probability(string field) =>
        Checked(field, Read(field, Quantities.Share, "a number from 0 to 1"), 1);

    public double? Hours(string field) =>
        Checked(field, Read(field, Quantities.Hours, "a time such as 0.5s, 3min, 5h or 2d"), Quantities.Largest);

    public double? PositiveHours(string field) => AboveZero(field, Hours(field));

    public bool? Flag(string field) => Read(field, Quantities.Flag, "true or false");

    public long? Whole(string field, long least, long most)
    {
        var value = Read(field, Quantities.Whole, "a whole number");
        if (!(value < least || value > most))
            return value;
        Error(field, $"'{field}' must be from {least:N0} to {most:N0}, not {this[field]!.Description}");
        return null;
    }

    public string? Choice(string field)
    {
        if (Text(field) is not { } text)
            return null;
        var choices = _schema.Fields[field].Choices;
        static string Letters(string word) => Words.Keyword(word).Replace("_", "", StringComparison.Ordinal);
        var letters = Letters(text);
        if (Array.Find(choices, choice => Letters(choice) == letters) is { } chosen)
            return chosen;
        Error(field, $"unknown {field} '{Words.Shorten(text)}'{Words.Suggest(text, choices)}");
        return null;
    }

    public IReadOnlyList<Node> Items(string field)
    {
        if (this[field] is not (null or Sequence))
            Error(field, $"'{field}' must be a list, with each item after a dash, not {this[field]!.Description}");
        return (this[field] as Sequence)?.Items ?? [];
    }

    /// <summary>The entries of a field that maps names to values; of two with one name, the first.</summary>
    public List<Entry> Named(string field)
    {
        if (this[field] is not (null or Mapping))
            Error(
                field,
                $"'{field}' must give each name with its value, as in {{name: ...}}, not {this[field]!.Description}"
            );
        var seen = new HashSet<string>();
        var entries = new List<Entry>();
        foreach (var entry in (this[field] as Mapping)?.Entries ?? [])
        {
            if (seen.Add(entry.Key))
                entries.Add(entry);
            else
                Problems.Error(entry.Place, $"'{Words.Shorten(entry.Key)}' is given twice in '{field}'");
        }

        return entries;
    }

    public T? Read<T>(string field, Func<string, T?> parse, string expected)
    {
        if (this[field] is not { } node)
            return default;
        if (node is Scalar scalar && parse(scalar.Text) is { } value)
            return value;
        var hint =
            node is Scalar { Text: var text } && parse(text.Replace(',', '.')) is not null
                ? "; write it with a decimal point and no commas"
                : "";
        Error(field, $"'{field}' must be {expected}, not {node.Description}{hint}");
        return default;
    }

    private double? Checked(string field, double? value, double most)
    {
        if (!(value < 0 || value > most))
            return value;
        Error(
            field,
            value < 0
                ? $"'{field}' cannot be negative, but is {this[field]!.Description}"
                : $"'{field}' cannot be above {most:G3}, but is {this[field]!.Description}"
        );
        return null;
    }

    private double? AboveZero(string field, double? value)
    {
        if (value is not < 1e-12)
            return value;
        Error(field, $"'{field}' must be above zero");
        return null;
    }

    private int IndexOf(string field)
    {
        for (var i = 0; i < _own.Length; i++)
        {
            if (_own[i].Name == field)
                return i;
        }

        return -1;
    }

    private (Fields Owner, Node? Value) Find(string field)
    {
        for (var owner = this; owner is not null; owner = owner.Inherited)
        {
            if (owner.Own(field) is { } value)
                return (owner, value);
        }

        return (this, null);
    }
}
