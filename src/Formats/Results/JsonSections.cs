using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace DistRel.Formats.Results;

/// <summary>
/// Reads JSON of any size from a stream. The members of its large objects are handed over one at a time, and only the
/// rest is kept.
/// </summary>
internal sealed class JsonSections
{
    private readonly Stream _stream;
    private readonly Dictionary<string, Action<string, JsonElement>> _large;
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private bool _isAllRead;
    private JsonReaderState _state;

    private JsonSections(Stream stream, Dictionary<string, Action<string, JsonElement>> large)
    {
        _stream = stream;
        _large = large;
    }

    /// <param name="large">By an object's path, such as /details/loads, what takes each of its members.</param>
    /// <returns>The document, with those objects left empty.</returns>
    /// <exception cref="JsonException">The text is not valid.</exception>
    public static JsonDocument Read(Stream stream, Dictionary<string, Action<string, JsonElement>> large)
    {
        var sections = new JsonSections(stream, large);
        var rest = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(rest))
            sections.Copy("", json);
        // This refuses any text after the value.
        sections.Next(out _);
        return JsonDocument.Parse(rest.WrittenMemory);
    }

    private void Copy(string path, Utf8JsonWriter rest)
    {
        var holdsLarge = _large.Keys.Any(large => $"{large}/".StartsWith($"{path}/", StringComparison.Ordinal));
        if (!holdsLarge || Next(out _, stays: true) != JsonTokenType.StartObject)
        {
            using var whole = Value();
            rest.WriteRawValue(JsonMarshal.GetRawUtf8Value(whole.RootElement), skipInputValidation: true);
            return;
        }

        Next(out _);
        rest.WriteStartObject();
        while (Next(out var name) == JsonTokenType.PropertyName)
        {
            if (_large.TryGetValue(path, out var take))
            {
                using var member = Value();
                take(name, member.RootElement);
                continue;
            }

            rest.WritePropertyName(name);
            Copy($"{path}/{name}", rest);
        }

        rest.WriteEndObject();
    }

    private JsonTokenType Next(out string name, bool stays = false)
    {
        for (name = ""; ; ReadMore())
        {
            var reader = Reader();
            if (!reader.Read() && !_isAllRead)
                continue;
            if (reader.TokenType == JsonTokenType.PropertyName)
                name = reader.GetString()!;
            if (!stays)
                MovePast(reader);
            return reader.TokenType;
        }
    }

    private JsonDocument Value()
    {
        for (; ; ReadMore())
        {
            var reader = Reader();
            if (!reader.Read() || !JsonDocument.TryParseValue(ref reader, out var value))
                continue;
            MovePast(reader);
            return value;
        }
    }

    private Utf8JsonReader Reader() => new(_buffer.AsSpan(_start.._end), _isAllRead, _state);

    private void MovePast(in Utf8JsonReader reader)
    {
        _start += (int)reader.BytesConsumed;
        _state = reader.CurrentState;
    }

    private void ReadMore()
    {
        if (_isAllRead)
            throw new JsonException();
        var unread = _buffer.AsSpan(_start.._end);
        if (unread.Length > Documents.Limits.FileBytes)
            throw new InvalidDataException(
                $"one value is larger than the limit of {Documents.Limits.FileBytes >> 20} MB"
            );
        if (unread.Length > _buffer.Length / 2)
            _buffer = new byte[2 * unread.Length];
        unread.CopyTo(_buffer);
        var room = _buffer.AsSpan(unread.Length);
        _start = 0;
        _end = unread.Length + _stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        _isAllRead = _end < _buffer.Length;
    }
}
