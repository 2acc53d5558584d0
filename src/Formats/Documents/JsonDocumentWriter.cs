using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace DistRel.Formats.Documents;

internal static partial class JsonDocumentWriter
{
    /// <param name="isText">Whether a field holds text; in any other, numbers and flags are written as such.</param>
    public static void Write(Stream stream, Node document, bool indented, Func<string, bool> isText)
    {
        using var json = new Utf8JsonWriter(
            stream,
            new JsonWriterOptions()
            {
                Indented = indented,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
            }
        );
        Write(json, document, asText: false, isText);
    }

    private static void Write(Utf8JsonWriter json, Node node, bool asText, Func<string, bool> isText)
    {
        switch (node)
        {
            case Scalar { Text: "" }:
                json.WriteNullValue();
                break;
            case Scalar { Text: var text } when !asText && Literal().IsMatch(text):
                JsonElement.Parse(text).WriteTo(json);
                break;
            case Scalar { Text: var text }:
                json.WriteStringValue(text);
                break;
            case Sequence list:
                json.WriteStartArray();
                foreach (var item in list.Items)
                    Write(json, item, asText, isText);
                json.WriteEndArray();
                break;
            case Mapping map:
                json.WriteStartObject();
                foreach (var (key, value, _) in map.Entries)
                {
                    json.WritePropertyName(key);
                    Write(json, value, isText(key), isText);
                }

                json.WriteEndObject();
                break;
        }

        if (json.BytesPending > 1 << 16)
            json.Flush();
    }

    [GeneratedRegex(@"^(true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?)\z")]
    private static partial Regex Literal();
}
