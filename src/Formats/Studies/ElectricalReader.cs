using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>Reads impedances, ratings, voltages, phases and capacitors.</summary>
internal static class ElectricalReader
{
    // A voltage or a tap outside these is in another unit, such as kV, percent or steps.
    public const double LeastPerUnit = 0.5;
    public const double MostPerUnit = 1.5;

    // No line has been built for more, so a higher figure is in volts.
    public const double MostKv = 1200;

    public const double MostTapRange = 0.5;

    private static readonly HashSet<string> FieldsOfComponents =
    [
        .. ElectricalFields
            .Series.Concat(ElectricalFields.Line)
            .Concat(ElectricalFields.Transformer)
            .Select(field => field.Name),
    ];

    public static Electrical OfSource(Fields fields) => Series(fields);

    public static Electrical OfComponent(Fields fields, ComponentKind kind)
    {
        if (!fields.NamesAny(FieldsOfComponents))
            return Electrical.None;
        var series = Series(fields);
        var electrical = series with
        {
            ROhm = series.ROhm + ForItsLength(fields, "r_ohm_per_km", fields.Number("r_ohm_per_km")),
            XOhm = series.XOhm + ForItsLength(fields, "x_ohm_per_km", fields.Signed("x_ohm_per_km")),
            BMicrosiemens =
                (fields.Signed("b_us") ?? 0) + ForItsLength(fields, "b_us_per_km", fields.Signed("b_us_per_km")),
        };
        if (kind == ComponentKind.Transformer)
            return WithWindings(electrical, fields);
        foreach (var field in ElectricalFields.Transformer)
        {
            if (fields.Has(field.Name))
                fields.Error($"is a {kind.ToString().ToLowerInvariant()}, and '{field.Name}' is for transformers");
        }

        return electrical;
    }

    public static Phases? Phases(Fields fields) =>
        fields.Read("phases", PhasesNamed, "the letters of its phases, such as ABC, AC or B");

    public static double? Kv(Fields fields, string field)
    {
        var kv = fields.Positive(field);
        if (kv is not > MostKv)
            return kv;
        fields.Error(field, $"'{field}' is {kv:G6}, which looks like volts; give it in kV");
        return null;
    }

    /// <summary>A multiple of a nominal value, such as 1.03 or 103%.</summary>
    public static double? PerUnit(Fields fields, string field, double least = LeastPerUnit, double most = MostPerUnit)
    {
        var value = fields.Read(field, Quantities.Share, "a number such as 1.02");
        if (!(value < least || value > most))
            return value;
        var rule = $"'{field}' is a multiple of the nominal value, from {least} to {most}";
        fields.Error(field, $"{rule}, and cannot be {fields[field]!.Description}");
        return null;
    }

    public static double ReactiveLoad(Fields fields, double averageKw)
    {
        if (fields.Has("average_kvar") && fields.Has("power_factor"))
            fields.Error("has both 'average_kvar' and 'power_factor'; give one of them");
        var factor = fields.Probability("power_factor");
        if (factor < 0.01)
            fields.Error("power_factor", "'power_factor' must be above zero; give 'average_kvar' for such a load");
        return fields.Signed("average_kvar")
            ?? (factor is >= 0.01 and var cosine ? averageKw * Math.Sqrt(1 - cosine * cosine) / cosine : 0);
    }

    /// <summary>Null for one that cannot be placed.</summary>
    public static Capacitor? Capacitor(Node node, Problems problems)
    {
        var fields = new Fields(node, Schema.Capacitor, problems);
        var id = fields.Require("id") ? fields.Text("id") : null;
        var at = fields.Require("node") ? fields.Text("node") : null;
        var kvar = fields.Require("kvar") ? fields.Signed("kvar") : null;
        if (id is null || at is null)
            return null;
        return new Capacitor
        {
            Id = id,
            Node = at,
            Place = fields.Place,
            Kvar = kvar ?? 0,
        };
    }

    private static Electrical Series(Fields fields) =>
        new()
        {
            ROhm = fields.Number("r_ohm") ?? 0,
            XOhm = fields.Signed("x_ohm") ?? 0,
            RatingAmps = fields.Positive("rating_a"),
            RatingKva = fields.Positive("rating_kva"),
        };

    private static Electrical WithWindings(Electrical electrical, Fields fields)
    {
        var transformer = electrical with
        {
            ToKv = Kv(fields, "to_kv"),
            RPercent = fields.Percent("r_percent") ?? 0,
            XPercent = fields.Percent("x_percent") ?? 0,
            NoLoadKw = fields.Number("no_load_kw") ?? 0,
            NoLoadKvar = fields.Number("no_load_kvar") ?? 0,
            Tap = PerUnit(fields, "tap") ?? 1,
            RegulatedPu = PerUnit(fields, "regulated_pu"),
            TapRange = fields.Probability("tap_range") ?? electrical.TapRange,
        };
        if (transformer is not { RPercent: 0, XPercent: 0 } && !fields.Has("rating_kva"))
            fields.Error("has an impedance in percent but no 'rating_kva', which is its base");
        if (fields.Own("tap_range") is not null && !fields.Has("regulated_pu"))
            fields.Error("has a 'tap_range' but no 'regulated_pu'");
        if (transformer.TapRange > MostTapRange)
            fields.Error("tap_range", "'tap_range' cannot be above 50%");
        return transformer;
    }

    private static double ForItsLength(Fields fields, string field, double? perKm)
    {
        if (perKm is null or 0)
            return 0;
        if (!fields.Has("length_km"))
            fields.Error($"has '{field}' but no 'length_km'");
        return perKm.Value * (fields.Number("length_km") ?? 0);
    }

    // A neutral may be named too, as in ABCN.
    private static Phases? PhasesNamed(string text)
    {
        var phases = Engine.Model.Phases.None;
        foreach (var letter in text.ToUpperInvariant().Where(letter => letter is not (' ' or ',' or '-' or 'N')))
        {
            if (letter is not (>= 'A' and <= 'C') || phases.HasFlag((Phases)(1 << (letter - 'A'))))
                return null;
            phases |= (Phases)(1 << (letter - 'A'));
        }

        return phases == Engine.Model.Phases.None ? null : phases;
    }
}
