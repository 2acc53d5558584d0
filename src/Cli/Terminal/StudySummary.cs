using DistRel.Engine.Compilation;
using DistRel.Engine.Reporting;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Terminal;

/// <summary>What a study holds, in a few lines.</summary>
internal static class StudySummary
{
    public static void Show(TextWriter output, CompiledStudy study)
    {
        foreach (var (label, value) in StudyFacts.Of(study).Where(line => line.Value.Length > 0))
            output.WriteLine($"  {label.PadRight(12)}{Words.Printable(value)}");
    }
}
