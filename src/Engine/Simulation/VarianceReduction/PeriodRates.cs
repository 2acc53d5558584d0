using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.VarianceReduction;

/// <summary>
/// The rates an hour by which <see cref="BusyPeriods"/> draws, shared by all threads. A kind of weather is 0 for normal
/// and 1 for adverse, and a <em>start</em> is twice a row plus a kind of weather.
/// </summary>
internal sealed class PeriodRates
{
    // A period holds exp(λm) failures, so beyond this nothing is rare and nothing is gained. Nor is it where a storm
    // seldom finds the network whole.
    private const double MostInProgress = 2;
    private const double MostInStorm = 10;

    // Maintenance that falls due during an outage is mostly passed over, so it is seldom worth drawing second.
    private const double PlannedSecond = 0.05;

    private readonly TimeDistribution[] _randomActions;
    private readonly double _longestFixedAction;
    private readonly double _meanActions;

    // The hours of ordinary weather that bring as many failures as what is left of a storm.
    private readonly double _stormAsHours;

    /// <exception cref="StudyException">Failures are not a Poisson stream, or overlap all the time.</exception>
    public PeriodRates(FailureTable table)
    {
        Table = table;
        Weather = table.Compiled.Study.Weather;
        var actions = table.Compiled.ActionTimes;
        _randomActions = Array.FindAll(actions, time => !time.IsFixed);
        _longestFixedAction = actions.Where(time => time.IsFixed).Select(time => time.Mean).Append(1.0 / 3600).Max();
        _meanActions = _longestFixedAction + _randomActions.Sum(time => time.Mean);
        Any = [Rows(0, _ => 1), Rows(1, _ => 1)];
        Second = [Rows(0, SecondFactor), Rows(1, SecondFactor)];
        var ordinary = ShareOf(0) * Second[0].Total + ShareOf(1) * Second[1].Total;
        _stormAsHours = ordinary > 0 ? (Weather?.AdverseHours ?? 0) * Second[1].Total / ordinary : 0;
        First = Starts(start => MeanRepair(start / 2) + FavourBeyondRepair(start % 2));
        Paused = Starts(PauseFavour);
        InProgress = Starts(start => MeanRepair(start / 2) + _meanActions).Total;
        if (Obstacle() is { } obstacle)
        {
            throw new StudyException(
                table.Compiled.Study.Place,
                $"variance reduction cannot be used with {obstacle}; run the study without it"
            );
        }
    }

    public FailureTable Table { get; }
    public Weather? Weather { get; }

    /// <summary>The rows, for each kind of weather.</summary>
    public AliasTable[] Any { get; }

    /// <summary>The same, each times its <see cref="SecondFactor"/>.</summary>
    public AliasTable[] Second { get; }

    /// <summary>The starts, each times its mean repair and <see cref="FavourBeyondRepair"/>.</summary>
    public AliasTable First { get; }

    /// <summary>The starts, each times its <see cref="PauseFavour"/>.</summary>
    public AliasTable Paused { get; }

    /// <summary>How many failures keep a period busy on average, but for pauses in their repairs.</summary>
    public double InProgress { get; }

    public double MeanRepair(int row) =>
        Table.Origins[row].Effect.Outage is null ? 0 : Table.Origins[row].Mode.Downtime.Mean;

    public bool IsPlanned(int row) => Table.Origins[row].Mode.Kind == FaultKind.Maintenance;

    public double SecondFactor(int row) => IsPlanned(row) ? PlannedSecond : 1;

    /// <summary>With its repair, about how long a failure is open to a second one, in hours of ordinary weather.</summary>
    public double FavourBeyondRepair(int weather) => _meanActions + weather * _stormAsHours;

    /// <summary>About the hours that loads wait longer, because crews stop in adverse weather.</summary>
    public double PauseFavour(int start)
    {
        var row = start / 2;
        if (Weather is not { RepairInAdverse: false } weather || IsPlanned(row))
            return 0;
        var waiting = Table.Origins[row].Effect.Response.Waiting;
        var loads = Enumerable.Range(0, waiting.RangeCount).Sum(range => waiting[range].To - waiting[range].From);
        return loads * weather.AdverseHours * (start % 2 + MeanRepair(row) / weather.NormalHours);
    }

    /// <summary>
    /// With its repair, longer than anything that a failure can set off. It is a sum, since its mean must be known.
    /// </summary>
    public double ActionsOf(in Failure failure)
    {
        var hours = _longestFixedAction;
        foreach (var time in _randomActions)
            hours += failure.HoursOf(time);
        return hours;
    }

    private double ShareOf(int weather) => weather == 1 ? Weather?.AdverseShare ?? 0 : 1 - ShareOf(1);

    private double RateOf(int row, int weather)
    {
        var (mode, effect, _) = Table.Origins[row];
        return (weather == 1 ? mode.AdverseRate : mode.Rate) * effect.Probability / Study.HoursPerYear;
    }

    private AliasTable Rows(int weather, Func<int, double> factor) =>
        new([.. Enumerable.Range(0, Table.Rows.Length).Select(row => RateOf(row, weather) * factor(row))]);

    private AliasTable Starts(Func<int, double> factor) =>
        new([
            .. Enumerable
                .Range(0, 2 * Table.Rows.Length)
                .Select(start => ShareOf(start % 2) * RateOf(start / 2, start % 2) * factor(start)),
        ]);

    private string? Obstacle()
    {
        var grid = Table.Compiled.Grid;
        return Array.Exists(Table.Compiled.EffectTable.Modes, mode => mode.Lifetime is not null) ? "time_to_failure"
            : grid.HourlyLimitAreas.Count > 0 ? "load_for_limits: hourly"
            : grid.HourlyAreas.Count > 0 ? "islands with hourly profiles or batteries"
            : InProgress > MostInProgress ? $"more than {MostInProgress} failures in progress on average"
            : Any[1].Total * Weather?.AdverseHours > MostInStorm
                ? $"more than {MostInStorm} failures in an average storm"
            : null;
    }
}
