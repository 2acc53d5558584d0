using System.Numerics;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// A line's matrices for one metre, from its wires and their places, by the modified Carson's equations. The neutrals
/// and screens of cables are further conductors, which are earthed. See Kersting, Distribution System Modeling and
/// Analysis, chapters 4 and 5.
/// </summary>
internal static class DssCarson
{
    private const double Mu0 = 4e-7 * Math.PI;
    private const double NanofaradsOfVacuum = 8.854e-3;
    private const double EarthOhmMetres = 100;
    private const double TapeOhmMetres = 2.3718e-8;

    // The geometric mean radius of a solid round wire, as a share of its radius.
    private const double SolidWire = 0.7788;

    public static DssLineMatrix Matrix(DssConductor[] conductors, double hertz)
    {
        var cables = conductors.Index().Where(each => IsCable(each.Item.Data));
        Path[] paths =
        [
            .. conductors.Select((each, i) => new Path(i, CoreOhms(each.Data), MeanRadius(each.Data), 0)),
            .. cables.Select(each => Screen(each.Index, each.Item.Data)),
        ];
        var omega = 2 * Math.PI * hertz;
        var earthDepth = 658.5 * Math.Sqrt(EarthOhmMetres / hertz);
        Complex Ohms(int i, int j)
        {
            var (a, b) = (paths[i], paths[j]);
            var distance =
                i == j ? a.MeanRadius
                : a.Around == b.Around ? Math.Max(a.Offset, b.Offset)
                : Distance(conductors[a.Around], conductors[b.Around]);
            var resistance = omega * Mu0 / 8 + (i == j ? a.Ohms : 0);
            return new Complex(resistance, omega * Mu0 / (2 * Math.PI) * Math.Log(earthDepth / distance));
        }

        var ohms = DssLineMatrix.Reduced(
            DssLineMatrix.Filled(paths.Length, Ohms),
            [.. Enumerable.Range(0, conductors.Length)]
        );
        return new DssLineMatrix(ohms, cables.Any() ? OfCables(conductors) : Overhead(conductors));
    }

    private static bool IsCable(DssObject data) => data.Kind != "wiredata";

    private static double Distance(DssConductor a, DssConductor b) => double.Hypot(a.X - b.X, a.Height - b.Height);

    // Where only one of the units of radii and of mean radii is given, it stands for both.
    private static double Size(DssObject data, string property, string unit = "radunits") =>
        (data.Number(property) ?? double.NaN)
        * DssGeometry.Metres(data.Text(unit) ?? data.Text("radunits") ?? data.Text("gmrunits"));

    private static double PerMetre(DssObject data, double? ohms) =>
        (ohms ?? double.NaN) / DssGeometry.Metres(data.Text("runits"));

    private static double CoreOhms(DssObject data) => PerMetre(data, data.Number("rac") ?? data.Number("rdc") * 1.02);

    private static double MeanRadius(DssObject data) =>
        data.Values.ContainsKey("gmrac") ? Size(data, "gmrac", "gmrunits") : Radius(data) * SolidWire;

    private static double Radius(DssObject data) =>
        data.Values.ContainsKey("radius") ? Size(data, "radius")
        : data.Values.ContainsKey("diam") ? Size(data, "diam") / 2
        : Size(data, "gmrac", "gmrunits") / SolidWire;

    private static Path Screen(int around, DssObject cable)
    {
        if (cable.Kind == "tsdata")
        {
            var (diameter, tape) = (Size(cable, "diashield"), Size(cable, "tapelayer"));
            var section = Math.PI * diameter * tape * Math.Sqrt(50 / (100 - (cable.Number("tapelap") ?? 20)));
            return new Path(around, TapeOhmMetres / section, (diameter - tape) / 2, (diameter - tape) / 2);
        }

        var strands = cable.Number("k") ?? 2;
        var circle = (Size(cable, "diacable") - Size(cable, "diastrand")) / 2;
        var ofStrand = cable.Values.ContainsKey("gmrstrand")
            ? Size(cable, "gmrstrand", "gmrunits")
            : Size(cable, "diastrand") / 2 * SolidWire;
        var meanRadius = circle * Math.Pow(ofStrand * strands / circle, 1 / strands);
        return new Path(around, PerMetre(cable, cable.Number("rstrand")) / strands, meanRadius, circle);
    }

    // A cable's field ends at its own screen.
    private static Complex[,] OfCables(DssConductor[] conductors) => DssLineMatrix.Filled(conductors.Length, (i, j) =>
        {
            var cable = conductors[i].Data;
            if (i != j || !IsCable(cable))
                return 0;
            var outer = Size(cable, "diains") / 2;
            var ratio = outer / (outer - Size(cable, "inslayer"));
            return 2 * Math.PI * NanofaradsOfVacuum * (cable.Number("epsr") ?? 2.3) / Math.Log(ratio);
        });

    // The inverse of Maxwell's potential coefficients, which come from the wires' images below the ground.
    private static Complex[,] Overhead(DssConductor[] wires)
    {
        double Potential(int i, int j)
        {
            var image = Distance(wires[i], wires[j] with { Height = -wires[j].Height });
            var direct = i == j ? Radius(wires[i].Data) : Distance(wires[i], wires[j]);
            return Math.Log(image / direct) / (2 * Math.PI * NanofaradsOfVacuum);
        }

        var inverse = MathNet
            .Numerics.LinearAlgebra.CreateMatrix.Dense(wires.Length, wires.Length, Potential)
            .Inverse();
        return DssLineMatrix.Filled(wires.Length, (i, j) => inverse[i, j]);
    }

    /// <summary>A way for current: a wire, or a screen at a distance around one.</summary>
    private readonly record struct Path(int Around, double Ohms, double MeanRadius, double Offset);
}
