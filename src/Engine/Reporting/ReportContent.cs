using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Engine.Reporting;

/// <summary>All that a report draws.</summary>
/// <param name="Study">Null for a result that does not hold its study.</param>
/// <param name="Network">Null where there is no study.</param>
/// <param name="Analytic">
/// To set beside a simulation's values, where the study is not large, and the analytic method can follow it.
/// </param>
internal sealed record ReportContent(StudyResult Result, Study? Study, NetworkOutline? Network, StudyResult? Analytic)
{
    // Beyond these, one diagram is no longer quick in a browser.
    public const int MostComponentsDrawn = 20_000;
    public const int MostLoadsDrawn = 5000;

    /// <summary>A large network is drawn one feeder at a time.</summary>
    public bool IsLarge => Study?.Components.Count > MostComponentsDrawn || Study?.Loads.Count > MostLoadsDrawn;

    /// <param name="study">
    /// For a result that was read from a file. One that was worked out here has its own, compiled.
    /// </param>
    public static ReportContent Of(StudyResult result, Study? study = null)
    {
        study = result.Compiled?.Study ?? study;
        if (study is null)
            return new ReportContent(result, null, null, null);
        var compiled = result.Compiled ?? new CompiledStudy(study);
        var content = new ReportContent(result, study, NetworkOutline.Of(compiled), null);
        return result.Years is null || content.IsLarge ? content : content with { Analytic = AnalyticOf(compiled) };
    }

    private static StudyResult? AnalyticOf(CompiledStudy study)
    {
        try
        {
            return Analyzer.Analyze(study, new ResultDetail(Listed: 1));
        }
        catch (StudyException)
        {
            // The study has islands that only a simulation can follow.
            return null;
        }
    }
}
