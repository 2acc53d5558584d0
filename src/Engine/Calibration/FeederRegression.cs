using MathNet.Numerics.LinearAlgebra;

namespace DistRel.Engine.Calibration;

/// <summary>One feeder's two measurements: Values = Common·β + Own·w + noise.</summary>
/// <param name="Noise">Its covariance.</param>
internal sealed record FeederEquations(
    Vector<double> Values,
    Matrix<double> Common,
    Matrix<double> Own,
    Matrix<double> Noise
);

/// <summary>
/// The posterior of a linear model with values β that all feeders share, and two values w of each one's own. All have
/// normal priors about zero. Each w is integrated out first, so the work grows only as the number of feeders.
/// </summary>
internal sealed class FeederRegression
{
    private readonly IReadOnlyList<FeederEquations> _feeders;
    private readonly Matrix<double> _ownPrior;
    private readonly Matrix<double>[] _weights;

    /// <param name="commonSpreads">The priors' standard deviations, as are <paramref name="ownSpreads"/>.</param>
    public FeederRegression(IReadOnlyList<FeederEquations> feeders, double[] commonSpreads, (double, double) ownSpreads)
    {
        _feeders = feeders;
        _ownPrior = Matrix<double>.Build.DenseOfDiagonalArray([ownSpreads.Item1, ownSpreads.Item2]).PointwisePower(2);
        _weights = [.. feeders.Select(each => (each.Own * _ownPrior * each.Own.Transpose() + each.Noise).Inverse())];
        var precision = Matrix<double>.Build.DenseOfDiagonalArray(
            Array.ConvertAll(commonSpreads, spread => 1 / (spread * spread))
        );
        var pull = Vector<double>.Build.Dense(commonSpreads.Length);
        var misfit = 0.0;
        foreach (var (feeder, weight) in feeders.Zip(_weights))
        {
            precision += feeder.Common.Transpose() * weight * feeder.Common;
            pull += feeder.Common.Transpose() * weight * feeder.Values;
            misfit += feeder.Values * (weight * feeder.Values) - Math.Log(weight.Determinant());
        }

        CommonCovariance = precision.Inverse();
        Common = CommonCovariance * pull;
        LogLikelihood = -(misfit - pull * Common + Math.Log(precision.Determinant())) / 2;
    }

    public Vector<double> Common { get; }
    public Matrix<double> CommonCovariance { get; }

    /// <summary>The marginal one, but for a term that does not depend on the feeders' own prior.</summary>
    public double LogLikelihood { get; }

    public Vector<double> Own(int feeder) =>
        Gain(feeder) * (_feeders[feeder].Values - _feeders[feeder].Common * Common);

    /// <summary>Given the common values.</summary>
    public Vector<double> OwnVariances(int feeder) =>
        (_ownPrior - Gain(feeder) * _feeders[feeder].Own * _ownPrior).Diagonal();

    private Matrix<double> Gain(int feeder) => _ownPrior * _feeders[feeder].Own.Transpose() * _weights[feeder];
}
