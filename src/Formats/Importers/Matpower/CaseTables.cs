using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.Matpower;

internal enum TableKind
{
    Bus,
    Branch,
    Generator,
    BranchExtra,
    Reliability,
    Switchgear,
    LoadPoint,
}

/// <summary>
/// Finds a case's tables among the CSV files of a folder, by their headers, or by their names where they have none.
/// </summary>
internal static class CaseTables
{
    /// <param name="given">The file that the user named, which settles it where the folder holds several cases.</param>
    /// <param name="least">The first kind to look for.</param>
    public static Dictionary<TableKind, Matrix> In(string folder, string? given, TextFiles files, TableKind least)
    {
        var paths = Directory
            .EnumerateFiles(Path.Combine(".", folder))
            .Select(path => Path.Combine(folder, Path.GetFileName(path)))
            .Where(path => Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".tsv")
            .Order(StringComparer.Ordinal);
        var found = paths
            .Select(path => (Path: path, Kind: KindOf(path)))
            .Where(file => file.Kind >= least)
            .ToLookup(file => file.Kind!.Value, file => file.Path);
        return found.ToDictionary(kind => kind.Key, kind => ReadNearest(kind, folder, given, files));
    }

    // Of several tables of one kind, the one whose name starts most like that of the given file.
    private static Matrix ReadNearest(IEnumerable<string> paths, string folder, string? given, TextFiles files)
    {
        int Likeness(string path) => Path.GetFileName(path).AsSpan().CommonPrefixLength(Path.GetFileName(given));
        var nearest = paths.GroupBy(Likeness).MaxBy(group => group.Key)!.ToList();
        if (nearest is [var only])
            return new Matrix(Sheet.FromCsv(files.Read(only), only), files.Problems);
        var names = string.Join(", ", nearest.Select(Path.GetFileName));
        throw new StudyException(
            new Place(given ?? folder, 0),
            $"these hold the same kind of table: {names}; keep one case in a folder"
        );
    }

    /// <summary>Null for any other file, whatever is wrong with it.</summary>
    public static TableKind? KindOf(string path)
    {
        Matrix table;
        try
        {
            var problems = new Problems();
            var lines = new TextFiles(problems).Read(path).ReplaceLineEndings("\n").Split('\n', 31);
            table = new Matrix(Sheet.FromCsv(string.Join('\n', lines.Take(30)), path), problems);
        }
        catch (StudyException)
        {
            return null;
        }

        var name = Path.GetFileNameWithoutExtension(path).ToLowerInvariant();
        return table switch
        {
            { HasHeader: false } when name.EndsWith("bus", StringComparison.Ordinal) => TableKind.Bus,
            { HasHeader: false } when name.EndsWith("branch", StringComparison.Ordinal) => TableKind.Branch,
            { HasHeader: false } when name.EndsWith("gen", StringComparison.Ordinal) => TableKind.Generator,
            _ when table.Has("bus_i") && table.Has("pd") => TableKind.Bus,
            _ when table.Has("f_bus") && table.Has("br_r", "r", "br_status", "status") => TableKind.Branch,
            _ when table.Has("gen_bus", "bus") && table.Has("pmax") => TableKind.Generator,
            _ when table.Has("f_bus") && table.Has("lambda_perm") => TableKind.Reliability,
            _ when table.Has("f_bus") && table.Has("circuit_breaker") => TableKind.Switchgear,
            _ when table.Has("bus_i") && table.Has("customer_type") && table.Has("c_NOK_per_kWh_1h") =>
                TableKind.LoadPoint,
            _ when table.Has("length_km") && name.Contains("extra", StringComparison.Ordinal) => TableKind.BranchExtra,
            _ => null,
        };
    }
}
