using System.Globalization;
using System.Text;
using System.Text.Unicode;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using NetTopologySuite.IO.Esri.Dbf;

namespace DistRel.Formats.Tables;

/// <summary>A shapefile as a table: the attributes in its .dbf file, with the shapes in its .shp file.</summary>
internal static class ShapefileLayer
{
    // Where the header of a .dbf file names its code page.
    private const int LanguageDriverOffset = 29;

    /// <param name="path">The .shp file, or the .dbf file for its attributes alone.</param>
    public static Sheet Read(string path, TextFiles files, Place? namedAt)
    {
        var hasShapes = Path.GetExtension(path).Equals(".shp", StringComparison.OrdinalIgnoreCase);
        var shp = hasShapes ? TextFiles.ReadBytes(path, namedAt) : null;
        var dbf = TextFiles.ReadBytes(Beside(path, ".dbf"), namedAt);
        try
        {
            var rows = Records(dbf, EncodingOf(dbf, path, files));
            if (shp is not null)
                AddShapes(rows, shp, path, files.Problems);
            return new Sheet($"{path}[records]", rows, null) { IsLayer = true };
        }
        catch (Exception error) when (error is not StudyException)
        {
            throw new StudyException(
                new Place(path, 0),
                $"the .dbf file is damaged, or is not in dBASE III's format ({Words.Shorten(error.Message)})"
            );
        }
    }

    private static string Beside(string path, string ending) => TextFiles.Find("", Path.ChangeExtension(path, ending));

    private static List<SheetRow> Records(byte[] dbf, Encoding encoding)
    {
        using var reader = new DbfReader(new MemoryStream(dbf), encoding);
        if ((long)reader.RecordCount * Math.Max(1, reader.RecordSize) > dbf.Length)
            throw new InvalidDataException("it is cut short");
        if ((long)reader.RecordCount * reader.Fields.Count > Limits.TableCells)
            throw new InvalidDataException($"it is past the limit of {Limits.TableCells:N0} cells");
        List<SheetRow> rows = [new SheetRow(0, [.. reader.Fields.Select(field => field.Name.Trim())])];
        for (var number = 1; reader.Read(out var isDeleted); number++)
        {
            if (!isDeleted)
                rows.Add(new SheetRow(number, [.. reader.Fields.Select(field => TextOf(field.Value))]));
        }

        return rows;
    }

    private static string TextOf(object? value) =>
        value switch
        {
            null => "",
            string text => text.Trim(),
            bool flag => flag ? "true" : "false",
            DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            decimal number => number.ToString("G29", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    // Shapes only place the diagram, so a table whose shapes cannot be read is still of use.
    private static void AddShapes(List<SheetRow> rows, byte[] shp, string path, Problems problems)
    {
        if (ShpEnds.Read(shp) is not { } shapes)
        {
            problems.Warn(new Place(path, 0), "the shapes are damaged, so the diagram does without them");
            return;
        }

        for (var i = 1; i < rows.Count; i++)
            rows[i] = rows[i] with { Shape = shapes.ElementAtOrDefault(rows[i].Line - 1) };
    }

    // A .cpg file decides, then --encoding, then the header. Many programs write "Western" there whatever the text is.
    private static Encoding EncodingOf(byte[] dbf, string path, TextFiles files)
    {
        var cpg = Beside(path, ".cpg");
        if (File.Exists(cpg) && files.Read(cpg).Trim() is { Length: > 0 } name)
            return NamedInCpg(name)
                ?? files.Given
                ?? throw new StudyException(
                    new Place(cpg, 1),
                    $"unknown code page '{Words.Shorten(name)}'; give --encoding"
                );
        var driver = dbf[LanguageDriverOffset];
        if (files.Given is null && CodePageOf(driver) is { } page)
            return TextFiles.Named($"{page}")!;
        var text = TextBytes(dbf);
        var isWestern = driver is 0x03 or 0x57 or 0x58 or 0x59 && files.Given is null && !Utf8.IsValid(text);
        return isWestern ? TextFiles.Named("1252")! : files.EncodingOf(text, Beside(path, ".dbf"));
    }

    // The names of the fields and all the records. The rest of the header is binary.
    private static byte[] TextBytes(byte[] dbf)
    {
        const int Descriptor = 32;
        const int NameLength = 11;
        int headerLength = BitConverter.ToUInt16(dbf, 8);
        var names = dbf[Descriptor..(headerLength - 1)].Chunk(Descriptor).SelectMany(field => field.Take(NameLength));
        return [.. names, .. dbf.AsSpan(headerLength)];
    }

    // Such as UTF-8, 1252, ANSI 1251, OEM 850 and 88591.
    private static Encoding? NamedInCpg(string name)
    {
        var word = name.Split(' ')[^1];
        if (word.StartsWith("8859", StringComparison.Ordinal))
            return TextFiles.Named($"iso-8859-{word[4..].TrimStart('-', '_')}");
        return TextFiles.Named(word.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : word);
    }

    private static int? CodePageOf(byte driver) =>
        driver switch
        {
            0x01 => 437,
            0x02 => 850,
            0x13 or 0x7B => 932,
            0x1F or 0x64 => 852,
            0x26 or 0x65 => 866,
            0x4D or 0x7A => 936,
            0x4E or 0x79 => 949,
            0x4F or 0x78 => 950,
            0x50 or 0x7C => 874,
            0x7D => 1255,
            0x7E => 1256,
            0xC8 => 1250,
            0xC9 => 1251,
            0xCA => 1254,
            0xCB => 1253,
            0xCC => 1257,
            _ => null,
        };
}
