using System.Numerics;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.Pandapower;

/// <summary>The branches of a pandapower network as its power flow models them.</summary>
/// <param name="hertz">The network's frequency.</param>
internal sealed class PandapowerImpedances(Draft draft, double hertz)
{
    // The ratio of resistance to reactance that pandapower gives a switch's z_ohm.
    private const double SwitchRToX = 2;

    private static readonly string[] Sides = ["hv", "mv", "lv"];

    public static Conductors OfSwitch(FrameRow row)
    {
        var x = (row.Number("z_ohm") ?? 0) / double.Hypot(1, SwitchRToX);
        return new Conductors(x * SwitchRToX, x) { RatingAmps = row.Number("in_ka") * 1000 };
    }

    /// <summary>A row of the table 'impedance', which is in per unit of its own sn_mva.</summary>
    public static Windings OfImpedance(FrameRow row)
    {
        var mva = row.Number("sn_mva") ?? 1;
        return new Windings(1, (row.Number("rft_pu") ?? 0) / mva, (row.Number("xft_pu") ?? 0) / mva);
    }

    public Conductors OfLine(FrameRow row)
    {
        var systems = row.Number("parallel") ?? 1;
        if (row.Number("g_us_per_km") is not (null or 0))
            draft.Ignore("the conductance of lines, g_us_per_km");
        return new Conductors(
            (row.Number("r_ohm_per_km") ?? 0) / systems,
            (row.Number("x_ohm_per_km") ?? 0) / systems,
            (row.Number("c_nf_per_km") ?? 0) * 2 * Math.PI * hertz / 1000 * systems
        )
        {
            IsPerKm = true,
            RatingAmps = row.Number("max_i_ka") * 1000 * (row.Number("df") ?? 1) * systems,
        };
    }

    /// <summary>One of the row's parallel units.</summary>
    /// <param name="hvKv">The nominal voltage of the bus on that side, as is <paramref name="lvKv"/>.</param>
    public Windings OfTransformer(FrameRow row, double hvKv, double lvKv)
    {
        var mva = row.Number("sn_mva");
        var high = Turns(row, "hv", hvKv);
        var low = Turns(row, "lv", lvKv);
        var z = ShortCircuit(row, "", mva) * low * low;
        return WithCore(new Windings(low / high, z.Real, z.Imaginary), row, mva, low) with
        {
            RatingKva = mva * 1000 * (row.Number("df") ?? 1),
        };
    }

    /// <summary>From the hv bus to the star point, which has that bus's voltage, and from there to mv and to lv.</summary>
    /// <param name="busKv">The nominal voltages of the three buses.</param>
    public Windings[] OfThreeWindings(FrameRow row, double[] busKv)
    {
        var mva = Array.ConvertAll(Sides, side => row.Number($"sn_{side}_mva"));
        // Each short-circuit voltage is between a winding and the next, on the lesser of their ratings.
        Complex Between(int i) => ShortCircuit(row, $"_{Sides[i]}", new[] { mva[i], mva[(i + 1) % 3] }.Min());
        var ratedHigh = (row.Number("vn_hv_kv") ?? busKv[0]) / busKv[0];
        Windings Leg(int i)
        {
            var turns = Turns(row, Sides[i], busKv[i]);
            var toSide = i == 0 ? ratedHigh : turns;
            var z = (Between(i) + Between((i + 2) % 3) - Between((i + 1) % 3)) / 2 * toSide * toSide;
            if (z.Real < 0)
                draft.Assume("a leg of a three-winding transformer whose resistance comes out negative has none");
            return new Windings(toSide / (i == 0 ? turns : ratedHigh), Math.Max(0, z.Real), z.Imaginary)
            {
                RatingKva = mva[i] * 1000,
            };
        }

        return [WithCore(Leg(0), row, mva[0], ratedHigh), Leg(1), Leg(2)];
    }

    // In per unit of 1 MVA.
    private static Complex ShortCircuit(FrameRow row, string side, double? mva)
    {
        var z = row.Number($"vk{side}_percent") ?? 0;
        var r = row.Number($"vkr{side}_percent") ?? 0;
        var x = Math.CopySign(Math.Sqrt(Math.Max(0, z * z - r * r)), z);
        return mva is > 0 ? new Complex(r, x) / (100 * mva.Value) : 0;
    }

    private static Windings WithCore(Windings windings, FrameRow row, double? mva, double toSideTurns)
    {
        var kw = row.Number("pfe_kw") ?? 0;
        var kva = (row.Number("i0_percent") * mva * 10) ?? 0;
        var atNominal = 1 / (toSideTurns * toSideTurns);
        return windings with
        {
            NoLoadKw = kw * atNominal,
            NoLoadKvar = Math.Sqrt(Math.Max(0, kva * kva - kw * kw)) * atNominal,
        };
    }

    // A winding's voltage at its present tap, as a multiple of its bus's.
    private double Turns(FrameRow row, string side, double busKv) =>
        (row.Number($"vn_{side}_kv") ?? busKv) / busKv * TapFactor(row, "tap", side) * TapFactor(row, "tap2", side);

    private double TapFactor(FrameRow row, string tap, string side)
    {
        var steps = row.Number($"{tap}_pos") - row.Number($"{tap}_neutral");
        if (row.Text($"{tap}_side") != side || steps is null or 0)
            return 1;
        // Since version 3, a tap changer with no type does nothing.
        var type = row.Values.ContainsKey($"{tap}_changer_type") ? row.Text($"{tap}_changer_type") : "Ratio";
        if (type is null or "Ideal" || row.Flag($"{tap}_phase_shifter", false))
            return 1;
        if (row.Flag("tap_dependency_table", false) || row.Flag("tap_dependent_impedance", false))
            draft.Ignore("the tables by which transformers' ratios and impedances depend on their taps");
        var change = steps.Value * (row.Number($"{tap}_step_percent") ?? 0) / 100;
        var angle = double.DegreesToRadians(row.Number($"{tap}_step_degree") ?? 0);
        return double.Hypot(1 + change * Math.Cos(angle), change * Math.Sin(angle));
    }
}
