using CsCheck;

namespace DistRel.Tests.Support;

internal static class Generators
{
    /// <summary>The same samples on every run. The library's own seed fixes only the first of them.</summary>
    public static List<T> Seeded<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, 20_26);
        return [.. Enumerable.Range(0, count).Select(i => generator.Generate(random, null, out _))];
    }
}
