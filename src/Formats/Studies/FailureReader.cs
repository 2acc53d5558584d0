using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Studies;

/// <summary>Reads the failure fields of a component, a source or a generator.</summary>
internal sealed class FailureReader(TimeReader times, bool hasWeather)
{
    // A thousand failures a year is one every nine hours; beyond a million, events could not be told apart in time.
    private const double MostRate = 1e6;

    // Beyond so many, entries with no rate would crowd out every other warning.
    private const int MostNamed = 10;

    private static readonly string[] RateFields =
    [
        "time_to_failure",
        "adverse_rate",
        "adverse_rate_per_km",
        "adverse_temporary_rate",
        "adverse_temporary_rate_per_km",
        "failure_rate",
        "failure_rate_per_km",
        "passive_rate",
        "passive_rate_per_km",
        "temporary_rate",
        "temporary_rate_per_km",
    ];

    private readonly SharedValues<FailureData> _shared = new();
    private int _withoutRate;

    /// <summary>
    /// A rate of 0 says that the entry never fails. One that is left out, null or empty is more likely a slip.
    /// </summary>
    public void WarnOfMissingRate(Fields fields)
    {
        var given =
            fields.Has("repair") ? "a repair time"
            : fields.Has("length_km") ? "a length"
            : null;
        if (given is null || Array.Exists(RateFields, fields.Has))
            return;
        _withoutRate++;
        if (_withoutRate <= MostNamed)
            fields.Problems.Warn(
                fields.Place,
                $"{fields.Label} has {given} but no failure rate, so it never fails. If so, give it 'failure_rate: 0'"
            );
        else if (_withoutRate == MostNamed + 1)
            fields.Problems.Warn(
                fields.Place,
                $"{fields.Label} has no failure rate either. Any after it that have none are not listed"
            );
    }

    public FailureData Read(Fields fields)
    {
        var factor = fields.Factor("rate_factor");
        var data = new FailureData
        {
            ActiveRate = Rate(fields, "failure_rate", "failure_rate_per_km", factor) ?? 0,
            PassiveRate = Rate(fields, "passive_rate", "passive_rate_per_km", factor) ?? 0,
            TemporaryRate = Rate(fields, "temporary_rate", "temporary_rate_per_km") ?? 0,
            AdverseRate = Rate(fields, "adverse_rate", "adverse_rate_per_km", factor),
            AdverseTemporaryRate = Rate(fields, "adverse_temporary_rate", "adverse_temporary_rate_per_km"),
            TimeToFailure = times.Read(fields, "time_to_failure")?.Times(1 / factor),
            FailsPassively = fields.Choice("failure_mode") == "passive",
            Repair = times.Read(fields, "repair")?.Times(fields.Factor("repair_factor")),
            Switching = times.Read(fields, "switching"),
            SwitchingFactor = fields.Factor("switching_factor"),
            MaintenanceRate = Rate(fields, "maintenance_rate", null) ?? 0,
            Maintenance = times.Read(fields, "maintenance"),
        };
        if (data.FailsPermanently && data.Repair is null)
            fields.Error("has a failure rate but no 'repair' time");
        if (data.MaintenanceRate > 0 && data.Maintenance is not { Mean: > 0 })
            fields.Error("has a 'maintenance_rate' but no 'maintenance' time");
        if (data.TimeToFailure is not null && data.ActiveRate + data.PassiveRate > 0)
            fields.Error("has both 'time_to_failure' and a failure rate; give one, or set the rate to 0");
        if (data.TimeToFailure?.Mean < Study.HoursPerYear / MostRate)
            fields.Error("time_to_failure", "'time_to_failure' is under a minute; check its unit");
        if (data is { FailsPassively: true, ActiveRate: > 0, TimeToFailure: null })
            fields.Error("has 'failure_mode: passive', but 'failure_rate' is always active; use 'passive_rate'");
        if (data is { AdverseRate: not null, TimeToFailure.Kind: not DistributionKind.Exponential })
            fields.Error("has an 'adverse_rate', which goes only with rates or an exponential 'time_to_failure'");
        if (!hasWeather && (data.AdverseRate ?? data.AdverseTemporaryRate) is not null)
            fields.Problems.Warn(
                fields.Place with
                {
                    Line = 0,
                },
                "rates for adverse weather are given, but the study has no 'weather', so they are not used"
            );
        return _shared.Of(hasWeather ? data : data with { AdverseRate = null, AdverseTemporaryRate = null });
    }

    private static double? Rate(Fields fields, string field, string? perKm, double factor = 1)
    {
        var rate = fields.Number(field);
        if (perKm is not null && fields.Number(perKm) is { } each)
        {
            if (each > 0 && !fields.Has("length_km"))
                fields.Error($"has '{perKm}' but no 'length_km'");
            rate = (rate ?? 0) + each * (fields.Number("length_km") ?? 0);
        }

        rate *= factor;
        if (rate > MostRate)
            fields.Error($"has a '{field}' of {rate:G3} a year, above the limit of {MostRate:N0}; check the units");
        return rate;
    }
}
