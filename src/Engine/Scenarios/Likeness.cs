using DistRel.Engine.Model;

namespace DistRel.Engine.Scenarios;

/// <summary>
/// Tells when a scenario cannot differ from its base case at all, so that its differences are zero for certain.
/// </summary>
internal static class Likeness
{
    /// <summary>
    /// True if the two are the same, but for names of the whole and for dead ends that never fail and feed nothing.
    /// </summary>
    public static bool AreAlike(Study a, Study b) =>
        a.Weather == b.Weather
        && a.Settings with { CemiThresholds = b.Settings.CemiThresholds } == b.Settings
        && a.Settings.CemiThresholds.SequenceEqual(b.Settings.CemiThresholds)
        && a.LoadLevels.SequenceEqual(b.LoadLevels)
        && Same(a.Sources, b.Sources, (x, y) => x with { Place = y.Place } == y)
        && Same(a.Generators, b.Generators, (x, y) => x with { Place = y.Place } == y)
        && Same(a.Capacitors, b.Capacitors, (x, y) => x with { Place = y.Place } == y)
        && Same(a.Loads, b.Loads, (x, y) => x with { Place = y.Place } == y)
        && Same(a.Profiles, b.Profiles, (x, y) => x.Name == y.Name && x.Values.SequenceEqual(y.Values))
        && Same(a.Sectors, b.Sectors, SameSector)
        && Same(Telling(a), Telling(b), SameComponent);

    private static bool Same<T>(IReadOnlyList<T> a, IReadOnlyList<T> b, Func<T, T, bool> areSame) =>
        a.Count == b.Count && a.Zip(b, areSame).All(same => same);

    private static bool SameSector(Sector a, Sector b) =>
        (a.Name, a.Interpolation, a.Above) == (b.Name, b.Interpolation, b.Above)
        && a.Hours.SequenceEqual(b.Hours)
        && a.Costs.SequenceEqual(b.Costs);

    public static bool SameComponent(Component? a, Component? b)
    {
        if (a is null || b is null)
            return a == b;
        return a with { Place = b.Place, Device = b.Device, FromDevice = b.FromDevice, ToDevice = b.ToDevice } == b
            && SameDevice(a.Device, b.Device)
            && SameComponent(a.FromDevice, b.FromDevice)
            && SameComponent(a.ToDevice, b.ToDevice);
    }

    private static bool SameDevice(Device? a, Device? b) =>
        a is null || b is null ? a == b : a with { Reclose = b.Reclose } == b && a.Reclose.SequenceEqual(b.Reclose);

    // The components without those that never fail and end on a node that nothing else names.
    private static List<Component> Telling(Study study)
    {
        var nodes = study
            .Components.SelectMany(component => new[] { component.From, component.To })
            .Concat(study.Sources.Select(source => source.Node))
            .Concat(study.Generators.Select(generator => generator.Node))
            .Concat(study.Capacitors.Select(capacitor => capacitor.Node))
            .Concat(study.Loads.Select(load => load.Node));
        var uses = nodes.CountBy(node => node).ToDictionary();
        bool IsIdle(Component component) =>
            component is { FromDevice: null, ToDevice: null, Failure.IsEverDown: false }
            && (!study.Settings.UsesPowerFlow || component.Electrical == Electrical.None)
            && (uses[component.From] == 1 || uses[component.To] == 1);
        return [.. study.Components.Where(component => !IsIdle(component))];
    }
}
