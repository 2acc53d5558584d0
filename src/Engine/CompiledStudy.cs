using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine;

/// <summary>A study with its topology and the effects of every single failure worked out. Immutable, and shared by all threads.</summary>
internal sealed class CompiledStudy
{
    /// <exception cref="StudyException">The intact network cannot carry its own load.</exception>
    public CompiledStudy(Study study)
    {
        Study = study;
        Grid = new(study);
        NormalLoading.Check(Grid);
        Table = new(Grid);
        Layout = new(Grid);
        var effects = Table.Effects.SelectMany(all => all);
        Shape = new(
            Layout.SlotCount, Layout.FeederNames.Count, Layout.SectorNames.Count, Table.Effects.Sum(all => all.Length),
            HasMomentaryOrCost: Layout.SectorNames.Count > 0 || CanBeMomentary(),
            HasPlanned: effects.Any(effect => effect.Outage is { IsPlanned: true }),
            EnergyVaries: study.Loads.Any(load => load.Profile is not null) || study.LoadLevels.Any(level => level.Factor != 1));
    }

    public Study Study { get; }
    public Grid Grid { get; }
    public EffectTable Table { get; }
    public SlotLayout Layout { get; }
    public TallyShape Shape { get; }

    private bool CanBeMomentary() => Table.Modes.Select(mode => mode.Switching)
        .Concat(Grid.Edges.Select(edge => edge.Device?.OperatingTime))
        .Concat(Study.Generators.Select(generator => generator.Start))
        .Any(time => time is { Mean: > 0 } && Study.Settings.IsMomentary(time))
        || Table.Modes.Any(mode => mode.Kind == FaultKind.Temporary);
}
