using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Compilation;

/// <summary>
/// A study with its topology and the effects of every single failure worked out. Immutable, and shared by all threads.
/// </summary>
internal sealed class CompiledStudy
{
    /// <exception cref="StudyException">The intact network cannot carry its own load.</exception>
    public CompiledStudy(Study study)
    {
        Study = study;
        Grid = new Grid(study);
        NormalLoading.Check(Grid);
        EffectTable = new EffectTable(Grid);
        Layout = new SlotLayout(Grid);
        var effects = EffectTable.Effects.SelectMany(all => all);
        ActionTimes = FindActionTimes();
        CanBeMomentary = Array.Exists(ActionTimes, time => time.Mean > 0 && study.Settings.IsMomentary(time));
        Shape = new TallyShape(
            Layout.SlotCount,
            Layout.FeederNames.Count,
            Layout.SectorNames.Count,
            EffectTable.Effects.Sum(all => all.Length),
            HasMomentaryOrCost: Layout.SectorNames.Count > 0 || CanBeMomentary,
            HasPlanned: effects.Any(effect => effect.Outage is { IsPlanned: true }),
            EnergyVaries: study.Loads.Any(load => load.Profile is not null)
                || study.LoadLevels.Any(level => level.Factor != 1),
            HasThresholds: study.Thresholds.Count > 0
        );
    }

    public Study Study { get; }
    public Grid Grid { get; }
    public EffectTable EffectTable { get; }
    public SlotLayout Layout { get; }
    public TallyShape Shape { get; }

    /// <summary>False where no interruption can be momentary, in any state of the network.</summary>
    public bool CanBeMomentary { get; }

    /// <summary>
    /// Every time that ends an interruption, other than a repair: of switching, reclosing, and starting a generator.
    /// </summary>
    public TimeDistribution[] ActionTimes { get; }

    private TimeDistribution[] FindActionTimes()
    {
        var times = new List<TimeDistribution?>();
        times.AddRange(EffectTable.Modes.Select(mode => mode.Switching));
        times.AddRange(Study.Generators.Select(generator => generator.Start));
        foreach (var device in Grid.Edges.Select(edge => edge.Device).OfType<Device>())
        {
            times.AddRange(device.Reclose.Select(shot => shot.DeadTime));
            times.Add(device.OperatingTime);
        }

        return [.. times.OfType<TimeDistribution>().Distinct()];
    }
}
