using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Limits;

/// <summary>The loads' demand and the generators' output against which limits are checked.</summary>
/// <param name="Hour">Of the year. Null for the worst: each load at its peak, and each generator at its least.</param>
internal readonly record struct Demand(double Level, int? Hour = null)
{
    /// <summary>A load's demand over its average.</summary>
    public double FactorOf(Grid grid, int load) =>
        grid.LoadProfiles[load] is { } profile ? Level * (ValueOf(profile) ?? profile.Peak) / profile.Mean : Level;

    public double KwOf(Grid grid, int load) =>
        Hour is null ? Level * grid.PeakKw[load] : grid.Loads[load].AverageKw * FactorOf(grid, load);

    /// <summary>What a generator can be counted on to give. A battery may be empty.</summary>
    public double OutputOf(Grid grid, int generator) =>
        grid.Study.Generators[generator] is { Profile: { } name, EnergyKwh: null } unit && Hour is not null
            ? unit.CapacityKw * ValueOf(grid.Profiles[name])!.Value
            : grid.GeneratorKw[generator].Least;

    private double? ValueOf(Profile profile) => Hour is { } hour ? profile.Values[hour % profile.Values.Count] : null;
}
