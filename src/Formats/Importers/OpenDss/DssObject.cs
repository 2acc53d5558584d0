using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A property's value as written, and where.</summary>
internal readonly record struct DssValue(string Text, Place Place);

/// <summary>
/// An object of a script, with the last value that each property was given. Names are in lower case, since OpenDSS
/// ignores case. Classes in which setting one property changes another derive from it.
/// </summary>
internal class DssObject(string kind, string name, Place place)
{
    /// <summary>A set of conductors has a bit for each, the lowest for conductor 1.</summary>
    public const int AllConductors = ~0;
    public const int MostPhases = 30;

    private readonly Dictionary<int, int> _openConductors = [];

    public string Kind => kind;
    public string Name => name;
    public string Id { get; } = $"{kind}.{name}";
    public Place Place => place;
    public Dictionary<string, DssValue> Values { get; } = [];
    public bool IsEnabled => Text("enabled") is not { } enabled || DssSyntax.IsYes(enabled);
    public int Phases => (int)Math.Clamp(Number("phases") ?? 3, 1, MostPhases);

    /// <summary>The terminal that Open and Close act on where they name none.</summary>
    public int ActiveTerminal { get; set; } = 1;

    public string? Text(string property) =>
        Values.TryGetValue(property, out var value) ? value.Text.ToLowerInvariant() : null;

    public double? Number(string property)
    {
        if (!Values.TryGetValue(property, out var value))
            return null;
        return DssNumbers.Read(value.Text)
            ?? throw new StudyException(
                value.Place,
                $"{Words.Shorten(Id)}: '{property}' must be a number, not '{Words.Shorten(value.Text)}'"
            );
    }

    /// <summary>A terminal that was never connected has a bus of its own.</summary>
    public string Bus(int terminal) => Text($"bus{terminal}")?.Split('.')[0] ?? $"{name}_{terminal}";

    /// <summary>
    /// The node of its bus that each phase conductor is on, and after them any further nodes that the terminal names.
    /// </summary>
    public string[] Nodes(int terminal)
    {
        var named = Text($"bus{terminal}")?.Split('.')[1..] ?? [];
        return
        [
            .. Enumerable
                .Range(0, Math.Clamp(named.Length, Phases, MostPhases))
                .Select(i => named.ElementAtOrDefault(i) ?? $"{i + 1}"),
        ];
    }

    /// <param name="conductor">From 0.</param>
    public bool IsOpen(int terminal, int conductor) =>
        (_openConductors.GetValueOrDefault(terminal) >> conductor & 1) != 0;

    /// <summary>Whether every phase is open there.</summary>
    public bool IsOpen(int terminal) =>
        _openConductors.Count > 0 && Enumerable.Range(0, Phases).All(conductor => IsOpen(terminal, conductor));

    public int OpenConductors(int terminal) => _openConductors.GetValueOrDefault(terminal) & ((1 << Phases) - 1);

    public void SetOpenConductors(int terminal, int conductors)
    {
        ActiveTerminal = terminal;
        _openConductors[terminal] = conductors;
    }

    public virtual void Set(string property, DssValue value) => Values[property] = value;

    /// <summary>Called after each command that edits the object.</summary>
    public virtual void EndEdit() { }

    /// <summary>The part of like= that is not in <see cref="Values"/>.</summary>
    public virtual void CopyStateFrom(DssObject other) { }
}
