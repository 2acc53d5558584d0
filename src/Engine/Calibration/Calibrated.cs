using DistRel.Engine.Model;

namespace DistRel.Engine.Calibration;

/// <summary>The indices of a feeder by the study as it was, by the fitted one, and as measured.</summary>
/// <param name="Feeder">Null for all the feeders that the records cover.</param>
internal sealed record Comparison(string? Feeder, IndexPair Before, IndexPair After, IndexPair Measured);

/// <summary>How well the last year is foretold by the study as it was, and by a fit that has not seen that year.</summary>
/// <param name="Comparisons">The feeders, and last the whole.</param>
internal sealed record HeldOutYear(int Year, IReadOnlyList<Comparison> Comparisons)
{
    /// <summary>The mean absolute error over the feeders, or that of the whole where there are none.</summary>
    public IndexPair Error(Func<Comparison, IndexPair> foretold)
    {
        var rows = Comparisons.Count > 1 ? Comparisons.SkipLast(1) : Comparisons;
        double Mean(int index) =>
            rows.Select(row => Math.Abs(foretold(row)[index] - row.Measured[index]))
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average();
        return new IndexPair(Mean(0), Mean(1));
    }
}

/// <summary>A fit, with all that a reader needs to judge it.</summary>
/// <param name="Basis">What it was fitted to, in a few words.</param>
/// <param name="Comparisons">The feeders, and last the whole.</param>
/// <param name="Years">What the new study keeps as 'measured'.</param>
internal sealed record Calibrated(
    Fit Fit,
    string Basis,
    IReadOnlyList<Comparison> Comparisons,
    IReadOnlyList<MeasuredYear> Years
)
{
    public HeldOutYear? HeldOut { get; init; }
    public IReadOnlyList<string> Notes { get; init; } = [];
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
