using DistRel.Engine.Model;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Optimization.Radial;

/// <summary>
/// The harm of a failure on a radial feeder, from the devices above it alone. These are the rules of
/// <see cref="FailureRules"/> for a network with no tie, loop or generator, and a test holds the two together.
/// </summary>
/// <param name="quickestTie">
/// Null for the harm on a feeder with no tie. Otherwise it is a lower bound: whoever is interrupted is back once the
/// first device anywhere can be worked, which is by hand or after these hours.
/// </param>
internal sealed class RadialFaults(HarmScale scale, double? quickestTie)
{
    /// <summary>The harm of one failure that trips nothing.</summary>
    public double OfOpenCircuit(FailureMode mode, int node) => scale.Below(node, UntilRepair(mode));

    /// <summary>The mean harm of one short circuit, over all the ways in which it can go.</summary>
    public double OfShortCircuit(FailureMode mode, FeedingDevice[] above)
    {
        if (mode.Kind == FaultKind.Active && above is [{ SurelyTrips: true }])
            return scale.Below(above[0].Node, UntilRepair(mode));
        var outcomes = Chances.Enumerate([], chances => Follow(mode, above, chances), out _);
        return outcomes.Sum(outcome => outcome.Probability * outcome.Result);
    }

    private double Follow(FailureMode mode, FeedingDevice[] above, Chances chances)
    {
        int FirstToTrip(Func<FeedingDevice, bool> isMeant) =>
            Enumerable
                .Range(0, above.Length)
                .FirstOrDefault(
                    i => isMeant(above[i]) && chances.Works(new Operation(i, Duty.Trip), above[i].TripChance),
                    -1
                );

        var recloser = FirstToTrip(device => device.Recloses);
        var savesFuses = recloser >= 0 && above[recloser].Device!.FuseSaving;
        var tripped = FirstToTrip(device => device.IsProtective);
        if (
            mode.Kind == FaultKind.Temporary
            && Clear(mode, above, savesFuses ? recloser : tripped, chances) is { } harm
        )
            return harm;
        harm = Interrupt(mode, above, tripped, mode.Downtime.Mean, UntilRepair(mode));
        if (!savesFuses || recloser == tripped)
            return harm;

        // Those whom the blown fuse leaves their supply have seen every shot.
        var shots = above[recloser].Device!.Reclose;
        var deadTime = shots.Select(shot => shot.DeadTime).MaxBy(time => time.Mean)!;
        var blink = Until(mode, deadTime, shots.Count);
        return harm
            + Interrupt(mode, above, recloser, deadTime.Mean, blink)
            - Interrupt(mode, above, tripped, deadTime.Mean, blink);
    }

    // Null if no shot clears the fault.
    private double? Clear(FailureMode mode, FeedingDevice[] above, int tripped, Chances chances)
    {
        if (!above[tripped].Recloses)
        {
            var reset = above[tripped].Device?.OperatingTime ?? mode.Switching;
            return Interrupt(mode, above, tripped, reset.Mean, Until(mode, reset, 1));
        }

        var deadTime = TimeDistribution.Fixed(0);
        var uncleared = 1.0;
        foreach (var (before, shot) in above[tripped].Device!.Reclose.Index())
        {
            deadTime = shot.DeadTime.Mean > deadTime.Mean ? shot.DeadTime : deadTime;
            var chance = shot.Clears > uncleared - 1e-9 ? 1 : shot.Clears / uncleared;
            if (chances.Works(new Operation(before + 1, Duty.Clear), chance))
                return Interrupt(mode, above, tripped, deadTime.Mean, Until(mode, deadTime, before + 1));
            uncleared -= shot.Clears;
        }

        return null;
    }

    // The loads between two devices are back once any device nearer the fault is open, or else when the fault is gone.
    private double Interrupt(FailureMode mode, FeedingDevice[] above, int tripped, double hours, double[] severity)
    {
        if (quickestTie is not null)
            return scale.Below(above[tripped].Node, severity);
        var harm = scale.Below(above[0].Node, severity);
        var soonest = hours * (1 - 1e-9);
        for (var i = 0; i < tripped; i++)
        {
            var time =
                above[i].Device!.OperatingTime is { } own && own.Mean != mode.Switching.Mean ? own : mode.Switching;
            if (time.Mean < soonest || time.Mean == 0)
            {
                soonest = time.Mean;
                severity = scale.Until(time);
            }

            harm += scale.Below(above[i + 1].Node, severity) - scale.Below(above[i].Node, severity);
        }

        return harm;
    }

    private double[] UntilRepair(FailureMode mode) => ByTie(mode, mode.Downtime.Mean) ?? scale.UntilRepair(mode);

    private double[] Until(FailureMode mode, TimeDistribution time, int operations) =>
        ByTie(mode, time.Mean) ?? scale.Until(time, operations);

    // Null where no tie can be quicker than so many hours.
    private double[]? ByTie(FailureMode mode, double hours) =>
        quickestTie is { } remote && Math.Min(remote, mode.Switching.Mean) is var soonest && soonest <= hours
            ? scale.Until(TimeDistribution.Fixed(soonest))
            : null;
}
