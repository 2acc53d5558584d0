using System.Numerics;
using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Capacitors and reactors, whether they stand on one bus or between two.</summary>
internal static class DssShunts
{
    private const int MostSteps = 1000;

    /// <summary>Those in service that stand on one bus.</summary>
    public static IEnumerable<DssObject> In(DssCircuit circuit) =>
        circuit
            .Of("capacitor", "reactor")
            .Where(unit =>
                unit.IsEnabled && !unit.IsOpen(1) && DssBranch.Terminals(unit).All(n => unit.Bus(n) == unit.Bus(1))
            );

    /// <summary>What it gives at its bus's nominal voltage. One that earths a neutral gives nothing.</summary>
    public static double Kvar(DssObject unit, DssPhases phases, DssVoltages voltages, double hertz)
    {
        if (phases.Of(unit, 1) == Phases.None)
            return 0;
        var ohms = Ohms(unit, hertz);
        var isBetweenPhases = unit.Phases == 1 ? DssPhases.PhaseNodes(unit, 1).Length > 1 : IsDelta(unit);
        var kv = voltages.ToNeutralKv(unit.Bus(1)) * (isBetweenPhases ? Math.Sqrt(3) : 1);
        return Complex.IsFinite(ohms) ? unit.Phases * 1000 * kv * kv * (1 / ohms).Imaginary : 0;
    }

    /// <summary>The impedance of each of its phases; not finite for a capacitor with no step that is on.</summary>
    public static Complex Ohms(DssObject unit, double hertz)
    {
        var omega = 2 * Math.PI * hertz;
        var kv = (unit.Number("kv") ?? 12.47) / (unit.Phases == 1 || IsDelta(unit) ? 1 : Math.Sqrt(3));
        double OhmsOf(double kvar) => kv * kv * 1000 * unit.Phases / kvar;
        if (unit.Kind == "capacitor")
        {
            var isByFarads = unit.Values.ContainsKey("cuf") && !unit.Values.ContainsKey("kvar");
            return new Complex(0, isByFarads ? -1e6 / (omega * StepsOn(unit, "cuf")) : -OhmsOf(StepsOn(unit, "kvar")));
        }

        if (DssNumbers.ReadEach(unit.Text("z1") ?? unit.Text("z") ?? "") is [var r, var x])
            return new Complex(r, x);
        double? FromMatrix(string property) =>
            unit.Values.TryGetValue(property, out var matrix) && DssLineConstants.Read(matrix, unit.Phases) is { } at
                ? at(0, 0) - (unit.Phases > 1 ? at(1, 0) : 0)
                : null;
        return new Complex(
            unit.Number("r") ?? FromMatrix("rmatrix") ?? 0,
            unit.Number("x")
                ?? FromMatrix("xmatrix")
                ?? unit.Number("lmh") * omega / 1000
                ?? OhmsOf(unit.Number("kvar") ?? 100)
        );
    }

    private static bool IsDelta(DssObject unit) => unit.Text("conn") is ['d', ..] or "ll";

    // One value is shared between the steps if their number comes after it, and is otherwise that of each.
    private static double StepsOn(DssObject bank, string property)
    {
        var sizes = DssNumbers.ReadEach(bank.Text(property) ?? "1200") ?? [bank.Number(property)!.Value];
        var states = DssNumbers.ReadEach(bank.Text("states") ?? "") ?? [];
        var steps = (int)Math.Clamp(bank.Number("numsteps") ?? 1, 1, MostSteps);
        var isOfEach = bank.Values.Keys.LastOrDefault(key => key == property || key == "numsteps") == property;
        if (sizes is [var only])
            sizes = [.. Enumerable.Repeat(isOfEach ? only : only / steps, steps)];
        return sizes.Where((_, i) => i >= states.Length || states[i] != 0).Sum();
    }
}
