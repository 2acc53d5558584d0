using DistRel.Engine.Model;

namespace DistRel.Engine.Uncertainty;

/// <summary>Works out the row of indices at each of some draws.</summary>
internal delegate double[][] Evaluation(IReadOnlyList<double[]> draws);

/// <summary>
/// The indices as a function of the uncertain inputs, from few evaluations: a curve for each axis alone, and a product
/// for each pair that acts together. This is exact for the textbook sums, whose terms are a rate times a time.
/// </summary>
internal sealed class ResponseSurface
{
    private const double End = UncertainInput.EndScore;
    private const int LeastPairs = 45;
    private const int PairsForEachAxis = 6;
    private const double SmallPair = 0.03;

    // Where an axis is followed further, if its middle is off the line through its ends.
    private static readonly double[] MoreScores = [-3, -1, 1, 3];

    private readonly InputDraws _draws;
    private readonly Evaluation _evaluate;
    private readonly SortedList<double, double[]>[] _curves;
    private readonly OrderedDictionary<(int A, int B), double[]> _products = [];

    /// <summary>Evaluates the medians and each axis's two ends.</summary>
    public ResponseSurface(InputDraws draws, Evaluation evaluate)
    {
        _draws = draws;
        _evaluate = evaluate;
        Centre = evaluate([draws.Moving(0)])[0];
        _curves = Array.ConvertAll(draws.Axes, _ => new SortedList<double, double[]> { [0] = Centre });
        Follow(Enumerable.Range(0, _curves.Length), [-End, End]);
    }

    /// <summary>The indices with every input at its median.</summary>
    public double[] Centre { get; }

    public IReadOnlyCollection<(int A, int B)> Pairs => _products.Keys;

    /// <summary>An index with one axis at each of its ends, and all others at their medians.</summary>
    public (double AtLow, double AtHigh) Swing(int axis, int column) =>
        (_curves[axis][-End][column], _curves[axis][End][column]);

    /// <summary>The pairs of axes that both move one feeder's indices, those that may matter most first.</summary>
    /// <param name="isThorough">Else it leaves out small pairs, and two rates or two times, which mostly just add.</param>
    public (int A, int B)[] LikelyPairs(IndexColumns columns, bool isThorough)
    {
        var weights = new SortedDictionary<(int A, int B), double>();
        foreach (var column in columns.Main.Where(column => columns.FeederOf(column) is not null))
        {
            var changes = Array.ConvertAll(_curves, curve => Math.Abs(curve[End][column] - Centre[column]));
            var spread = Math.Sqrt(changes.Sum(change => change * change));
            var moving = Enumerable.Range(0, changes.Length).Where(axis => Matters(changes[axis], column)).ToList();
            foreach (var (a, b) in moving.SelectMany(a => moving.Where(b => b > a), (a, b) => (a, b)))
            {
                // If a term is proportional to both, each multiplies what the other adds by its own rise.
                var most = Math.Min(changes[a] * Rise(b), changes[b] * Rise(a)) / spread;
                if (isThorough || (most > SmallPair && !AreOfOneKind(a, b)))
                    weights[(a, b)] = Math.Max(weights.GetValueOrDefault((a, b)), most);
            }
        }

        // In single precision, so that the last bits of a processor's arithmetic settle no tie.
        var ranked = weights.OrderByDescending(pair => (float)pair.Value).Select(pair => pair.Key);
        return [.. ranked.Take(Math.Max(LeastPairs, PairsForEachAxis * _curves.Length))];
    }

    /// <summary>Follows the axes that are not straight, and adds these pairs.</summary>
    public void Complete(IEnumerable<(int A, int B)> pairs, IndexColumns columns)
    {
        var unfollowed = Enumerable.Range(0, _curves.Length).Where(axis => !_curves[axis].ContainsKey(MoreScores[0]));
        Follow(unfollowed.Where(axis => IsBent(axis, columns.Main)), MoreScores);
        var added = pairs.Except(_products.Keys).ToList();
        foreach (
            var ((a, b), row) in added.Zip(_evaluate(added.ConvertAll(pair => _draws.Moving(End, pair.A, pair.B))))
        )
        {
            for (var column = 0; column < row.Length; column++)
                row[column] -= _curves[a][End][column] + _curves[b][End][column] - Centre[column];
            _products[(a, b)] = row;
        }
    }

    /// <summary>Gives for a column its value at each of the draws.</summary>
    public Func<int, double[]> At(double[][] draws)
    {
        var positions = _curves
            .Select((_, axis) => Array.ConvertAll(draws, draw => Position(axis, draw[axis])))
            .ToArray();
        return column =>
        {
            var values = new double[draws.Length];
            Array.Fill(values, Centre[column]);
            for (var axis = 0; axis < _curves.Length; axis++)
                AddCurve(values, axis, column, positions[axis]);
            foreach (var ((a, b), row) in _products)
            {
                for (var i = 0; i < values.Length && Matters(row[column], column); i++)
                    values[i] += row[column] * positions[a][i] * positions[b][i];
            }

            return Array.ConvertAll(values, value => Math.Max(0, value));
        };
    }

    private bool Matters(double change, int column) => Math.Abs(change) > 1e-11 * Centre[column];

    // From the median to the high end, as a share of the median. The chance that a device fails may all but vanish.
    private double Rise(int axis) =>
        _draws.Axes[axis].Max(input => input.Kind == InputKind.Probability ? 1 : input.High / input.At(0) - 1);

    private bool AreOfOneKind(int a, int b) =>
        _draws.Axes[a].Concat(_draws.Axes[b]).Select(input => input.Kind).Distinct().ToList()
            is [InputKind.Rate or InputKind.Time];

    // How far the axis's value is from its median, where its high end is 1. Indices are mostly straight lines in this.
    private double Position(int axis, double score)
    {
        var input = Array.Find(_draws.Axes[axis], input => input.High > input.Low);
        return input is null ? score / End : (input.At(score) - input.At(0)) / (input.High - input.At(0));
    }

    private bool IsBent(int axis, int[] columns) => Array.Exists(columns, column =>
        {
            var (atLow, atHigh) = Swing(axis, column);
            var off = atLow - Centre[column] - Position(axis, -End) * (atHigh - Centre[column]);
            return Matters(off, column) && Math.Abs(off) > 0.01 * Math.Abs(atHigh - atLow);
        });

    private void Follow(IEnumerable<int> axes, double[] scores)
    {
        var points = axes.SelectMany(_ => scores, (axis, score) => (Axis: axis, Score: score)).ToList();
        var rows = _evaluate(points.ConvertAll(point => _draws.Moving(point.Score, point.Axis)));
        foreach (var ((axis, score), row) in points.Zip(rows))
            _curves[axis][score] = row;
    }

    // Straight between the points of the curve, and on beyond its first and last.
    private void AddCurve(double[] values, int axis, int column, double[] positions)
    {
        if (!_curves[axis].Values.Any(row => Matters(row[column] - Centre[column], column)))
            return;
        var points = _curves[axis]
            .Select(point => (X: Position(axis, point.Key), Y: point.Value[column] - Centre[column]))
            .DistinctBy(point => point.X)
            .ToArray();
        for (var i = 0; i < values.Length; i++)
        {
            var next = 1;
            while (next < points.Length - 1 && points[next].X < positions[i])
                next++;
            var (from, to) = (points[next - 1], points[next]);
            values[i] += from.Y + (to.Y - from.Y) * (positions[i] - from.X) / (to.X - from.X);
        }
    }
}
