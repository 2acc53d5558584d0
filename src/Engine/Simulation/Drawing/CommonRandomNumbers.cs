using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// One part of a Poisson stream: a rate, the mode that it feeds (-1 for none), and the share of its failures that are
/// kept.
/// </summary>
internal readonly record struct Channel(double Rate, int Mode, double Kept = 1);

/// <summary>
/// Common random numbers for a scenario and its base case. The scenario draws the base case's own stream of failures,
/// thins it where a rate is lower, and adds a second stream for what is higher or new. So the two see the same
/// failures, with the same luck in each repair, wherever they can.
/// </summary>
internal static class CommonRandomNumbers
{
    public static Channel[] Own(FailureTable table) =>
        [
            .. table
                .Compiled.EffectTable.Modes.Index()
                .Where(mode => mode.Item.IsMemoryless)
                .Select(mode => new Channel(mode.Item.Rate, mode.Index)),
        ];

    public static (Channel[] Shared, Channel[] Added) Of(FailureTable table, FailureTable baseCase)
    {
        static (string, FaultKind) Key(FailureTable of, int mode) =>
            (
                of.Compiled.Grid.Element(of.Compiled.EffectTable.Modes[mode].Element).Id,
                of.Compiled.EffectTable.Modes[mode].Kind
            );

        var left = Own(table);
        var positions = left.Index()
            .DistinctBy(own => Key(table, own.Item.Mode))
            .ToDictionary(own => Key(table, own.Item.Mode), own => own.Index);
        var shared = Own(baseCase);
        foreach (ref var channel in shared.AsSpan())
        {
            if (!positions.Remove(Key(baseCase, channel.Mode), out var position))
            {
                channel = channel with { Mode = -1, Kept = 0 };
                continue;
            }

            var own = left[position];
            channel = channel with { Mode = own.Mode, Kept = Math.Min(1, own.Rate / channel.Rate) };
            left[position] = own with { Rate = own.Rate - channel.Rate };
        }

        return (
            Array.Exists(shared, channel => channel.Kept > 0) ? shared : [],
            Array.FindAll(left, channel => channel.Rate > 0)
        );
    }
}
