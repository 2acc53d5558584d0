using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>
/// The recent weather at a random moment: how long its spell has lasted, and how long the last storm was.
/// </summary>
/// <param name="CalmHours">Since the last storm ended; 0 while it goes on.</param>
internal readonly record struct Phase(double Weight, double StormHours, double CalmHours)
{
    public bool IsAdverse => CalmHours == 0;

    public double RateOf(FailureMode mode) => IsAdverse ? mode.AdverseRate : mode.Rate;
}

/// <summary>
/// The past hours in which a failure would have had to come to be still in progress, by their weather.
/// </summary>
internal readonly record struct Exposure(double Normal, double LastStorm, double EarlierStorms)
{
    public double FromLastStorm(FailureMode mode) => mode.AdverseRate * LastStorm / Study.HoursPerYear;

    public double FromBefore(FailureMode mode) =>
        (mode.Rate * Normal + mode.AdverseRate * EarlierStorms) / Study.HoursPerYear;

    /// <summary>The mean number in progress, if an element could fail while it is down.</summary>
    public double InProgress(FailureMode mode) => FromLastStorm(mode) + FromBefore(mode);
}

/// <summary>
/// Given the weather's past, elements fail independently. So the analysis of overlaps is done for each of some pasts,
/// and averaged. They are the points of an integration rule over the last two spells; earlier storms count by their
/// mean and their spread.
/// </summary>
internal sealed class WeatherPhases
{
    // Where there are more fixed repair times than this, the errors at the others mostly cancel.
    private const int MostJumps = 6;

    private readonly Weather? _weather;
    private readonly Dictionary<(TimeDistribution, bool), Exposure[]> _exposures = [];

    /// <param name="ratio">Of the lengths of neighbouring spells in the rule.</param>
    public WeatherPhases(CompiledStudy study, double ratio)
    {
        var weather = study.Study.Weather;
        _weather = weather;
        if (weather is null)
        {
            All = [new Phase(1, 0, double.PositiveInfinity)];
            return;
        }

        var share = weather.AdverseShare;
        var ongoing = Spells(weather.AdverseHours, weather.AdverseHours / 200, ratio);
        var ended = Spells(weather.AdverseHours, weather.AdverseHours / 20, ratio * 1.2);
        var fixedRepairs = study
            .EffectTable.Modes.Where(mode => mode.Downtime.IsFixed)
            .CountBy(mode => mode.Downtime.Mean);
        var calms = Calms(
            weather.NormalHours,
            Math.Pow(ratio, 0.7),
            fixedRepairs.OrderBy(each => (-each.Value, each.Key)).Take(MostJumps).Select(each => each.Key)
        );
        // Once all that a storm has left is over, the length of the calm no longer matters.
        var times = study
            .EffectTable.Modes.Where(mode => mode.AdverseRate != mode.Rate || Pauses(mode))
            .Select(mode => mode.Downtime);
        var forgotten = times.Concat(study.ActionTimes).Distinct().Select(time => time.Reach(1e-3)).Append(1).Max();
        var recent = calms.FindAll(calm => calm.Hours <= forgotten);
        var phases = ongoing.Select(storm => new Phase(share * storm.Weight, storm.Hours, 0)).ToList();
        foreach (var calm in recent)
        {
            foreach (var storm in ended)
                phases.Add(new Phase((1 - share) * calm.Weight * storm.Weight, storm.Hours, calm.Hours));
        }

        var longAfter = (1 - share) * Math.Max(0, 1 - recent.Sum(calm => calm.Weight));
        All = [.. phases, new Phase(longAfter, weather.AdverseHours, 2 * forgotten)];
    }

    public Phase[] All { get; }

    /// <summary>Whether adverse weather holds up the mode's repair.</summary>
    public bool Pauses(FailureMode mode) =>
        _weather is { RepairInAdverse: false } && mode.Kind != FaultKind.Maintenance;

    /// <summary>
    /// The standard deviation, over its mean, of what earlier storms have left in progress of a mode's repairs.
    /// </summary>
    public double EarlierSpread(FailureMode mode) =>
        _weather is null || mode.Downtime.Mean == 0
            ? 0
            : Math.Sqrt(2 / mode.Downtime.SquareRatio * _weather.NormalHours / mode.Downtime.Mean);

