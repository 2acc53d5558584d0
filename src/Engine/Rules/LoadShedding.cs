using DistRel.Engine.Limits;

namespace DistRel.Engine.Rules;

internal static class LoadShedding
{
    /// <summary>
    /// Takes some loads off a circuit, and puts them back in their order, each if it still fits. Runs of them are tried
    /// together, and halved where they fail.
    /// </summary>
    /// <returns>The loads that stay off, each with the limit that it would break.</returns>
    public static List<(int Load, Limit Limit)> Shed(LoadedCircuit loaded, int[] loads)
    {
        List<(int Load, Limit Limit)> shed = [];
        void Switch(int first, int count, bool isOn)
        {
            foreach (var load in loads.AsSpan(first, count))
                loaded.Switch(load, isOn);
        }

        Switch(0, loads.Length, isOn: false);
        var run = Math.Max(1, loads.Length / 2);
        var next = 0;
        while (next < loads.Length)
        {
            var count = Math.Min(run, loads.Length - next);
            Switch(next, count, isOn: true);
            if (loaded.Broken() is not { } limit)
            {
                next += count;
                run = 2 * count;
                continue;
            }

            Switch(next, count, isOn: false);
            run = Math.Max(1, count / 2);
            if (count == 1)
                shed.Add((loads[next++], limit));
        }

        return shed;
    }
}
