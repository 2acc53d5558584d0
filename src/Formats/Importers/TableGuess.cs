using System.Text.RegularExpressions;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers;

/// <summary>What one unknown table seems to hold, going by its name and its headers.</summary>
internal sealed class TableGuess
{
    private const int ValuesShown = 3;
    private const int MostCodes = 12;
    private const int MostColumns = 200;

    // For each field, a pattern for the headers that people give it, as keywords. Each column serves one field.
    private static readonly (string Field, string Pattern)[] Headers =
    [
        ("from", "^from|^f_?bus|^(start|begin|sending|upstream)|^(bus|node|pac)_?(1|a|i)$"),
        ("to", "^to($|_|bus|node)|^t_?bus|^(end|receiving|downstream)|^(bus|node|pac)_?(2|b|j)$"),
        ("length_km", "^(?!shape_).*(length|distance)|^(len|comp|km|miles)($|_)"),
        ("failure_rate", "fail.*rate|fault.*rate|lambda|λ"),
        ("repair", "repair|mttr"),
        ("normally_open", "open|state|status|^p_n_ope$"),
        ("customers", "cust|consumers|clients"),
        ("annual_kwh", "[kmg]wh|energy|_ene$"),
        ("average_kw", "^(?!.*(peak|max)).*(av(era)?g|demand|(^|_)[km]w$)|^(p|pd|load)$"),
        ("id", "^(id|name|code|no|tag)$|_(id|name|code|no)$|^(line|branch|section|segment|load_?point)$"),
        ("node", "node|bus|point|pac|location"),
    ];

    private static readonly Dictionary<string, string[]> FieldsOf = new()
    {
        ["sources"] = ["node"],
        ["components"] = ["from", "to", "length_km", "failure_rate", "repair", "normally_open"],
        ["loads"] = ["node", "customers", "average_kw", "annual_kwh"],
    };

    private readonly string _path;
    private readonly Sheet _sheet;
    private readonly TableHeader _header;
    private readonly List<SheetRow> _rows;
    private readonly Dictionary<string, int> _columnOf = [];

    public TableGuess(string path, Sheet sheet)
    {
        _path = path;
        _sheet = sheet;
        _header = TableHeader.Likely(sheet);
        _rows = sheet.RowsUnder(_header.Position);
        string[] keywords =
        [
            .. _header
                .Names.Take(MostColumns)
                .Select(name => Words.Keyword(Regex.Replace(Words.Shorten(name), @"[()\[\].]", " "))),
        ];
        foreach (var (field, pattern) in Headers)
        {
            var free = Enumerable.Range(0, keywords.Length).Except(_columnOf.Values);
            foreach (var column in free.Where(column => Regex.IsMatch(keywords[column], pattern)).Take(1))
                _columnOf[field] = column;
        }

        Section = GuessSection();
    }

    /// <summary>Null where the table seems to be none of those that a study needs.</summary>
    public string? Section { get; }

    public IEnumerable<string> Listing
    {
        get
        {
            yield return Words.Printable(
                $"{_sheet.Name}: {_rows.Count:N0} rows, {(Section is null ? "not used" : $"perhaps {Section}")}"
            );
            for (var column = 0; column < Math.Min(_header.Names.Length, MostColumns); column++)
            {
                var values = ValuesOf(column).Take(ValuesShown).Select(Words.Shorten);
                yield return $"  {Words.Shorten(_header.NameOf(column))}: {string.Join(", ", values)}";
            }
        }
    }

    private string Name => (_sheet.Title ?? Path.GetFileNameWithoutExtension(_path)).ToLowerInvariant();

