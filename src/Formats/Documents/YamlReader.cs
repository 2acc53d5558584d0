using DistRel.Engine.Model;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlScalar = YamlDotNet.Core.Events.Scalar;

namespace DistRel.Formats.Documents;

/// <summary>YAML to nodes, with their lines. Tags are never acted on, and an alias shares its node.</summary>
internal sealed class YamlReader
{
    private readonly Parser _parser;
    private readonly Place _file;
    private readonly bool _hasLines;
    private readonly Dictionary<string, (Node Node, long Size, int Height)> _anchors = [];
    private readonly SharedValues<string> _texts = new();
    private long _values;
    private long _aliased;
    private int _deepest;

    private YamlReader(string text, Place file, bool hasLines)
    {
        _parser = new Parser(new StringReader(text));
        _file = file;
        _hasLines = hasLines;
    }

    /// <param name="hasLines">False for a value given in an option, which has none worth naming.</param>
    public static Node Read(string text, string file, bool hasLines = true)
    {
        var reader = new YamlReader(text, new Place(file, 0), hasLines);
        try
        {
            return reader.Document();
        }
        catch (YamlException error)
        {
            // The parser blames the start of the block that a tab breaks, so the tab is looked for.
            var lines = text.ReplaceLineEndings("\n").Split('\n');
            var tabbed = Array.FindIndex(lines, line => line.TrimStart(' ').StartsWith('\t') && line.Trim().Length > 0);
            var blamesTab = tabbed < error.End.Line || error.Message.Contains(" tab", StringComparison.Ordinal);
            if (hasLines && tabbed >= 0 && blamesTab)
                throw new StudyException(
                    new Place(file, tabbed + 1),
                    "this is not valid YAML: indent with spaces, not tabs"
                );
            throw new StudyException(
                reader.At(error.Start),
                $"this is not valid YAML: {Words.Printable(error.Message)}"
            );
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or EndOfStreamException)
        {
            // The scanner reports some unclosed brackets and bad escapes this way.
            throw new StudyException(
                reader.At(reader._parser.Current?.End ?? Mark.Empty),
                "this is not valid YAML: check the brackets and quotes near here"
            );
        }
    }

    private Place At(Mark mark) => _hasLines ? _file with { Line = (int)mark.Line } : _file;

    private Node Document()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            return new Scalar("", _file);
        var root = Value(0);
        _parser.Consume<DocumentEnd>();
        while (_parser.TryConsume<DocumentStart>(out var second))
        {
            if (Value(0) is not Scalar { Text: "" })
                throw new StudyException(
                    At(second.Start),
                    "a second YAML document starts here, but a file holds one study"
                );
            _parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private Node Value(int depth)
    {
        var next = _parser.Consume<ParsingEvent>();
        var place = At(next.Start);
        if (next is AnchorAlias alias)
            return Aliased(alias.Value.Value, place, depth);
        var before = _values++;
        var deepestOutside = _deepest;
        _deepest = depth;
        CheckDepth(depth, place);
        Node node = next switch
        {
            YamlScalar scalar => new Scalar(
                scalar is { Style: ScalarStyle.Plain, Value: "~" or "null" } ? "" : _texts.Of(scalar.Value.Trim()),
                place
            ),
            SequenceStart => new Sequence(Items(depth), place),
            _ => new Mapping(Entries(depth), place),
        };
        if (next is NodeEvent { Anchor.IsEmpty: false } anchored)
            _anchors[anchored.Anchor.Value] = (node, _values - before, _deepest - depth);
        _deepest = Math.Max(_deepest, deepestOutside);
        return node;
    }

    private static void CheckDepth(int depth, Place place)
    {
        if (depth > Limits.Nesting)
            throw new StudyException(place, $"values are nested deeper than the limit of {Limits.Nesting}");
    }

    private Node Aliased(string name, Place place, int depth)
    {
        if (!_anchors.TryGetValue(name, out var anchor))
            throw new StudyException(place, $"the alias '*{Words.Shorten(name)}' has no anchor before it");
        _values += anchor.Size;
        _aliased += anchor.Size;
        if (_aliased > Limits.AliasedValues)
            throw new StudyException(
                place,
                $"aliases stand for more than the limit of {Limits.AliasedValues:N0} values"
            );
        _deepest = Math.Max(_deepest, depth + anchor.Height);
        CheckDepth(_deepest, place);
        return anchor.Node;
    }

    private List<Node> Items(int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
            items.Add(Value(depth + 1));
        return items;
    }

    private Entry[] Entries(int depth)
    {
        var entries = new List<Entry>(8);
        List<Node> merged = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = Value(depth + 1);
            var value = Value(depth + 1);
            if (key is not Scalar { Text: var name })
                throw new StudyException(key.Place, $"a field's name must be plain text, not {key.Description}");
            if (name == "<<")
                merged.AddRange(value is Sequence several ? several.Items : [value]);
            else
                entries.Add(new Entry(name, value, key.Place.Line));
        }

        if (merged.Count == 0)
            return [.. entries];
        var known = entries.Select(entry => entry.Key).ToHashSet();
        foreach (var node in merged)
        {
            var fields =
                node as Mapping
                ?? throw new StudyException(node.Place, $"'<<' merges sets of fields, not {node.Description}");
            entries.AddRange(fields.Entries.Where(entry => known.Add(entry.Key)));
        }

        return [.. entries];
    }
}
