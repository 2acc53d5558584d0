using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace DistRel.Formats.Results;

/// <summary>
/// Writes indented JSON in which chosen values stay on one line each, so that a result reads as a table and stays
/// small.
/// </summary>
internal sealed class JsonLines : IDisposable
{
    private static readonly JavaScriptEncoder Encoder = JavaScriptEncoder.Create(UnicodeRanges.All);

    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Utf8JsonWriter _line;

    public JsonLines(Stream stream)
    {
        Json = new Utf8JsonWriter(
            stream,
            new JsonWriterOptions()
            {
                Indented = true,
                IndentSize = 1,
                NewLine = "\n",
                Encoder = Encoder,
            }
        );
        _line = new Utf8JsonWriter(_buffer, new JsonWriterOptions() { Encoder = Encoder });
    }

    public Utf8JsonWriter Json { get; }

    public void Line<T>(string name, T value, Action<Utf8JsonWriter, T> write)
    {
        _buffer.ResetWrittenCount();
        _line.Reset();
        write(_line, value);
        _line.Flush();
        Json.WritePropertyName(name);
        Json.WriteRawValue(_buffer.WrittenSpan, skipInputValidation: true);
        if (Json.BytesPending > 1 << 16)
            Json.Flush();
    }

    public void Object(string name, Action members)
    {
        Json.WriteStartObject(name);
        members();
        Json.WriteEndObject();
    }

    public void Object<T>(string name, IEnumerable<T> members, Action<T> write)
    {
        Json.WriteStartObject(name);
        foreach (var member in members)
            write(member);
        Json.WriteEndObject();
    }

    public void Dispose()
    {
        Json.Dispose();
        _line.Dispose();
    }
}

internal static class JsonWriting
{
    public static void WriteArray<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WritePropertyName(name);
        json.WriteArray(items, write);
    }
}
