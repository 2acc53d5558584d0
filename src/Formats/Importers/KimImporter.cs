using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers;

/// <summary>
/// The input file of Kim's educational program (2015, Figure 4). Each element is a row of its two nodes, and then a
/// letter, a mean and a variance for its time to failure and for its repair.
/// </summary>
internal sealed partial class KimImporter(string file, Problems problems)
{
    private const string Hours = "모의시간";
    private const string NodeCount = "노드개수";
    private const string Sources = "전원점";
    private const string Loads = "부하점";
    private const string ElementCount = "요소개수";
    private const string Elements = "요소데이터";
    private const double AssumedKw = 1000;

    private readonly Dictionary<string, (Place Place, List<(string Text, Place Place)> Values)> _keys = [];

    public static bool Recognises(string text) => text.Normalize().Contains(Elements, StringComparison.Ordinal);

    public Draft Read(string text)
    {
        Scan(text.Normalize());
        foreach (var key in new[] { Sources, Loads, Elements }.Where(key => !_keys.ContainsKey(key)))
            problems.Error(new Place(file, 1), $"the key '{key}' is missing");
        problems.ThrowIfAny();
        var draft = new Draft(Path.GetFileNameWithoutExtension(file), new Place(file, 0))
        {
            Origin = "the input file of Kim (2015)",
        };
        if (Single(Hours) is { } hours)
            draft.Set("simulation", "years", Math.Max(1, Math.Round(hours / Study.HoursPerYear)));
        foreach (var (i, source) in _keys[Sources].Values.Index())
            draft.AddSource($"source{i + 1}", source.Place, NodeOf(source));
        foreach (var (i, load) in _keys[Loads].Values.Index())
            draft.AddAt(
                "loads",
                NodeOf(load),
                load.Place,
                ("id", $"load{i + 1}"),
                ("node", NodeOf(load)),
                ("customers", 1),
                ("average_kw", AssumedKw)
            );
        draft.Assume(
            $"loads of one customer and {AssumedKw} kW, since the file gives neither",
            _keys[Loads].Values.Count
        );

        var rows = _keys[Elements].Values.Chunk(8).ToList();
        static bool IsSound((string Text, Place Place)[] row) =>
            row.Length == 8 && char.IsAsciiLetter(row[2].Text[0]) && char.IsAsciiLetter(row[5].Text[0]);
        if (rows.Find(row => !IsSound(row)) is { } broken)
            throw new StudyException(
                broken[0].Place,
                "an element is two nodes, then a letter, a mean and a variance, twice: such as 1 2 w 1000 1000 w 30 100"
            );
        if (Single(ElementCount) is { } count && count != rows.Count)
            problems.Error(
                _keys[ElementCount].Place,
                $"'{ElementCount}' is {count}, but '{Elements}' has {rows.Count} rows"
            );
        foreach (var (i, row) in rows.Index())
        {
            var type = draft.Type(
                "element",
                row[0].Place,
                ("kind", "line"),
                ("failure_mode", "passive"),
                ("time_to_failure", Time(row[2..5])),
                ("repair", Time(row[5..]))
            );
            draft.AddBranch($"e{i + 1}", row[0].Place, new Branch(NodeOf(row[0]), NodeOf(row[1]), type));
        }

        return draft;
    }

    private void Scan(string text)
    {
        List<(string Text, Place Place)>? values = null;
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            var place = new Place(file, index + 1);
            var parts = line.Split('%')[0].Split('=', 2);
            if (parts.Length == 2)
            {
                var key = string.Concat(parts[0].Where(c => !char.IsWhiteSpace(c)));
                if (
                    key is not (Hours or NodeCount or Sources or Loads or ElementCount or Elements)
                    || _keys.ContainsKey(key)
                )
                    problems.Error(place, $"the key '{Words.Shorten(key)}' is unknown, or is given twice");
                values = [];
                _keys[key] = (place, values);
            }

            foreach (var token in Token().Matches(parts[^1]).Select(match => match.Value))
            {
                if (values is null)
                    throw new StudyException(
                        place,
                        $"'{Words.Shorten(token)}' stands before any key; a comment starts with %"
                    );
                values.Add((token, place));
            }
        }
    }

    private double? Single(string key)
    {
        if (!_keys.TryGetValue(key, out var entry))
            return null;
        var value = entry.Values is [var only] ? Quantities.Number(only.Text) : null;
        if (value is not > 0)
            problems.Error(entry.Place, $"'{key}' must be one number above zero");
        return value;
    }

    private string NodeOf((string Text, Place Place) token)
    {
        var number = Quantities.Whole(token.Text);
        if (number is not > 0 || number > Single(NodeCount))
            problems.Error(
                token.Place,
                $"'{Words.Shorten(token.Text)}' is not a node's number, from 1 to '{NodeCount}'"
            );
        return $"n{number}";
    }

    private Mapping Time((string Text, Place Place)[] tokens)
    {
        var name = Array.Find(["exponential", "weibull", "gamma", "lognormal"], known =>
            known.StartsWith(tokens[0].Text, StringComparison.OrdinalIgnoreCase)
        );
        if (name is null)
            problems.Error(
                tokens[0].Place,
                $"unknown distribution '{Words.Shorten(tokens[0].Text)}'; the letters are e, w, g and l"
            );
        // The paper fits an exponential to the mean alone.
        return Nodes.Map(
            tokens[0].Place,
            ("distribution", name ?? "gamma"),
            ("mean", $"{tokens[1].Text}h"),
            ("variance_h2", name == "exponential" ? null : tokens[2].Text)
        );
    }

    [GeneratedRegex(@"[^\s\[\],;']+")]
    private static partial Regex Token();
}
