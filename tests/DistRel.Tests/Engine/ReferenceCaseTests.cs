using System.Globalization;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>
/// Cases/expected.csv holds published values, and values from a separate, plain implementation of the failure rules,
/// each with its relative tolerance.
/// </summary>
public class ReferenceCaseTests
{
    // The simulation sees overlapping outages, which first-order sums leave out.
    private const double Overlap = 0.01;

    private static readonly ILookup<string, (string Path, double Value, double Tolerance)> Expected = File.ReadLines(
            Repository.PathOf("tests", "DistRel.Tests", "Cases", "expected.csv")
        )
        .Skip(1)
        .Select(line => line.Split(','))
        .ToLookup(
            row => row[0],
            row =>
                (
                    row[1],
                    double.Parse(row[2], CultureInfo.InvariantCulture),
                    double.Parse(row[3], CultureInfo.InvariantCulture)
                )
        );

    public static TheoryData<string> Cases => [.. Expected.Select(rows => rows.Key)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_analytic_method_gives_the_reference_values(string name)
    {
        var result = Studies.Case(name).Analyze();
        foreach (var (path, value, tolerance) in Expected[name])
            Expect.Close(value, result.At(path).Mean, tolerance, path);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_simulation_gives_the_reference_values(string name)
    {
        var result = Studies
            .Case(name)
            .Simulate(name.StartsWith("meshed", StringComparison.Ordinal) ? 100_000 : 500_000);
        foreach (var (path, value, tolerance) in Expected[name])
            Expect.Near(value, result.At(path), tolerance + Overlap, path);
    }
}
