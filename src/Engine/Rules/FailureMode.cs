using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

internal enum FaultKind
{
    Active,
    Passive,
    Temporary,
    Maintenance,
}

/// <summary>
/// One way in which one element leaves service. Rates are a year of time in service, in each kind of weather.
/// </summary>
/// <param name="Downtime">The repair or the maintenance; zero for temporary faults that always clear.</param>
/// <param name="Lifetime">Set where the study gives a time to failure. The rates are then one over its mean.</param>
internal sealed record FailureMode(
    int Element,
    FaultKind Kind,
    double Rate,
    double AdverseRate,
    TimeDistribution Downtime,
    TimeDistribution Switching,
    TimeDistribution? Lifetime = null
)
{
    public bool IsMemoryless => Lifetime is null or { Kind: DistributionKind.Exponential };

    public static IEnumerable<FailureMode> Of(Grid grid, int element)
    {
        var data = grid.Element(element).Failure;
        if (!data.IsEverDown)
            return [];
        var switching = (data.Switching ?? grid.Study.Settings.Switching).Times(data.SwitchingFactor);
        var repair = data.Repair ?? TimeDistribution.Fixed(0);
        var lifetimeRate = data.TimeToFailure is { } life ? Study.HoursPerYear / life.Mean : 0;
        var active = data.ActiveRate + (data.FailsPassively ? 0 : lifetimeRate);
        var passive = data.PassiveRate + (data.FailsPassively ? lifetimeRate : 0);
        var adverse = data.AdverseRate ?? active + passive;
        var activeShare =
            active + passive > 0 ? active / (active + passive)
            : data.FailsPassively ? 0
            : 1;
        // A source or a generator that fails is simply lost: its fault is not on the network.
        var activeKind = grid.Element(element) is Component ? FaultKind.Active : FaultKind.Passive;
        FailureMode[] modes =
        [
            new(element, activeKind, active, adverse * activeShare, repair, switching, data.TimeToFailure),
            new(
                element,
                FaultKind.Passive,
                passive,
                adverse * (1 - activeShare),
                repair,
                switching,
                data.TimeToFailure
            ),
            new(
                element,
                FaultKind.Temporary,
                data.TemporaryRate,
                data.AdverseTemporaryRate ?? data.TemporaryRate,
                repair,
                switching
            ),
            new(
                element,
                FaultKind.Maintenance,
                data.MaintenanceRate,
                data.MaintenanceRate,
                data.Maintenance ?? repair,
                switching
            ),
        ];
        return modes.Where(mode => mode.MeanRate(grid.Study.Weather) > 0);
    }

    public double MeanRate(Weather? weather) =>
        weather is null ? Rate : Rate + (AdverseRate - Rate) * weather.AdverseShare;

    /// <summary>
    /// The mean time from the failure until the element is back, with the spells in which weather stops its repair.
    /// </summary>
    public double MeanDowntime(Weather? weather)
    {
        if (weather is not { RepairInAdverse: false } || Kind == FaultKind.Maintenance || Downtime.Mean == 0)
            return Downtime.Mean;
        // Each hour of repair meets adverse spells, and a failure in one waits for its end first.
        var inAdverse = AdverseRate * weather.AdverseShare / MeanRate(weather);
        return Downtime.Mean / (1 - weather.AdverseShare) + inAdverse * weather.AdverseHours;
    }
}
