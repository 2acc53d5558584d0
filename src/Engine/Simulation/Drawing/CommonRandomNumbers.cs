using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// One part of a Poisson stream: a rate, the mode that it feeds (-1 for none), and the share of its failures that are
/// kept.
/// </summary>
internal readonly record struct Channel(double Rate, int Mode, double Kept = 1);

/// <summary>Channels that are drawn together, from the random stream of that number.</summary>
internal sealed record PoissonStream(int Number, Channel[] Channels);

/// <summary>
/// Common random numbers for a scenario and its base case. The scenario draws the base case's own stream of failures,
/// thins it where a rate is lower, and adds a second stream for what is higher or new. So the two see the same
/// failures, with the same luck in each repair, wherever they can.
/// </summary>
internal static class CommonRandomNumbers
{
    /// <summary>
    /// The streams that each part of a study draws. Those of a scenario are its base case's, though it may be cut into
    /// other parts: each part draws every stream that has a channel for it, and keeps those channels alone.
    /// </summary>
    public static ILookup<int, PoissonStream> StreamsByPart(FailureTable table, FailureTable? baseCase)
    {
        var own = Array.ConvertAll(table.Parts, part => ChannelsOf(table, part));
        var streams = new List<(int Part, PoissonStream Stream)>();
        if (baseCase is not null)
            streams.AddRange(Shared(table, baseCase, own));
        foreach (var (part, channels) in own.Index())
        {
            if (Array.FindAll(channels, channel => channel.Rate > 0) is [_, ..] left)
                streams.Add((part, new PoissonStream((baseCase?.Parts.Length ?? 0) + part, left)));
        }

        return streams.ToLookup(each => each.Part, each => each.Stream);
    }

    private static Channel[] ChannelsOf(FailureTable table, Part part)
    {
        var modes = table.Compiled.EffectTable.Modes;
        return
        [
            .. part.Modes.Where(mode => modes[mode].IsMemoryless).Select(mode => new Channel(modes[mode].Rate, mode)),
        ];
    }

    private static (string, FaultKind) KeyOf(FailureTable table, Channel channel)
    {
        var mode = table.Compiled.EffectTable.Modes[channel.Mode];
        return (table.Compiled.Grid.Element(mode.Element).Id, mode.Kind);
    }

    // Takes from the scenario's own channels the rates that the base case's streams give it.
    private static List<(int Part, PoissonStream Stream)> Shared(
        FailureTable table,
        FailureTable baseCase,
        Channel[][] own
    )
    {
        var places = new Dictionary<(string, FaultKind), (int Part, int Index)>();
        foreach (var (part, channels) in own.Index())
        {
            foreach (var (index, channel) in channels.Index())
                places.TryAdd(KeyOf(table, channel), (part, index));
        }

        var streams = new List<(int, PoissonStream)>();
        foreach (var basePart in baseCase.Parts)
        {
            var drawn = ChannelsOf(baseCase, basePart);
            var byPart = new SortedDictionary<int, Channel[]>();
            foreach (var (i, channel) in drawn.Index())
            {
                if (!places.Remove(KeyOf(baseCase, channel), out var place))
                    continue;
                if (!byPart.TryGetValue(place.Part, out var kept))
                    byPart[place.Part] = kept = Array.ConvertAll(drawn, each => each with { Mode = -1, Kept = 0 });
                ref var left = ref own[place.Part][place.Index];
                kept[i] = channel with { Mode = left.Mode, Kept = Math.Min(1, left.Rate / channel.Rate) };
                left = left with { Rate = left.Rate - channel.Rate };
            }

            streams.AddRange(byPart.Select(each => (each.Key, new PoissonStream(basePart.Number, each.Value))));
        }

        return streams;
    }
}
