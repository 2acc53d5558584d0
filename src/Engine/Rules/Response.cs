using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>Loads that are back after the same time, counted from the failure.</summary>
/// <param name="Operations">For a momentary interruption, how often the supply is lost; 0 for a sustained one.</param>
internal readonly record struct Stage(TimeDistribution Time, RangeSet Loads, int Operations)
{
    public bool IsMomentary => Operations > 0;
}

/// <summary>What the limits do from one step of a response until the next, or until the repair.</summary>
internal readonly record struct LimitedStep(
    TimeDistribution Time,
    RangeSet LeftDark,
    Holdback[] Holdbacks,
    double UnprovenKw
);

/// <summary>What one failure does to a network in some state.</summary>
/// <param name="Waiting">The loads that it interrupts and that nothing restores before the repair.</param>
/// <param name="Final">The network until the repair; null for a temporary fault that needs none.</param>
/// <param name="Spared">
/// The loads that at some step rely on a parallel path, a generator, or a tie that closed without a break.
/// </param>
internal sealed record Response(
    Stage[] Stages,
    RangeSet Waiting,
    SwitchingState? Final,
    RangeSet Spared,
    InvolvedNodes Involved
)
{
    /// <summary>The same response if hourly islands carried all that they reach. Null where there are none.</summary>
    public Response? WithHourlyIslands { get; init; }

    /// <summary>In a response that counts on them, each hourly island and the time from which it can run.</summary>
    public (TimeDistribution Time, Island Island)[] HourlyIslands { get; init; } = [];

    /// <summary>For each step of a failure of the intact network; empty where no limit binds at any.</summary>
    public LimitedStep[] LimitedSteps { get; init; } = [];

    public RangeSet Interrupted => Stages.Aggregate(Waiting, (all, stage) => all | stage.Loads);

    public RangeSet Sustained
    {
        get
        {
            var loads = Waiting;
            foreach (var stage in Stages)
                loads = stage.IsMomentary ? loads : loads | stage.Loads;
            return loads;
        }
    }
}

/// <summary>What a failure leaves behind until its repair, as worked out for that failure alone.</summary>
/// <param name="Id">Its rank in a state's list of outages.</param>
/// <param name="Removed">The element that is open, or -1 where the de-energized nodes already hold it.</param>
/// <param name="Decisions">How the ties and generators that it called on behaved.</param>
internal sealed record Outage(
    int Id,
    int Area,
    int Removed,
    double Level,
    bool IsPlanned,
    SwitchingState Alone,
    Decision[] Decisions
);

/// <summary>The network under some outages, listed by rising id, with all switching done.</summary>
internal sealed record NetworkState(Outage[] Outages, SwitchingState Switching)
{
    public static readonly NetworkState Intact = new([], SwitchingState.Intact);

    public RangeSet Out => Switching.Out;

    /// <summary>The state if hourly islands carried all that they reach.</summary>
    public NetworkState WithHourlyIslands =>
        Switching.WithHourlyIslands is { } hopeful ? new NetworkState(Outages, hopeful) : this;
}

/// <summary>Receives the steps of a response as they are worked out, for a switching log.</summary>
internal interface IResponseObserver
{
    void Tripped(int[] edges);

    /// <summary>Devices that trip to save a fuse, and are closed for good after the time.</summary>
    void Reclosed(int[] edges, TimeDistribution time);

    void Settled(TimeDistribution time, SwitchingState switchingState);
}
