using DistRel.Engine.Results;

namespace DistRel.Cli.Terminal;

/// <summary>The limits on restoration, the costliest first.</summary>
internal static class BottleneckView
{
    public static void Show(Streams streams, IReadOnlyList<Bottleneck> bottlenecks, int most)
    {
        if (bottlenecks.Count == 0)
            return;
        var table = new TextTable("Bottleneck", "Keeps out kWh/yr", "Customer h/yr");
        foreach (var (limit, eens, customerHours) in bottlenecks.Take(most))
            table.Add(limit.Text, Figures.Of(eens), Figures.Of(customerHours));
        table.Show(streams);
        if (bottlenecks.Count > most)
            streams.Out.WriteLine($"{bottlenecks.Count - most:N0} more are in what --out writes.");
    }
}
