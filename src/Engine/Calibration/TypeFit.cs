namespace DistRel.Engine.Calibration;

/// <summary>The elements of one type on one feeder, and the failures that are put down to them.</summary>
internal sealed class FeederPart(TypeFit type, string? feeder)
{
    public TypeFit Type => type;
    public string? Feeder => feeder;

    /// <summary>The failures that the study expects in the log.</summary>
    public double Expected { get; set; }

    public double Seen { get; set; }
    public TimeSums Repairs { get; set; } = new();

    /// <summary>By which it differs from the rest of its type.</summary>
    public double RateFactor { get; set; } = 1;
    public double RepairFactor { get; set; } = 1;
}

/// <summary>The failure rate and the repair time of one type, and how far its feeders differ in them.</summary>
/// <param name="number">Its place among the types.</param>
/// <param name="dispersion">By which failures that come in clusters say less than their number.</param>
internal sealed class TypeFit(string name, int number, IFittable study, double dispersion)
{
    private readonly Dictionary<string, FeederPart> _parts = [];
    private readonly Parameter _rate = new(Quantity.Rate, name);
    private readonly Parameter _repair = new(Quantity.Repair, name);
    private double? _rateShape;
    private double? _speedShape;

    public int Number => number;
    public IEnumerable<FeederPart> Parts => _parts.Values;

    /// <summary>The logarithm of its factor, and its precision if the cause of every failure were known.</summary>
    public (double Log, double Precision) Rate { get; private set; }
    public (double Log, double Precision) Repair { get; private set; }

    /// <summary>That of the gamma distribution of its repair times.</summary>
    public double RepairShape { get; private set; } = 1;

    private FeederPart[] OnFeeders => [.. Parts.Where(part => part.Feeder is not null && part.Expected > 0)];

    public FeederPart On(string? feeder)
    {
        _parts.TryAdd(feeder ?? "", new FeederPart(this, feeder));
        return _parts[feeder ?? ""];
    }

    /// <summary>Fits to what its parts have seen, and returns how far that moved it.</summary>
    public double Update()
    {
        var before = (Rate.Log, Repair: Repair.Log);
        Rate = Evidence.Sum(Parts.Select(OfRate)).Update(study.SpreadOf(_rate));
        var repairs = TimeSums.Of(Parts.Select(part => part.Repairs));
        RepairShape = repairs.Shape;
        var (speed, precision) = repairs.OfSpeed(RepairShape).Update(study.SpreadOf(_repair));
        Repair = (-speed, precision);
        var parts = OnFeeders;
        foreach (var (part, factor) in parts.Zip(Factors(parts, _rateShape, OfRate, 1, part => part.Expected)))
            part.RateFactor = factor;
        foreach (var (part, factor) in parts.Zip(Factors(parts, _speedShape, OfSpeed, -1, part => part.Repairs.Count)))
            part.RepairFactor = factor;
        return Math.Abs(Rate.Log - before.Log) + Math.Abs(Repair.Log - before.Repair);
    }

    /// <summary>From now on its feeders differ as far as the data shows. False where it shows nothing of the kind.</summary>
    public bool LetFeedersDiffer()
    {
        _rateShape = Evidence.ShapeAmong(Array.ConvertAll(OnFeeders, OfRate));
        _speedShape = Evidence.ShapeAmong(Array.ConvertAll(OnFeeders, OfSpeed));
        return (_rateShape ?? _speedShape) is not null;
    }

    /// <summary>Given the variances of the two logarithms.</summary>
    public IEnumerable<FittedValue> Values(double ofRate, double ofRepair)
    {
        var rate = study.Posterior(_rate, Rate.Log, ofRate) with { Observations = Parts.Sum(part => part.Seen) };
        var repair = study.Posterior(_repair, Repair.Log, ofRepair) with
        {
            Observations = Parts.Sum(part => part.Repairs.Count),
        };
        return WithFeeders(rate, _rateShape, OfRate, part => (part.RateFactor, part.Seen))
            .Concat(WithFeeders(repair, _speedShape, OfSpeed, part => (part.RepairFactor, part.Repairs.Count)));
    }

    // Each is drawn towards the rest, and together they leave the type's own mean as it is.
    private static double[] Factors(
        FeederPart[] parts,
        double? shape,
        Func<FeederPart, Evidence> of,
        int power,
        Func<FeederPart, double> weight
    )
    {
        if (shape is not { } prior)
            return [];
        var factors = Array.ConvertAll(Evidence.Relative(Array.ConvertAll(parts, part => of(part))), each =>
            Math.Pow((prior + each.Seen) / (prior + each.Expected), power)
        );
        var mean = parts.Zip(factors, (part, factor) => weight(part) * factor).Sum() / parts.Sum(weight);
        return Array.ConvertAll(factors, factor => factor / mean);
    }

    // The feeders' ranges are drawn independently, and so hold a part of the doubt about their mean already.
    private IEnumerable<FittedValue> WithFeeders(
        FittedValue common,
        double? shape,
        Func<FeederPart, Evidence> of,
        Func<FeederPart, (double Factor, double Count)> own
    )
    {
        if (shape is not { } prior)
            return [common];
        var parts = OnFeeders;
        var seen = parts.Sum(part => of(part).Seen);
        var ofMean = parts.Sum(part => Math.Pow(of(part).Seen / seen, 2) / (prior + of(part).Seen));
        var variance = common.Spread * common.Spread;
        FittedValue ValueOf(FeederPart part) =>
            new(common.Parameter with { Feeder = part.Feeder }, own(part).Factor, 1 / Math.Sqrt(prior + of(part).Seen))
            {
                Observations = own(part).Count,
            };
        return parts
            .Select(ValueOf)
            .Prepend(common with { Spread = Math.Sqrt(Math.Max(variance - ofMean, variance / 4)) });
    }

    private Evidence OfRate(FeederPart part) => new(part.Seen / dispersion, part.Expected / dispersion);

    private Evidence OfSpeed(FeederPart part) => part.Repairs.OfSpeed(RepairShape);
}
