using System.Text;
using DistRel.Engine.Model;
using DistRel.Engine.Reporting;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Formats.Results;

/// <summary>Reads the study that a result file holds, which its report needs.</summary>
internal static class ResultStudy
{
    /// <param name="file">What errors call the result.</param>
    /// <exception cref="StudyException">The study has errors, or is not that of the result.</exception>
    public static ReportContent ContentOf(StudyResult result, string file)
    {
        if (result.Compiled is not null || result.Input is null)
            return ReportContent.Of(result);
        var study = Read(result.Input, file);
        var ids = result.Loads.Select(load => load.Load.Id).ToHashSet();
        if (!study.Loads.All(load => ids.Contains(load.Id)))
            throw Damaged(file, "its loads are not those of the study that it holds");
        return ReportContent.Of(result, study);
    }

    private static Study Read(StudyInput input, string file)
    {
        try
        {
            return StudyReader.Read(StudyDocument.Parse(Encoding.UTF8.GetString(input.Json), file), new Problems());
        }
        catch (StudyException bad)
        {
            var error = bad.Problems.First(problem => !problem.IsWarning);
            throw Damaged(file, $"in the study that it holds, {error.Message}");
        }
    }

    private static StudyException Damaged(string file, string cause) =>
        new(new Place(file, 0), $"the result is damaged: {cause}");
}