    public static string Quoted(string text) =>
        $"\"{text.Replace(@"\", @"\\").Replace("\"", "\\\"").ReplaceLineEndings(@"\n")}\"";

    /// <summary>The lines of YAML for its item in the study.</summary>
    public IEnumerable<string> Mapping(string folder)
    {
        yield return $"  - table: {Quoted(Path.GetRelativePath(folder, _path).Replace('\\', '/'))}";
        if (_sheet.Title is not null)
            yield return $"    sheet: {Quoted(_sheet.Title)}";
        yield return "    each:";
        yield return $"      id: {Quoted(Id())}  # guess";
        if (Section == "components")
            yield return $"      {Kind()}  # guess";
        foreach (var field in FieldsOf[Section!])
        {
            if (_columnOf.TryGetValue(field, out var column))
                yield return $"      {FieldLine(field, column)}";
            else if (field == "node")
                yield return $"      node: {Quoted(Reference("id"))}  # guess";
        }

        if (Section == "components" && _columnOf.TryGetValue("normally_open", out var state))
        {
            var codes = string.Join(", ", ValuesOf(state).Take(MostCodes).Select(code => $"{Quoted(code)}: \"?\""));
            yield return "    translate:";
            yield return $"      {Quoted(NameIn(state))}: {{{codes}}}  # true for open, false for closed";
        }
    }

    private string? GuessSection()
    {
        if (_columnOf.ContainsKey("from") && _columnOf.ContainsKey("to"))
            return "components";
        if (Regex.IsMatch(Name, "source|supplies|infeed|grid"))
            return "sources";
        return FieldsOf["loads"].Skip(1).Any(_columnOf.ContainsKey) ? "loads" : null;
    }

    // Ids must differ across all tables, and plain numbers seldom do.
    private string Id()
    {
        var prefix = Regex.Replace(Name, "[{}]", "");
        if (!_columnOf.TryGetValue("id", out var column))
            return Section == "components" ? $"{prefix} {Reference("from")}-{Reference("to")}" : Reference("node");
        return Section == "components" && ValuesOf(column).Take(ValuesShown).All(value => char.IsAsciiDigit(value[0]))
            ? $"{prefix} {Reference("id")}"
            : Reference("id");
    }

    private string Kind()
    {
        if (_columnOf.ContainsKey("length_km"))
            return _columnOf.ContainsKey("failure_rate") ? "kind: line" : "type: overhead";
        return Regex.IsMatch(Name, "transf|trafo|xfmr") ? "type: transformer" : "kind: \"?\"";
    }

    private string FieldLine(string field, int column)
    {
        var value = Reference(field);
        var fields = TableReader.FieldsOf(Section!);
        var own = Array.Find(fields, other => other.Name == field)!;
        if (Units.Suffix(field) is null && field is not ("repair" or "failure_rate"))
            return $"{field}: {Quoted(value)}  # guess";
        var header = _header.NameOf(column);
        string[] candidates = [Column.UnitIn(header), Words.Keyword(header).Split('_')[^1]];
        var unit = Array.Find(candidates, word => word.Length > 0 && Column.InUnit(own, word, fields) is not null);
        if (unit is not null)
            return $"{field}: {Quoted(unit == candidates[0] ? value : $"{value} {unit}")}  # guess";
        if (ValuesOf(column).FirstOrDefault() is [_, .., var last] && char.IsAsciiLetter(last))
            return $"{field}: {Quoted(value)}  # guess";
        var example = field switch
        {
            "repair" => "h",
            "failure_rate" => "per year, or per km per year",
            _ => Units.Suffix(field)!.Value.Unit,
        };
        return $"{field}: {Quoted($"{value} ?")}  # guess; put its unit for the ?, such as {example}";
    }

    private string Reference(string field) =>
        _columnOf.TryGetValue(field, out var column) ? $"{{{NameIn(column)}}}" : "?";

    private string NameIn(int column)
    {
        var name = _header.NameOf(column);
        var isUsable = !name.AsSpan().ContainsAny('{', '}') && _header.Names.Count(other => other == name) <= 1;
        return isUsable ? name : $"#{column + 1}";
    }

    private IEnumerable<string> ValuesOf(int column) =>
        _rows.Select(row => row[column]).Where(cell => cell.Length > 0).Distinct();
}
