using System.Runtime.CompilerServices;

namespace DistRel.Engine.Tallies;

/// <summary>
/// Sums over independent replications, from which means and their covariances follow. A replication of n years gives
/// each lane one total S. Years within it may be correlated in any way, since only whole replications are compared.
/// </summary>
internal sealed class Moments
{
    private const int Header = 4;

    private readonly (int A, int B)[] _pairs;
    private readonly int _stride;

    // First the number of replications and Σn, Σn², Σn⁴; then for each entity ΣS, ΣS² and ΣnS by lane, and ΣSS' by
    // pair.
    private readonly double[] _sums;

    public Moments(int entities, int lanes, (int A, int B)[] pairs)
    {
        Lanes = lanes;
        _pairs = Array.FindAll(pairs, pair => pair.A < lanes && pair.B < lanes);
        _stride = 3 * lanes + _pairs.Length;
        _sums = new double[Header + entities * _stride];
    }

    public int Lanes { get; }
    public double Replications => _sums[0];
    public double Years => _sums[1];

    /// <summary>Satterthwaite's approximation for replications of unequal length.</summary>
    public double DegreesOfFreedom => Math.Max(1, _sums[2] * _sums[2] / _sums[3] - 1);

    /// <param name="totals">One replication's totals, entity by entity.</param>
    public void Record(double years, ReadOnlySpan<double> totals)
    {
        Count(years);
        Add(years, firstEntity: 0, totals);
    }

    /// <summary>Counts a replication whose totals come by <see cref="Add(double, int, ReadOnlySpan{double})"/>.</summary>
    public void Count(double years)
    {
        _sums[0]++;
        _sums[1] += years;
        _sums[2] += years * years;
        _sums[3] += years * years * years * years;
    }

    /// <param name="totals">One replication's totals, for some entities from the first on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double years, int firstEntity, ReadOnlySpan<double> totals)
    {
        var lanes = Lanes;
        for (
            var sums = _sums.AsSpan(Header + firstEntity * _stride);
            !totals.IsEmpty;
            sums = sums[_stride..], totals = totals[lanes..]
        )
        {
            for (var lane = 0; lane < lanes; lane++)
            {
                var total = totals[lane];
                sums[lane] += total;
                sums[lanes + lane] += total * total;
                sums[2 * lanes + lane] += years * total;
            }

            for (var pair = 0; pair < _pairs.Length; pair++)
                sums[3 * lanes + pair] += totals[_pairs[pair].A] * totals[_pairs[pair].B];
        }
    }

    /// <summary>The mean of a lane for each year; zero for a lane that the study does not use.</summary>
    public double Mean(int entity, int lane) =>
        lane < Lanes && Years > 0 ? _sums[Header + entity * _stride + lane] / Years : 0;

    /// <summary>The covariance of two means: Σ(S − n·mean)(S' − n·mean') / (N² − Σn²), with N all the years.</summary>
    public double Covariance(int entity, int a, int b)
    {
        if (a >= Lanes || b >= Lanes)
            return 0;
        var sums = _sums.AsSpan(Header + entity * _stride, _stride);
        var products = a == b ? sums[Lanes + a] : sums[(3 * Lanes)..][Array.IndexOf(_pairs, (a, b))];
        var meanA = Mean(entity, a);
        var meanB = Mean(entity, b);
        return (products - meanA * sums[2 * Lanes + b] - meanB * sums[2 * Lanes + a] + meanA * meanB * _sums[2])
            / (Years * Years - _sums[2]);
    }

    public void Clear() => Array.Clear(_sums);

    public void Write(TallyWriter writer) => writer.Write(_sums);

    public void Add(ref TallyReader reader) => reader.AddTo(_sums);
}
