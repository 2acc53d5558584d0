using static System.Buffers.Binary.BinaryPrimitives;

namespace DistRel.Formats.Tables;

/// <summary>
/// The first and last point of each record of a .shp file. NetTopologySuite's reader builds whole geometries, and
/// allocates whatever a damaged record's counts ask for.
/// </summary>
internal static class ShpEnds
{
    private const int FileHeader = 100;
    private const int RecordHeader = 8;
    private const int PointLength = 16;

    // A record's type and its bounding box.
    private const int BeforeCounts = 36;

    /// <summary>Null for a damaged file.</summary>
    public static List<Shape?>? Read(ReadOnlySpan<byte> shp)
    {
        var shapes = new List<Shape?>();
        try
        {
            var rest = shp[FileHeader..];
            while (rest.Length >= RecordHeader)
            {
                // The length is in words of two bytes.
                var content = rest.Slice(RecordHeader, checked(2 * ReadInt32BigEndian(rest[4..])));
                shapes.Add(ShapeOf(content));
                rest = rest[(RecordHeader + content.Length)..];
            }
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or OverflowException)
        {
            return null;
        }

        return shapes;
    }

    // Types 1, 3, 5 and 8 are a point, a line, a polygon and several points. With heights or measures they are 10 or
    // 20 more, and those follow the points.
    private static Shape? ShapeOf(ReadOnlySpan<byte> record)
    {
        var type = ReadInt32LittleEndian(record);
        if (type is 1 or 11 or 21)
            return Ends(record[4..], 1);
        if (type is 8 or 18 or 28)
            return Ends(record[(BeforeCounts + 4)..], ReadInt32LittleEndian(record[BeforeCounts..]));
        if (type is not (3 or 13 or 23 or 5 or 15 or 25))
            return null;
        var parts = ReadInt32LittleEndian(record[BeforeCounts..]);
        var points = ReadInt32LittleEndian(record[(BeforeCounts + 4)..]);
        return Ends(record[checked(BeforeCounts + 8 + 4 * parts)..], points);
    }

    private static Shape? Ends(ReadOnlySpan<byte> points, int count) =>
        count == 0 ? null : new Shape(Point(points), Point(points[checked(PointLength * (count - 1))..]));

    private static (double X, double Y) Point(ReadOnlySpan<byte> at) =>
        (ReadDoubleLittleEndian(at), ReadDoubleLittleEndian(at[8..]));
}
