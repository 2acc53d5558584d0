using System.Globalization;
using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

/// <summary>A field to write: text, a number, a flag or a node. One whose value is null is left out.</summary>
internal readonly record struct Setting(string Field, object? Value)
{
    public static implicit operator Setting((string Field, object? Value) pair) => new Setting(pair.Field, pair.Value);
}

/// <summary>Makes the nodes of a document from plain values.</summary>
internal static class Nodes
{
    public static string Text(double value) =>
        value.ToString("G12", CultureInfo.InvariantCulture).Replace("E", "e", StringComparison.Ordinal);

    public static Mapping Map(Place place, params IEnumerable<Setting> settings)
    {
        var given = settings.Where(setting => setting.Value is not null);
        return new Mapping(
            [.. given.Select(setting => new Entry(setting.Field, NodeOf(setting.Value!, place)))],
            place
        );
    }

    public static Node NodeOf(object value, Place place) =>
        value switch
        {
            Node node => node,
            double number => new Scalar(Text(number), place),
            bool flag => new Scalar(flag ? "true" : "false", place),
            _ => new Scalar(Convert.ToString(value, CultureInfo.InvariantCulture)!, place),
        };
}
