namespace DistRel.Formats.Importers.Matpower;

/// <summary>Thrown for code whose value the importer cannot work out.</summary>
internal sealed class CannotFollowException(string cause) : Exception(cause);

/// <summary>A matrix of numbers. A scalar has one row of one.</summary>
internal sealed record MatlabValue(List<double[]> Rows)
{
    /// <summary>The result of a comparison, which as an index picks the places where it is true.</summary>
    public bool IsLogical { get; init; }

    /// <summary>The line on which each row was written out, where that is known.</summary>
    public List<int> Lines { get; init; } = [];

    public int Width => Rows.Count == 0 ? 0 : Rows[0].Length;
    public long Count => (long)Rows.Count * Width;
    public IEnumerable<double> Cells => Rows.SelectMany(row => row);
    public double Scalar => Count == 1 ? Rows[0][0] : throw new CannotFollowException("one number is needed here");

    public static MatlabValue Of(double value) =>
        new([
            [value],
        ]);

    public MatlabValue Map(Func<double, double> function) =>
        new(Rows.ConvertAll(row => Array.ConvertAll(row, cell => function(cell))));

    public MatlabValue Combine(MatlabValue other, Func<double, double, double> function)
    {
        if (other.Count == 1)
            return Map(cell => function(cell, other.Scalar));
        if (Count == 1)
            return other.Map(cell => function(Scalar, cell));
        if (Rows.Count != other.Rows.Count || Width != other.Width)
            throw new CannotFollowException("the matrices differ in size");
        return new MatlabValue([.. Rows.Zip(other.Rows, (own, others) => own.Zip(others, function).ToArray())]);
    }

    public MatlabValue Transposed() => this with { Rows = [.. Enumerable.Range(0, Width).Select(Column)], Lines = [] };

    /// <summary>This value as indices from 0, into something of the given length.</summary>
    public int[] AsIndices(int length)
    {
        var numbers = IsLogical ? Cells.Index().Where(cell => cell.Item != 0).Select(cell => cell.Index + 1.0) : Cells;
        int IndexOf(double number) =>
            double.IsInteger(number) && number >= 1 && number <= length
                ? (int)number - 1
                : throw new CannotFollowException($"there is no row or column {number}");
        return [.. numbers.Select(IndexOf)];
    }

    public MatlabValue Part(int[] rows, int[] columns) =>
        new([.. rows.Select(row => Array.ConvertAll(columns, column => Rows[row][column]))]);

    /// <summary>Sets a part in place. A row just past the end is added.</summary>
    public void SetPart(int[] rows, int[] columns, MatlabValue value)
    {
        var cells = value.Cells.ToArray();
        var isVector = Math.Min(rows.Length, columns.Length) == 1;
        var fits = cells.Length == (long)rows.Length * columns.Length && (isVector || value.Width == columns.Length);
        if (cells.Length != 1 && !fits)
            throw new CannotFollowException("the two sides differ in size");
        if (rows.Contains(Rows.Count))
            Rows.Add(new double[Width]);
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < columns.Length; j++)
                Rows[rows[i]][columns[j]] = cells[cells.Length == 1 ? 0 : i * columns.Length + j];
        }
    }

    public MatlabValue WithoutRows(HashSet<int> rows) =>
        new([.. Rows.Where((_, i) => !rows.Contains(i))]) { Lines = [.. Lines.Where((_, i) => !rows.Contains(i))] };

    private double[] Column(int column) => [.. Rows.Select(row => row[column])];
}
