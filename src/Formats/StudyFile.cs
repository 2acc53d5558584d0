using DistRel.Engine;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;
using DistRel.Formats.Results;
using DistRel.Formats.Studies;

namespace DistRel.Formats;

/// <summary>Reads studies. A sweep in one is left aside: the study is its base case.</summary>
public static class StudyFile
{
    /// <summary>Reads a study in YAML or JSON, a workbook, or a folder of tables.</summary>
    /// <param name="path">The file or the folder.</param>
    /// <param name="changes">Values to change, as for <c>--set</c>: "types.overhead.repair=4h".</param>
    /// <exception cref="StudyException">The study cannot be read, or has errors.</exception>
    public static ReliabilityStudy Load(string path, params string[] changes)
    {
        var problems = new Problems();
        return Checked(StudyDocument.Load(path, new TextFiles(problems), changes), problems);
    }

    /// <summary>Reads a study from its text, in YAML or JSON. It may name no file.</summary>
    /// <exception cref="StudyException">The study has errors.</exception>
    public static ReliabilityStudy Parse(string text) => Checked(StudyDocument.Parse(text, "study"), new Problems());

    private static ReliabilityStudy Checked(Mapping document, Problems problems)
    {
        var study = SweepReader.ReadBase(document, problems);
        return new ReliabilityStudy(study, problems.Warnings, OptionReader.Later(document, study.Base));
    }
}

/// <summary>Writes results.</summary>
public static class ResultFile
{
    /// <summary>Writes what result.json holds.</summary>
    public static void WriteJson(ReliabilityResult result, Stream stream) => ResultWriter.Write(stream, result.Whole);

    /// <summary>Writes result.json, the CSV tables and the report into a folder, as <c>--out</c> does.</summary>
    public static void WriteFolder(ReliabilityResult result, string folder) =>
        new OutputFolder(folder).Write(result.Whole);
}
