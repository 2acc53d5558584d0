using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Optimization.Radial;

/// <summary>The failure modes that differ only in their element and their rate, and so do the same harm.</summary>
/// <param name="mode">Any one of them.</param>
internal sealed class FailureKind(FailureMode mode)
{
    public FailureMode Mode => mode;

    /// <summary>The harm of one such short circuit, where it has been worked out.</summary>
    public Dictionary<DevicesAbove, double> Harms { get; } = [];

    /// <summary>
    /// For the failure data of each element, its kinds with their rates. These count the levels of load in.
    /// </summary>
    public static Dictionary<FailureData, (FailureKind, double)[]> RatesOf(
        Study study,
        Element[] elements,
        HarmScale scale
    )
    {
        // The rules take modes from a grid, so each element's data is given a bus in one.
        var source = study.Sources[0];
        Component Bus(FailureData failure) =>
            new()
            {
                Id = "",
                Kind = ComponentKind.Bus,
                From = source.Node,
                To = source.Node,
                Failure = failure,
            };
        Component[] buses = [.. elements.Select(element => element.Failure).Distinct().Select(Bus)];
        var grid = new Grid(
            new Study
            {
                Name = study.Name,
                Settings = new Settings { Switching = study.Settings.Switching },
                Weather = study.Weather,
                Sources = [source],
                Components = buses,
            }
        );

        var level = study.DistinctLevels().Sum(each => each.Probability * scale.AtLevel(each.Factor));
        var kinds = new Dictionary<(FaultKind, TimeDistribution, TimeDistribution, double), FailureKind>();
        (FailureKind, double) WithRate(FailureMode mode)
        {
            var key = (mode.Kind, mode.Downtime, mode.Switching, mode.MeanDowntime(study.Weather));
            kinds.TryAdd(key, new FailureKind(mode));
            return (kinds[key], level * mode.MeanRate(study.Weather));
        }

        (FailureKind, double)[] Of(int edge) =>
            [.. FailureMode.Of(grid, edge).Where(mode => mode.Kind != FaultKind.Maintenance).Select(WithRate)];
        return Enumerable.Range(1, buses.Length).ToDictionary(edge => grid.Element(edge).Failure, Of);
    }
}
