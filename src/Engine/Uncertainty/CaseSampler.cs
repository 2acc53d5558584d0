namespace DistRel.Engine.Uncertainty;

/// <summary>A case's indices at each draw, and the base case's at the same draws. Each takes a column.</summary>
internal sealed record CaseSample(
    CaseModel Case,
    Func<int, double[]> Values,
    CaseModel Base,
    Func<int, double[]> OfBase
);

/// <summary>
/// Samples the indices of a study's cases. A <see cref="ResponseSurface"/> serves where it agrees with some draws that it
/// was not built from. Where it does not, fewer draws are each evaluated.
/// </summary>
internal sealed class CaseSampler
{
    private const int SurfaceDraws = 4000;
    private const int CheckedDraws = 10;
    private const int EvaluatedDraws = 600;
    private const int SimulatedDraws = 200;

    // The surface's error, as a share of the standard deviation that the inputs cause.
    private const double MostError = 0.1;

    private readonly IndexColumns _columns;
    private readonly CaseModel _base;
    private readonly int _evaluatedDraws;
    private readonly double[][] _many;
    private readonly double[][] _checked;
    private readonly Func<int, double[]>? _baseOnSurface;
    private readonly bool _inLogarithms;

    /// <param name="isSimulated">A simulation's noise would add up in a surface, so none is tried.</param>
    public CaseSampler(InputDraws draws, IndexColumns columns, CaseModel baseCase, bool isSimulated)
    {
        _columns = columns;
        _base = baseCase;
        _evaluatedDraws = isSimulated ? SimulatedDraws : EvaluatedDraws;
        _many = draws.Scores(SurfaceDraws);
        _checked = draws.Scores(CheckedDraws);
        if (isSimulated)
            return;
        _baseOnSurface = TrySurface(isThorough: false);
        for (var attempt = 0; attempt < 3 && _baseOnSurface is null; attempt++)
        {
            _inLogarithms = !_inLogarithms;
            _baseOnSurface = TrySurface(isThorough: attempt > 0);
        }
    }

    public CaseSample OfBase()
    {
        var values = _baseOnSurface ?? _base.Evaluated(_evaluatedDraws);
        return new CaseSample(_base, values, _base, values);
    }

    public CaseSample Of(CaseModel scenario)
    {
        if (_baseOnSurface is not null)
        {
            scenario.Surface.Complete(_base.Surface.Pairs, _columns);
            var values = scenario.Surface.At(_many, _inLogarithms);
            var errors = ErrorsOf(scenario);
            var ofSystem = Array.FindAll(_columns.Main, column => _columns.FeederOf(column) is null);
            if (
                IsClose(errors, values, ofSystem)
                && IsClose(Less(errors, ErrorsOf(_base)), Less(values, _baseOnSurface), ofSystem)
            )
                return new CaseSample(scenario, values, _base, _baseOnSurface);
        }

        return new CaseSample(scenario, scenario.Evaluated(_evaluatedDraws), _base, _base.Evaluated(_evaluatedDraws));
    }

    public static Func<int, double[]> Less(Func<int, double[]> a, Func<int, double[]> b) =>
        column => [.. a(column).Zip(b(column), (x, y) => x - y)];

    private Func<int, double[]>? TrySurface(bool isThorough)
    {
        var pairs = _base.Surface.LikelyPairs(_columns, isThorough, acrossFeeders: isThorough && _inLogarithms);
        if (pairs.Length > EvaluatedDraws)
            return null;
        _base.Surface.Complete(pairs, _columns);
        var values = _base.Surface.At(_many, _inLogarithms);
        return IsClose(ErrorsOf(_base), values, _columns.Main) ? values : null;
    }

    private Func<int, double[]> ErrorsOf(CaseModel model) =>
        Less(model.Surface.At(_checked, _inLogarithms), model.Evaluated(CheckedDraws));

    private bool IsClose(Func<int, double[]> errors, Func<int, double[]> values, int[] columns) =>
        Array.TrueForAll(columns, column =>
        {
            var all = values(column);
            var mean = all.Average();
            var deviation = Math.Sqrt(all.Average(value => (value - mean) * (value - mean)));
            var error = Math.Sqrt(errors(column).Average(each => each * each));
            return error <= MostError * deviation + 1e-9 * _base.Surface.Centre[column];
        });
}
