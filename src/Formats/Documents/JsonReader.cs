using System.Text;
using System.Text.Json;
using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

/// <summary>JSON to nodes, with their lines. Comments and trailing commas are allowed.</summary>
internal ref struct JsonReader
{
    private readonly ReadOnlySpan<byte> _bytes;
    private readonly string _file;
    private readonly SharedValues<string> _texts = new();
    private Utf8JsonReader _json;
    private int _line = 1;
    private int _counted;

    private JsonReader(byte[] bytes, string file)
    {
        _bytes = bytes;
        _file = file;
        _json = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = Limits.Nesting + 2,
            }
        );
    }

    public static Node Read(string text, string file)
    {
        var reader = new JsonReader(Encoding.UTF8.GetBytes(text), file);
        try
        {
            reader._json.Read();
            var root = reader.Value();
            reader._json.Read();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var line = error is JsonException { LineNumber: { } number } ? (int)number + 1 : reader._line;
            throw new StudyException(
                new Place(file, line),
                $"this is not valid JSON: {Words.Printable(error.Message.Split(" LineNumber:")[0])}"
            );
        }
    }

    private Place Here()
    {
        _line += _bytes[_counted..(int)_json.TokenStartIndex].Count((byte)'\n');
        _counted = (int)_json.TokenStartIndex;
        return new Place(_file, _line);
    }

    private Node Value()
    {
        var place = Here();
        if (_json.CurrentDepth > Limits.Nesting)
            throw new StudyException(place, $"values are nested deeper than the limit of {Limits.Nesting}");
        switch (_json.TokenType)
        {
            case JsonTokenType.StartObject:
                var entries = new List<Entry>(8);
                while (_json.Read() && _json.TokenType != JsonTokenType.EndObject)
                {
                    var key = _json.GetString()!.Trim();
                    var line = Here().Line;
                    _json.Read();
                    entries.Add(new Entry(_texts.Of(key), Value(), line));
                }

                return new Mapping([.. entries], place);
            case JsonTokenType.StartArray:
                var items = new List<Node>();
                while (_json.Read() && _json.TokenType != JsonTokenType.EndArray)
                    items.Add(Value());
                return new Sequence(items, place);
            case JsonTokenType.String:
                return new Scalar(_texts.Of(_json.GetString()!.Trim()), place);
            default:
                return new Scalar(
                    _json.TokenType == JsonTokenType.Null ? "" : Encoding.UTF8.GetString(_json.ValueSpan),
                    place
                );
        }
    }
}
