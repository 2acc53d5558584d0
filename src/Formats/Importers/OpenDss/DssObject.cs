using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// An object of a script, with the last value that each property was given. Names are in lower case, since OpenDSS
/// ignores case.
/// </summary>
internal sealed class DssObject(string kind, string name, Place place)
{
    private const int MostWindings = 100;

    private readonly OrderedDictionary<string, (string Text, Place Place)> _values = [];
    private int _winding = 1;

    public string Kind => kind;
    public string Name => name;
    public string Id => $"{kind}.{name}";
    public Place Place => place;
    public bool IsEnabled => Text("enabled") is not { } enabled || DssSyntax.IsYes(enabled);
    public HashSet<int> OpenTerminals { get; } = [];

    public string? Text(string property) =>
        _values.TryGetValue(property, out var value) ? value.Text.ToLowerInvariant() : null;

    public double? Number(string property) =>
        !_values.TryGetValue(property, out var value)
            ? null
            : DssSyntax.Number(value.Text)
                ?? throw new StudyException(
                    value.Place,
                    $"{Words.Shorten(Id)}: '{property}' must be a number, not '{Words.Shorten(value.Text)}'"
                );

    /// <summary>Which of some properties was set last, where they are ways of saying one thing.</summary>
    public string? Latest(params string[] properties) => properties.Where(_values.ContainsKey).MaxBy(_values.IndexOf);

    /// <summary>
    /// A terminal's bus and the phases that it is connected to; a terminal that was never connected has a bus of its
    /// own.
    /// </summary>
    public (string Bus, string[] Phases) Terminal(int number)
    {
        var parts = (Text($"bus{number}") ?? $"{name}_{number}").Split('.');
        return (parts[0], parts[1..]);
    }

    public void Set(string property, string value, Place at)
    {
        switch (property)
        {
            case "wdg":
                _winding = DssSyntax.Number(value) is >= 1 and <= MostWindings and var winding
                    ? (int)winding
                    : throw new StudyException(
                        at,
                        $"{Words.Shorten(Id)}: '{Words.Shorten(value)}' is not the number of a winding"
                    );
                return;
            case "bus":
                property = $"bus{_winding}";
                break;
            case "buses":
                foreach (var (i, bus) in DssSyntax.Items(value).Take(MostWindings).Index())
                    Set($"bus{i + 1}", bus, at);
                return;
            case "switch" when DssSyntax.IsYes(value):
                Set("length", "0.001", at);
                _values.Remove("units");
                break;
        }

        _values.Remove(property);
        _values[property] = (value, at);
    }

    /// <summary>
    /// What like= does: it copies the data, but not where the other is connected or whether it is enabled.
    /// </summary>
    public void CopyFrom(DssObject other)
    {
        foreach (
            var (property, value) in other
                ._values.Where(entry =>
                    entry.Key is not ("enabled" or "switch") && !entry.Key.StartsWith("bus", StringComparison.Ordinal)
                )
                .ToList()
        )
            Set(property, value.Text, value.Place);
    }
}
