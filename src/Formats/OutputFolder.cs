using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Engine.Reporting;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Records;
using DistRel.Formats.Report;
using DistRel.Formats.Results;
using DistRel.Formats.Tables;

namespace DistRel.Formats;

/// <summary>The folder that --out names.</summary>
internal sealed class OutputFolder
{
    private readonly string _path;

    /// <summary>Makes the folder and tries it, so that a long run does not end with nowhere to write.</summary>
    public OutputFolder(string path)
    {
        _path = path;
        try
        {
            Directory.CreateDirectory(path);
            File.Create(Path.Combine(path, $".{Path.GetRandomFileName()}"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new StudyException(
                new Place($"--out {path}", 0),
                File.Exists(path) ? "this is a file, and --out takes a folder" : $"cannot write there: {error.Message}"
            );
        }
    }

    public void Write(FlowResult flow)
    {
        AtomicFile.Write(Path.Combine(_path, "flow.json"), stream => FlowWriter.Write(stream, flow));
        foreach (var table in FlowWriter.TablesOf(flow))
            AtomicFile.Write(Path.Combine(_path, $"{table.Name}.csv"), table.WriteCsv);
    }

    public void Write(StudyResult result, bool withWorkbook = false, bool isCompact = false)
    {
        SavedResult.Save(result, _path, isCompact);
        Write(ResultTables.Of(result), withWorkbook);
        OptimizationOutput.SavePlan(result, _path);
        var content = ResultStudy.ContentOf(result, SavedResult.Plain);
        AtomicFile.Write(Path.Combine(_path, "report.html"), stream => ReportPage.Write(stream, content));
    }

    /// <param name="inputs">The files that were read, none of which a table may replace.</param>
    public void Write(History history, IReadOnlyList<string> warnings, bool withWorkbook, IEnumerable<string> inputs)
    {
        var tables = HistoryTables.Of(history);
        var names = tables.Select(table => $"{table.Name}.csv").Concat(withWorkbook ? ["results.xlsx"] : []);
        var written = names.Select(name => Path.GetFullPath(Path.Combine(_path, name))).ToList();
        if (
            inputs.FirstOrDefault(input =>
                written.Contains(Path.GetFullPath(input), StringComparer.OrdinalIgnoreCase)
            ) is
            { } own
        )
            throw new StudyException(
                new Place($"--out {_path}", 0),
                $"a table would replace '{own}'; give another folder"
            );
        AtomicFile.Write(Path.Combine(_path, "history.json"), stream => HistoryWriter.Write(stream, history, warnings));
        Write(tables, withWorkbook);
        AtomicFile.Write(Path.Combine(_path, "report.html"), stream => HistoryPage.Write(stream, history, warnings));
    }

    private void Write(Table[] tables, bool withWorkbook)
    {
        foreach (var table in tables)
            AtomicFile.Write(Path.Combine(_path, $"{table.Name}.csv"), table.WriteCsv);
        if (withWorkbook)
            AtomicFile.Write(Path.Combine(_path, "results.xlsx"), stream =>
                Workbook.Write(stream, tables.Where(table => table.Rows.Any()))
            );
    }
}
