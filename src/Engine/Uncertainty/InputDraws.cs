using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using MathNet.Numerics.Distributions;

namespace DistRel.Engine.Uncertainty;

/// <summary>
/// Draws of a study's uncertain inputs. A draw has a standard normal score for each axis, which is an input by itself or
/// a group of them. The draws are the same in every run and on every machine.
/// </summary>
internal sealed class InputDraws
{
    private const ulong Seed = 1366;

    private readonly IReadOnlyList<UncertainInput> _inputs;
    private readonly int[] _axisOf;

    public InputDraws(IReadOnlyList<UncertainInput> inputs)
    {
        _inputs = inputs;
        _axisOf = new int[inputs.Count];
        var axes = inputs.Index().GroupBy(input => (input.Item.Group, input.Item.Group is null ? input.Index : 0));
        Axes = [.. axes.Select(axis => axis.Select(input => input.Item).ToArray())];
        foreach (var (axis, members) in axes.Index())
        {
            foreach (var (index, _) in members)
                _axisOf[index] = axis;
        }
    }

    public UncertainInput[][] Axes { get; }

    /// <summary>
    /// A Latin hypercube (McKay, Beckman and Conover, 1979): each axis takes the middle of every one of so many equally
    /// likely strata once.
    /// </summary>
    public double[][] Scores(int count)
    {
        // The last bits of the inverse differ between processors.
        double[] strata = [.. Enumerable.Range(0, count).Select(i => Normal.InvCDF(0, 1, (i + 0.5) / count))];
        strata = Array.ConvertAll(strata, score => Math.Round(score, 6));
        var draws = Array.ConvertAll(strata, _ => new double[Axes.Length]);
        for (var axis = 0; axis < Axes.Length; axis++)
        {
            var random = new RandomStream(RandomStream.Derive(Seed, axis));
            for (var left = count; left > 0; left--)
            {
                var taken = (int)(random.Uniform() * left);
                draws[left - 1][axis] = strata[taken];
                (strata[taken], strata[left - 1]) = (strata[left - 1], strata[taken]);
            }
        }

        return draws;
    }

    /// <summary>The value of each input, in the study's order.</summary>
    public double[] ValuesAt(double[] scores) =>
        [.. _inputs.Select((input, index) => input.At(scores[_axisOf[index]]))];

    /// <summary>The draw in which these axes have the score, and all others their medians.</summary>
    public double[] Moving(double score, params ReadOnlySpan<int> axes)
    {
        var scores = new double[Axes.Length];
        foreach (var axis in axes)
            scores[axis] = score;
        return scores;
    }
}
