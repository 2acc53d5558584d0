using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Tests.Support;

internal static class Expect
{
    public static void Close(double expected, double actual, double relative = 1e-9, string what = null) =>
        Assert.True(
            Math.Abs(actual - expected) <= relative * Math.Abs(expected) + 1e-15,
            $"{what}: {actual}, expected {expected} within {relative}"
        );

    /// <summary>
    /// Within four standard errors, which must be small enough to tell, and a share for what the expected value leaves
    /// out.
    /// </summary>
    public static void Near(double expected, Estimate actual, double relative = 0, string what = null)
    {
        Assert.True(
            actual.StdError <= 0.05 * expected,
            $"{what}: a standard error of {actual.StdError} cannot test {expected}"
        );
        Assert.True(
            Math.Abs(actual.Mean - expected) <= 4 * actual.StdError + (relative + 1e-8) * expected,
            $"{what}: {actual.Mean} ± {actual.StdError}, expected {expected}"
        );
    }

    /// <summary>
    /// Values worked out by hand, by both methods. The analytic method must give them within
    /// <paramref name="relative"/>; the simulation may differ by 0.3% more, since elements cannot fail while they are
    /// down and outages overlap.
    /// </summary>
    public static void BothMethods(
        Study study,
        double relative,
        long years,
        params (string Path, double Value)[] expected
    )
    {
        var analytic = study.Analyze();
        var simulated = study.Simulate(years);
        foreach (var (path, value) in expected)
        {
            Close(value, analytic.At(path).Mean, relative, $"analytic {path}");
            if (value > 0)
                Near(value, simulated.At(path), relative + 0.003, $"simulated {path}");
            else
                Assert.True(
                    simulated.At(path).Mean < 0.005,
                    $"simulated {path}: {simulated.At(path).Mean}, expected only what overlaps add"
                );
        }
    }

    public static void BothMethods(Study study, params (string Path, double Value)[] expected) =>
        BothMethods(study, 1e-9, 200_000, expected);
}
