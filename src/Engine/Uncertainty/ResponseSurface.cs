using DistRel.Engine.Model;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Uncertainty;

/// <summary>Works out the row of indices at each of some draws.</summary>
internal delegate double[][] Evaluation(double[][] draws);

/// <summary>
/// The indices as a function of the uncertain inputs, from few evaluations: a curve for each axis alone, and a product
/// for each pair that acts together. This is exact for the textbook sums, whose terms are a rate times a time. Where
/// terms have more factors than two, the same is done with logarithms.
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
    private readonly OrderedDictionary<(int A, int B), double[]> _pairs = [];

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

    public IReadOnlyCollection<(int A, int B)> Pairs => _pairs.Keys;

    /// <summary>An index with one axis at each of its ends, and all others at their medians.</summary>
    public (double AtLow, double AtHigh) Swing(int axis, int column) =>
        (_curves[axis][-End][column], _curves[axis][End][column]);

    /// <summary>The pairs of axes that both move one feeder's indices, those that may matter most first.</summary>
    /// <param name="isThorough">Else it leaves out small pairs, and two rates or two times, which mostly just add.</param>
    /// <param name="acrossFeeders">Feeders add up, so only in logarithms do their inputs act together.</param>
    public (int A, int B)[] LikelyPairs(IndexColumns columns, bool isThorough, bool acrossFeeders)
    {
        var weights = new SortedDictionary<(int A, int B), double>();
        foreach (var column in columns.Main.Where(column => acrossFeeders || columns.FeederOf(column) is not null))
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
        var added = pairs.Except(_pairs.Keys).ToList();
        var rows = _evaluate([.. added.Select(pair => _draws.Moving(End, pair.A, pair.B))]);
        foreach (var (pair, row) in added.Zip(rows))
            _pairs[pair] = row;
    }

    /// <summary>Gives for a column its value at each of the draws.</summary>
    public Func<int, double[]> At(double[][] draws, bool inLogarithms)
    {
        double[][] Each(Func<int, double, double> of) =>
            [.. _curves.Select((_, axis) => Array.ConvertAll(draws, draw => of(axis, draw[axis])))];
        var positions = Each(Position);
        var scores = Each((_, score) => score / End);
        bool IsPositive(int column) =>
            _curves.SelectMany(curve => curve.Values).Concat(_pairs.Values).All(row => row[column] > 0);
        return column =>
            inLogarithms && IsPositive(column)
                ? Array.ConvertAll(Sum(column, scores, PortableMath.Log, AddParabola), PortableMath.Exp)
                : Array.ConvertAll(Sum(column, positions, value => value, AddCurve), value => Math.Max(0, value));
    }

    private double[] Sum(
        int column,
        double[][] positions,
        Func<double, double> scale,
        Action<double[], int, int, double[]> addAxis
    )
    {
        var centre = scale(Centre[column]);
        var values = Array.ConvertAll(positions[0], _ => centre);
        for (var axis = 0; axis < _curves.Length; axis++)
        {
            if (_curves[axis].Values.Any(row => Matters(row[column] - Centre[column], column)))
                addAxis(values, axis, column, positions[axis]);
        }

        foreach (var ((a, b), row) in _pairs)
        {
            var product = scale(row[column]) - scale(Swing(a, column).AtHigh) - scale(Swing(b, column).AtHigh) + centre;
            if (Math.Abs(product) <= 1e-11 * Math.Abs(centre))
                continue;
            for (var i = 0; i < values.Length; i++)
                values[i] += product * positions[a][i] * positions[b][i];
        }

        return values;
    }

    private void AddParabola(double[] values, int axis, int column, double[] scores)
    {
        var low = PortableMath.Log(Swing(axis, column).AtLow / Centre[column]);
        var high = PortableMath.Log(Swing(axis, column).AtHigh / Centre[column]);
        for (var i = 0; i < values.Length; i++)
            values[i] += scores[i] * (high - low + scores[i] * (high + low)) / 2;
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
        var rows = _evaluate([.. points.Select(point => _draws.Moving(point.Score, point.Axis))]);
        foreach (var ((axis, score), row) in points.Zip(rows))
            _curves[axis][score] = row;
    }

    // Straight between the points of the curve, and on beyond its first and last.
    private void AddCurve(double[] values, int axis, int column, double[] positions)
    {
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
