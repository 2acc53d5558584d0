using System.Collections.Concurrent;
using DistRel.Engine.Model;

namespace DistRel.Engine.Uncertainty;

/// <summary>The indices of the base case or of one scenario, at any draw of the uncertain inputs.</summary>
/// <param name="indicesAt">
/// The row of indices for a value of each input, or for null at the study's own values.
/// </param>
internal sealed class CaseModel(InputDraws draws, Func<double[]?, double[]> indicesAt)
{
    private readonly ConcurrentDictionary<int, double[][]> _evaluated = new();

    /// <summary>The indices at the study's own values.</summary>
    public double[] Own => field ??= indicesAt(null);

    public ResponseSurface Surface => field ??= new ResponseSurface(draws, Evaluate);

    /// <summary>Gives for a column its value at each of so many draws, all of which are evaluated.</summary>
    public Func<int, double[]> Evaluated(int count)
    {
        var rows = _evaluated.GetOrAdd(count, _ => Evaluate(draws.Scores(count)));
        return column => Array.ConvertAll(rows, row => row[column]);
    }

    private double[][] Evaluate(double[][] scores)
    {
        var rows = new double[scores.Length][];
        try
        {
            Parallel.For(0, rows.Length, draw => rows[draw] = RowAt(scores[draw]));
        }
        catch (AggregateException failed) when (failed.InnerException is StudyException bad)
        {
            throw new StudyException(bad.Problems);
        }

        return rows;
    }

    // A far tail may hold what no study can have, such as a load above its line's capacity. The range's end stands in.
    private double[] RowAt(double[] scores)
    {
        const double End = UncertainInput.EndScore;
        try
        {
            return indicesAt(draws.ValuesAt(scores));
        }
        catch (StudyException) when (Array.Exists(scores, score => Math.Abs(score) > End))
        {
            return indicesAt(draws.ValuesAt(Array.ConvertAll(scores, score => Math.Clamp(score, -End, End))));
        }
    }
}
