using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// What a line or a line code says of its conductors. Whichever of a code, sequence values, matrices or a geometry
/// comes last holds, so each property makes a new state. The defaults are OpenDSS's.
/// </summary>
internal sealed record DssLineConstants
{
    private const double KmInKft = 0.3048;
    private static readonly Complex UsualZ1 = new(0.058, 0.1206);

    /// <summary>The property, 'geometry' or 'spacing', that places its conductors; null where its values are given.</summary>
    public string? Layout { get; init; }

    /// <summary>Null where the script gives none.</summary>
    public double? Amps { get; init; }

    /// <summary>The line code's unit of length, while the values are the code's.</summary>
    public double? CodeUnitKm { get; init; }

    /// <summary>The frequency at which the reactances hold, where it is stated.</summary>
    public double? Hertz { get; init; }

    public bool IsDefault => this with { Amps = null } == new DssLineConstants();

    private Complex Z1 { get; init; } = UsualZ1;
    private Complex Z0 { get; init; } = new(0.1784, 0.4047);
    private double? C1 { get; init; }
    private double? C0 { get; init; }
    private DssValue? Resistances { get; init; }
    private DssValue? Reactances { get; init; }
    private DssValue? Capacitances { get; init; }

    /// <summary>The state after the owner was given the property.</summary>
    public DssLineConstants After(string property, DssObject owner, double hertz)
    {
        double Number() => owner.Number(property)!.Value;
        double Nanofarads() => property[0] == 'c' ? Number() : Number() * 1000 / (2 * Math.PI * (Hertz ?? hertz));
        DssLineConstants Own() => this with { Layout = null, CodeUnitKm = null };
        DssLineConstants Sequences() => Own() with { Resistances = null, Reactances = null, Capacitances = null };
        return property switch
        {
            "r1" => Sequences() with { Z1 = new Complex(Number(), Z1.Imaginary) },
            "x1" => Sequences() with { Z1 = new Complex(Z1.Real, Number()) },
            "r0" => Sequences() with { Z0 = new Complex(Number(), Z0.Imaginary) },
            "x0" => Sequences() with { Z0 = new Complex(Z0.Real, Number()) },
            "c1" or "b1" => Sequences() with { C1 = Nanofarads() },
            "c0" or "b0" => Sequences() with { C0 = Nanofarads() },
            "rmatrix" => Own() with { Resistances = owner.Values[property] },
            "xmatrix" => Own() with { Reactances = owner.Values[property] },
            "cmatrix" => Own() with { Capacitances = owner.Values[property] },
            "switch" when DssSyntax.IsYes(owner.Text(property)) => Sequences() with
            {
                Z1 = new Complex(1, 1),
                Z0 = new Complex(1, 1),
                C1 = 1.1,
                C0 = 1,
            },
            "geometry" or "spacing" => this with { Layout = property, Amps = null },
            "normamps" => this with { Amps = Number() },
            "basefreq" => this with { Hertz = Number() },
            _ => this,
        };
    }

    /// <summary>The state in which a line takes it over from this code.</summary>
    public DssLineConstants FromCode(DssObject code) =>
        this with
        {
            CodeUnitKm = Units.Kilometres(code.Text("units") ?? ""),
            C1 = C1 ?? 3.4,
            C0 = C0 ?? 1.6,
        };

    /// <summary>For one unit of length; null where a matrix cannot be read.</summary>
    /// <param name="unitKm">The line's unit. Beside sequence values, the default capacitance is for each kft.</param>
    public DssLineMatrix? Matrix(int order, double? unitKm, double hertz)
    {
        var kft = (Z1 == UsualZ1 ? KmInKft : unitKm ?? KmInKft) / KmInKft;
        var z = DssLineMatrix.OfSequences(order, Z1, Z0);
        var c = DssLineMatrix.OfSequences(order, C1 ?? 3.4 * kft, C0 ?? 1.6 * kft);
        var r = Resistances is { } resistances ? Read(resistances, order) : (i, j) => z[i, j].Real;
        var x = Reactances is { } reactances ? Read(reactances, order) : (i, j) => z[i, j].Imaginary;
        var nanofarads = Capacitances is { } capacitances
            ? Read(capacitances, order, mayBeShort: true)
            : (i, j) => c[i, j].Real;
        if (r is null || x is null || nanofarads is null)
            return null;
        return new DssLineMatrix(
            DssLineMatrix.Filled(order, (i, j) => new Complex(r(i, j), x(i, j) * hertz / (Hertz ?? hertz))),
            DssLineMatrix.Filled(order, (i, j) => nanofarads(i, j))
        );
    }

    /// <summary>A symmetric matrix, whole or as its lower triangle, with or without a bar after each row.</summary>
    /// <param name="mayBeShort">Whether its last rows may be left out, as a neutral's often is, and are then zero.</param>
    public static Func<int, int, double>? Read(DssValue matrix, int order, bool mayBeShort = false)
    {
        var rows = Array.ConvertAll(matrix.Text.Split('|'), DssNumbers.ReadEach);
        if (rows is [{ } all] && order > 1)
        {
            var isWhole = all.Length == order * order;
            rows =
            [
                .. Enumerable.Range(0, order).Select(i => all.Skip(isWhole ? i * order : i * (i + 1) / 2).ToArray()),
            ];
        }

        var isComplete = Enumerable.Range(0, order).All(i => i < rows.Length ? rows[i]?.Length > i : mayBeShort);
        double At(int i, int j) => Math.Max(i, j) < rows.Length ? rows[Math.Max(i, j)]![Math.Min(i, j)] : 0;
        return isComplete ? At : null;
    }
}

internal sealed class DssLineCode(string name, Place place, DssCircuit circuit) : DssObject("linecode", name, place)
{
    public DssLineConstants Constants { get; private set; } = new();

    public override void Set(string property, DssValue value)
    {
        base.Set(property, value);
        Constants = Constants.After(property, this, circuit.Options.Hertz);
    }

    public override void CopyStateFrom(DssObject other) => Constants = ((DssLineCode)other).Constants;
}
