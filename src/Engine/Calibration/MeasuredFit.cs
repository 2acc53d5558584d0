using MathNet.Numerics.LinearAlgebra;

namespace DistRel.Engine.Calibration;

/// <summary>The mean of what was measured on one feeder, or on all of them together.</summary>
/// <param name="Feeder">Null for the system.</param>
/// <param name="Feeders">Those that it covers.</param>
internal sealed record Measurement(string? Feeder, string[] Feeders, IndexPair Mean, int Years);

/// <summary>
/// Fits rates and times to measured SAIFI and SAIDI, by Gauss-Newton steps on their logarithms. Each feeder may have a
/// factor on its rates and one on its times. Several years are weighed against the chance of single years. One figure for
/// each feeder is matched, with the least change that does so, and only the ranges allow for chance.
/// </summary>
internal sealed class MeasuredFit
{
    private const int MostRounds = 40;
    private const int RoundsThatChooseSpreads = 8;
    private const double Nudge = 0.02;
    private const double LongestStep = 0.7;
    private const double MatchedVariance = 1e-6;
    private const double SpreadWhenMatching = 0.5;

    // Feeders are taken to differ only if chance would give so large a rise of the log-likelihood once in twenty.
    private const double LeastGain = 1.35;

    private static readonly double[] Spreads = [0, 0.1, 0.15, 0.22, 0.33, 0.5, 0.75];

    private readonly IFittable _study;
    private readonly FailureCourses _courses;
    private readonly Measurement[] _measured;
    private readonly Parameter[] _parameters;
    private readonly double[] _priors;
    private readonly bool _isMatching;
    private readonly bool _hasFeeders;
    private Vector<double> _common;
    private Vector<double>[] _own;
    private (double Rates, double Times) _ownSpreads;
    private Matrix<double>[] _slopes = [];

    private MeasuredFit(IFittable study, FailureCourses courses, Measurement[] measured, Parameter[] parameters)
    {
        _study = study;
        _courses = courses;
        _measured = measured;
        _parameters = parameters;
        _priors = Array.ConvertAll(parameters, study.SpreadOf);
        _isMatching = measured.All(each => each.Years == 1);
        _hasFeeders = measured.Length > 1;
        _common = Vector<double>.Build.Dense(parameters.Length);
        _own = Array.ConvertAll(measured, _ => Vector<double>.Build.Dense(2));
        _ownSpreads = _hasFeeders && _isMatching ? (SpreadWhenMatching, SpreadWhenMatching) : (0, 0);
    }

    /// <param name="parameters">Those that all feeders share.</param>
    public static Fit Of(IFittable study, FailureCourses courses, Measurement[] measured, Parameter[] parameters)
    {
        var fit = new MeasuredFit(study, courses, measured, parameters);
        var moved = 1.0;
        for (var round = 0; round < MostRounds && moved > 1e-3; round++)
            moved = fit.Step(needsSlopes: moved > 0.1, choosesSpreads: round < RoundsThatChooseSpreads);
        return fit.WithRanges();
    }

    private FeederIndices IndicesAt(Vector<double> common, Vector<double>[] own) =>
        new(_study.With(FitAt(common, own)), _study);

    private Fit FitAt(Vector<double> common, Vector<double>[] own)
    {
        var values = _parameters.Select((parameter, i) => new FittedValue(parameter, Math.Exp(common[i]), 0));
        return new Fit(
            [.. values, .. OwnValues(own, (_, _) => 0).Where(value => value.Factor != 1)],
            _courses.FeederOf
        );
    }

    private IEnumerable<FittedValue> OwnValues(Vector<double>[] own, Func<int, int, double> variance) =>
        from feeder in Enumerable.Range(0, _hasFeeders ? own.Length : 0)
        from which in Enumerable.Range(0, 2)
        let parameter = new Parameter(which == 0 ? Quantity.Rate : Quantity.Repair, null, _measured[feeder].Feeder)
        select new FittedValue(
            parameter,
            Math.Exp(own[feeder][which]),
            Math.Sqrt(Math.Max(0, variance(feeder, which)))
        );