    /// <summary>For each phase, of something that lasts the given time from a failure.</summary>
    public Exposure[] ExposuresOf(TimeDistribution time, bool pauses)
    {
        if (!_exposures.TryGetValue((time, pauses), out var exposures))
            _exposures[(time, pauses)] = exposures = WorkOut(time, pauses);
        return exposures;
    }

    /// <summary>The mean of the shorter of a time and some hours.</summary>
    public static double MeanUpTo(TimeDistribution time, double hours) =>
        time.Mean * (1 - time.ResidualSurvival(hours));

    // The trapezium rule in the logarithm of an exponential spell's length, which converges fast at both ends.
    private static List<(double Hours, double Weight)> Spells(double mean, double shortest, double ratio)
    {
        var spells = new List<(double Hours, double Weight)>();
        for (var hours = 9 * mean; hours > shortest; hours /= ratio)
            spells.Add((hours, hours / mean * Math.Exp(-hours / mean)));
        var last = spells[^1];
        spells.Add((last.Hours / (ratio + 1), last.Weight / (ratio - 1)));
        var total = spells.Sum(spell => spell.Weight);
        return spells.ConvertAll(spell => (spell.Hours, spell.Weight / total));
    }

    // Fixed repairs that a storm has held up all end at the same time after it, so the calm is cut into stretches at
    // such jumps.
    private static List<(double Hours, double Weight)> Calms(double mean, double ratio, IEnumerable<double> jumps)
    {
        List<double> edges = [0, .. jumps.Where(hours => hours > 0 && hours < 6 * mean)];
        for (var hours = 6 * mean; hours > Math.Min(0.1, mean / 200); hours /= ratio)
            edges.Add(hours);
        edges = [.. edges.Distinct().Order()];
        var calms = new List<(double Hours, double Weight)>();
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            var weight = Math.Exp(-from / mean) - Math.Exp(-to / mean);
            var middle = (from + to) / 2 - (to - from) * (to - from) / (12 * mean);
            calms.Add((middle, weight));
        }

        calms.Add((edges[^1] + mean, Math.Exp(-edges[^1] / mean)));
        return calms;
    }

    private Exposure[] WorkOut(TimeDistribution time, bool pauses)
    {
        if (_weather is not { } weather || time.Mean == 0)
            return Array.ConvertAll(All, _ => new Exposure(time.Mean, 0, 0));
        var exposures = Array.ConvertAll(All, phase =>
            pauses ? Paused(time, phase, weather) : Unpaused(time, phase, weather)
        );

        // The means over all phases are known exactly, so the rule's own error can be taken out.
        var share = weather.AdverseShare;
        var normal = pauses ? time.Mean : time.Mean * (1 - share);
        var adverse = pauses ? share * (time.Mean / (1 - share) + weather.AdverseHours) : time.Mean * share;
        var byNormal = normal / All.Zip(exposures, (phase, each) => phase.Weight * each.Normal).Sum();
        var byAdverse =
            adverse / All.Zip(exposures, (phase, each) => phase.Weight * (each.LastStorm + each.EarlierStorms)).Sum();
        return Array.ConvertAll(exposures, each => new Exposure(
            each.Normal * byNormal,
            each.LastStorm * byAdverse,
            each.EarlierStorms * byAdverse
        ));
    }

    // Repairs go on only in normal weather, and each hour of that comes with its share of storms.
    private static Exposure Paused(TimeDistribution time, Phase phase, Weather weather)
    {
        var earlier = time.Mean - MeanUpTo(time, phase.CalmHours);
        var lastStorm = phase.StormHours * time.Survival(phase.CalmHours);
        return new Exposure(time.Mean, lastStorm, earlier * weather.AdverseHours / weather.NormalHours);
    }

    private static Exposure Unpaused(TimeDistribution time, Phase phase, Weather weather)
    {
        var sinceStorm = MeanUpTo(time, phase.CalmHours);
        var sinceItBegan = MeanUpTo(time, phase.CalmHours + phase.StormHours);
        var earlier = time.Mean - sinceItBegan;
        // The hours just before a storm are normal ones, so a short time meets fewer storms than the average.
        var forgetting = 1 / (1 / weather.NormalHours + 1 / weather.AdverseHours);
        var stormy = weather.AdverseShare * time.Mean / (time.Mean + forgetting);
        return new Exposure(sinceStorm + earlier * (1 - stormy), sinceItBegan - sinceStorm, earlier * stormy);
    }
}
