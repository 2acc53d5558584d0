using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>What is possible at some time after a failure in an area, at a level of load.</summary>
/// <param name="StillOut">The loads that wait for supply; any other has it and must keep it.</param>
/// <param name="Before">The network before the failure. Generators that ran in it need no time to start.</param>
/// <param name="CountsOnHourlyIslands">
/// Whether hourly islands and hourly limits are taken to carry all that they reach, or only what is sure.
/// </param>
internal readonly record struct RestorationStep(
    int Area,
    double Hours,
    Boundary Workable,
    double Level,
    RangeSet StillOut,
    SwitchingState Before,
    bool CountsOnHourlyIslands
)
{
    /// <summary>Loads whose blocks no tie is to pick up.</summary>
    public RangeSet Withheld { get; init; }

    /// <summary>The hour of the year whose load the limits are checked against; null for the peak.</summary>
    public int? Hour { get; init; }

    /// <summary>Whether to find out which limit keeps each load out. That takes further checks.</summary>
    public bool NamesLimits { get; init; }

    /// <summary>Other states at this level that are known to fit, besides <see cref="Before"/>.</summary>
    public SwitchingState[] Fitting { get; init; } = [];

    public Demand Demand => new(Level, Hour);

    public bool HasTimeToStart(Grid grid, int generator) =>
        grid.Study.Generators[generator].Start.Mean <= Hours
        || Before.Relieving.Contains(generator)
        || Array.Exists(Before.Islands, island => island.Generators.Contains(generator));
}

/// <summary>A step whose limits bind at the peak, kept so that it can be settled again with each hour's load.</summary>
/// <param name="decisions">How each tie and generator that it might call on behaves.</param>
internal sealed class HourlyTransfer(SplitTree.Snapshot fragments, RestorationStep step, Decision[] decisions)
{
    public SplitTree.Snapshot Fragments => fragments;
    public RestorationStep Step => step;
    public Decision[] Decisions => decisions;
}