    // Returns how far it moved.
    private double Step(bool needsSlopes, bool choosesSpreads)
    {
        var now = IndicesAt(_common, _own);
        if (needsSlopes)
            _slopes = SlopesAt(now);
        var equations = EquationsAt(now, _isMatching);
        if (choosesSpreads && _hasFeeders && !_isMatching)
            _ownSpreads = Spreads
                .SelectMany(_ => Spreads, (rates, times) => (rates, times))
                .MaxBy(each => Merit(equations, each));
        var solved = new FeederRegression(equations, _priors, _ownSpreads);
        var commonStep = solved.Common - _common;
        var ownSteps = _own.Select((own, feeder) => solved.Own(feeder) - own).ToArray();
        var longest = ownSteps.Append(commonStep).Max(step => step.AbsoluteMaximum());
        var share = Math.Min(1, LongestStep / longest);
        _common += commonStep * share;
        _own = [.. _own.Zip(ownSteps, (own, step) => own + step * share)];
        return longest;
    }

    private double Merit(FeederEquations[] equations, (double Rates, double Times) spreads) =>
        new FeederRegression(equations, _priors, spreads).LogLikelihood
        - LeastGain * (Math.Sign(spreads.Rates) + Math.Sign(spreads.Times));

    // For each measurement, how the logarithms of its two indices follow each common value, and then its own two.
    private Matrix<double>[] SlopesAt(FeederIndices now)
    {
        static Vector<double> Nudged(Vector<double> values, int at) =>
            values.MapIndexed((i, value) => value + (i == at ? Nudge : 0), Zeros.Include);
        var nudged = Enumerable
            .Range(0, _parameters.Length + 2)
            .AsParallel()
            .AsOrdered()
            .Select(at =>
                IndicesAt(Nudged(_common, at), Array.ConvertAll(_own, own => Nudged(own, at - _parameters.Length)))
            )
            .ToList();
        double Slope(Measurement of, int index, int at) =>
            now.Of(of.Feeders)[index] is > 0 and var value
                ? Math.Clamp((nudged[at].Of(of.Feeders)[index] / value - 1) / (Math.Exp(Nudge) - 1), 0, 3)
                : 0;
        return Array.ConvertAll(_measured, each =>
            Matrix<double>.Build.Dense(2, nudged.Count, (index, at) => Slope(each, index, at))
        );
    }

    private FeederEquations[] EquationsAt(FeederIndices now, bool isMatching)
    {
        var noises = now.YearlyNoise(Array.ConvertAll(_measured, each => each.Feeders));
        FeederEquations EquationsOf(Measurement measured, int feeder)
        {
            var model = now.Of(measured.Feeders);
            var ratios = Vector<double>.Build.Dense(2, index => measured.Mean[index] / model[index]);
            // Outages that need several failures interrupt all of a feeder, for a time that varies about as much as it lasts.
            var yearly = noises[feeder] is { } known
                ? Matrix<double>.Build.DenseOfArray(known)
                : Matrix<double>.Build.DenseOfRowArrays([1, 1], [1, 2]) / Math.Max(model.Saifi, 1e-6);
            var isMatched = isMatching && !ratios.Exists(ratio => ratio == 0);
            var noise =
                yearly * (isMatched ? 0 : 1.0 / measured.Years)
                + Matrix<double>.Build.DenseOfDiagonalVector(
                    ratios.Map(ratio => double.IsFinite(ratio) ? MatchedVariance : 1e9, Zeros.Include)
                );
            var misses = ratios.Map(
                ratio =>
                    !double.IsFinite(ratio) ? 0
                    : isMatched ? Math.Log(ratio)
                    : ratio - 1,
                Zeros.Include
            );
            var common = _slopes[feeder].SubMatrix(0, 2, 0, _parameters.Length);
            var own = _slopes[feeder].SubMatrix(0, 2, _parameters.Length, 2);
            return new FeederEquations(misses + common * _common + own * _own[feeder], common, own, noise);
        }

        return [.. _measured.Select(EquationsOf)];
    }

    // A common value stands for the mean of the feeders, so their differences do not add to its range.
    private Fit WithRanges()
    {
        var equations = EquationsAt(IndicesAt(_common, _own), isMatching: false);
        var pooled = new FeederRegression(equations, _priors, (0, 0)).CommonCovariance;
        var apart = new FeederRegression(equations, _priors, _ownSpreads);
        var common = _parameters
            .Select((parameter, i) => _study.Posterior(parameter, _common[i], pooled[i, i]))
            .Where((_, i) => _slopes.Any(slopes => slopes.Column(i).AbsoluteMaximum() > 1e-9));
        var own = OwnValues(_own, (feeder, which) => apart.OwnVariances(feeder)[which])
            .Where(value => value.Spread > 0);
        return new Fit([.. common, .. own], _courses.FeederOf);
    }
}
