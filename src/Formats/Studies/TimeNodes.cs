using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>Stretches a time that is written as a distribution, in whichever parameters it has.</summary>
internal static class TimeNodes
{
    /// <summary>In hours; null for what is no distribution.</summary>
    public static double? MeanOf(Mapping distribution)
    {
        var problems = new Problems();
        var owner = new Fields(Nodes.Map(distribution.Place, ("switching", distribution)), Schema.Settings, problems);
        var time = new TimeReader().Read(owner, "switching");
        return problems.Errors == 0 ? time?.Mean : null;
    }

    /// <param name="write">How a number is written; by default with every digit.</param>
    public static Mapping WithMean(Mapping distribution, double hours, Func<double, string>? write = null)
    {
        write ??= Nodes.Text;
        if (MeanOf(distribution) is not (> 0 and var mean))
            return distribution.WithField("mean", new Scalar($"{write(hours)}h", distribution.Place));
        var factor = hours / mean;
        Entry Stretched(Entry entry)
        {
            var old = Quantities.Hours((entry.Value as Scalar)?.Text ?? "");
            var text = (Words.Keyword(entry.Key), old) switch
            {
                ("mean" or "std_dev" or "scale", { } time) => $"{write(time * factor)}h",
                ("variance_h2", { } variance) => write(variance * factor * factor),
                ("mu", { } mu) => write(Math.Round(mu + Math.Log(factor), 9)),
                _ => null,
            };
            return text is null ? entry : entry with { Value = new Scalar(text, entry.Value.Place) };
        }

        return new Mapping(Array.ConvertAll(distribution.Entries, Stretched), distribution.Place);
    }
}
