using DistRel.Engine.Model;

namespace DistRel.Engine.Scenarios;

/// <summary>What a scenario does to one of a study's lists.</summary>
/// <param name="Replaced">
/// By their place in the base case's list, the entries that are others now; null for one that is gone.
/// </param>
/// <param name="Added">They come after the others.</param>
internal sealed record ListChange<T>(IReadOnlyDictionary<int, T?> Replaced, IReadOnlyList<T> Added)
    where T : class
{
    public static readonly ListChange<T> None = new(new Dictionary<int, T?>(), []);

    /// <summary>The number of entries that it touches.</summary>
    public int Count => Replaced.Count + Added.Count;

    /// <summary>Whether it adds and removes nothing, and each entry that it replaces keeps its key.</summary>
    public bool Keeps<TKey>(IReadOnlyList<T> entries, Func<T, TKey> keyOf)
        where TKey : IEquatable<TKey> =>
        Added.Count == 0 && Replaced.All(each => each.Value is { } now && keyOf(now).Equals(keyOf(entries[each.Key])));

    public IReadOnlyList<T> ApplyTo(IReadOnlyList<T> entries)
    {
        if (Count == 0)
            return entries;
        var kept = entries.Select((entry, place) => Replaced.GetValueOrDefault(place, entry));
        return [.. kept.OfType<T>(), .. Added];
    }
}

/// <summary>All of a study that holds for the whole network.</summary>
internal sealed record StudyConditions(
    Settings Settings,
    Weather? Weather,
    IReadOnlyList<LoadLevel> LoadLevels,
    IReadOnlyDictionary<string, double> Thresholds,
    IReadOnlyList<Sector> Sectors,
    IReadOnlyList<Profile> Profiles
)
{
    public static StudyConditions Of(Study study) =>
        new(study.Settings, study.Weather, study.LoadLevels, study.Thresholds, study.Sectors, study.Profiles);

    public Study ApplyTo(Study study) =>
        study with
        {
            Settings = Settings,
            Weather = Weather,
            LoadLevels = LoadLevels,
            Thresholds = Thresholds,
            Sectors = Sectors,
            Profiles = Profiles,
        };
}

/// <summary>How a scenario differs from its base case. The study that it gives shares all else with that one.</summary>
internal sealed record StudyChange
{
    public ListChange<Source> Sources { get; init; } = ListChange<Source>.None;
    public ListChange<Component> Components { get; init; } = ListChange<Component>.None;
    public ListChange<Generator> Generators { get; init; } = ListChange<Generator>.None;
    public ListChange<Capacitor> Capacitors { get; init; } = ListChange<Capacitor>.None;
    public ListChange<Load> Loads { get; init; } = ListChange<Load>.None;

    /// <summary>Null where they stay as they are.</summary>
    public StudyConditions? Conditions { get; init; }

    /// <summary>What is odd in the changed study.</summary>
    public IReadOnlyList<Problem> Warnings { get; init; } = [];

    /// <summary>The number of entries that it touches.</summary>
    public int Count => Sources.Count + Components.Count + Generators.Count + Capacitors.Count + Loads.Count;

    /// <summary>Whether it changes values alone, and leaves every id and connection as it is.</summary>
    public bool KeepsWiringOf(Study baseCase)
    {
        // Null where there is no device.
        static bool? IsOpen(Component? part) => part?.Device?.NormallyOpen;
        static (string, string, string, bool, bool?, bool?, bool?) WiringOf(Component part) =>
            (part.Id, part.From, part.To, part.OneWay, IsOpen(part), IsOpen(part.FromDevice), IsOpen(part.ToDevice));
        return Components.Keeps(baseCase.Components, WiringOf)
            && Sources.Keeps(baseCase.Sources, source => (source.Id, source.Node))
            && Generators.Keeps(baseCase.Generators, generator => (generator.Id, generator.Node))
            && Capacitors.Keeps(baseCase.Capacitors, capacitor => (capacitor.Id, capacitor.Node))
            && Loads.Keeps(baseCase.Loads, load => (load.Id, load.Node));
    }

    public Study ApplyTo(Study baseCase) =>
        (Conditions?.ApplyTo(baseCase) ?? baseCase) with
        {
            Sources = Sources.ApplyTo(baseCase.Sources),
            Components = Components.ApplyTo(baseCase.Components),
            Generators = Generators.ApplyTo(baseCase.Generators),
            Capacitors = Capacitors.ApplyTo(baseCase.Capacitors),
            Loads = Loads.ApplyTo(baseCase.Loads),
            Input = null,
        };
}
