using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.Drafts;

/// <summary>A line's conductors in positive sequence, for its whole length unless <see cref="IsPerKm"/>.</summary>
internal sealed record Conductors(double ROhm, double XOhm, double BMicrosiemens = 0)
{
    public bool IsPerKm { get; init; }
    public double? RatingAmps { get; init; }
    public double? RatingKva { get; init; }

    public Setting[] Settings()
    {
        var per = IsPerKm ? "_per_km" : "";
        return
        [
            ($"r_ohm{per}", ROhm),
            ($"x_ohm{per}", XOhm),
            ($"b_us{per}", BMicrosiemens),
            ("rating_a", RatingAmps),
            ("rating_kva", RatingKva),
        ];
    }
}

/// <summary>
/// A transformer as an ideal ratio at its 'from' end, and then an impedance. The impedance is in per unit of 1 MVA and
/// of the nominal voltage, so that it can be moved to the other side.
/// </summary>
/// <param name="Tap">The ratio of the voltage at 'to' to that at 'from', both in per unit, with no load.</param>
internal sealed record Windings(double Tap, double R, double X)
{
    public double B { get; init; }
    public double? RatingKva { get; init; }
    public double NoLoadKw { get; init; }
    public double NoLoadKvar { get; init; }
    public double? RegulatedPu { get; init; }
    public double? TapRange { get; init; }

    /// <summary>The same transformer, with its ends exchanged.</summary>
    public Windings Reversed() =>
        this with
        {
            Tap = 1 / Tap,
            R = R / (Tap * Tap),
            X = X / (Tap * Tap),
            B = B * Tap * Tap,
        };

    /// <summary>In percent where it has a rating, and otherwise in the ohms of three phases.</summary>
    public Setting[] Settings(double fromKv, double toKv)
    {
        var ohms = toKv * toKv;
        Setting[] impedance = RatingKva is { } kva
            ? [("rating_kva", kva), ("r_percent", R * kva / 10), ("x_percent", X * kva / 10)]
            : [("r_ohm", R * ohms), ("x_ohm", X * ohms)];
        return
        [
            ("to_kv", toKv == fromKv ? null : toKv),
            .. impedance,
            ("b_us", B / ohms * 1e6),
            ("no_load_kw", NoLoadKw),
            ("no_load_kvar", NoLoadKvar),
            ("tap", Math.Abs(Tap - 1) < 1e-8 ? null : Tap),
            ("regulated_pu", RegulatedPu),
            ("tap_range", RegulatedPu is null ? null : TapRange),
        ];
    }
}
