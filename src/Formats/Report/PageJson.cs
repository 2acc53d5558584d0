using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistRel.Formats.Report;

/// <summary>How the data of the page is written.</summary>
internal static class PageJson
{
    // The default encoder escapes < and &, so no name can end the script that holds the data.
    public static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new ShortNumbers() },
    };

    /// <summary>Seven digits are more than any picture shows, and halve the size of a large report.</summary>
    private sealed class ShortNumbers : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(
                double.IsFinite(value) ? value.ToString("G7", CultureInfo.InvariantCulture) : "null",
                skipInputValidation: true
            );
    }
}
