using System.Runtime.CompilerServices;
using DistRel.Engine.Network;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>
/// What threatens one load's supply in one phase of the weather. Chances are given as mean numbers of outages, which
/// add up, and rates are a year.
/// </summary>
/// <param name="Series">The outages in progress that have it out by themselves.</param>
/// <param name="SeriesRate">How often such a one begins.</param>
/// <param name="Moved">The outages in progress that have moved it to a tie, a parallel path or a generator.</param>
/// <param name="BackupDown">The pairs in progress of one that has moved it and one that takes the backup away.</param>
/// <param name="BackupSwitching">
/// The same, while it only waits for switching, less the switching that it has escaped.
/// </param>
/// <param name="RateOnBackup">How much more often it is interrupted because it has been moved.</param>
/// <param name="RateWithoutBackup">
/// How much more often it is interrupted because the backup is down when it is needed.
/// </param>
/// <param name="Planned">The maintenance in progress that has it out.</param>
/// <param name="Earlier">The part of <paramref name="Series"/> that storms before the last have left.</param>
/// <param name="EarlierDeviation">How much that part varies with those storms.</param>
internal readonly record struct LoadRisk(
    double Series = 0,
    double SeriesRate = 0,
    double Moved = 0,
    double BackupDown = 0,
    double BackupSwitching = 0,
    double RateOnBackup = 0,
    double RateWithoutBackup = 0,
    double Planned = 0,
    double Earlier = 0,
    double EarlierDeviation = 0
)
{
    // Less than this is the rounding that other loads' sums leave behind.
    private const double Negligible = 1e-14;

    /// <summary>The chance that it is out, and how often a year it loses supply.</summary>
    public (double Out, double Rate) Outcome()
    {
        if (Moved < Negligible)
            return Linear(1);
        // It is on its normal path with the chance e^−Moved. If not, the backup's own outages are in series with it.
        var onBackup = Moved * DownProbabilities.Saturation(Moved);
        var backupDown = Math.Max(0, BackupDown / Moved);
        var backupOut = Math.Max(-Series, backupDown + BackupSwitching / Moved);
        var seriesUp = Math.Exp(-Series);
        var lostOnBackup = onBackup * backupOut * DownProbabilities.Saturation(backupOut);
        var normalRate = SeriesRate + RateWithoutBackup * DownProbabilities.Saturation(backupDown);
        var backupRate = Math.Max(0, SeriesRate + RateOnBackup / Moved);
        var rate = seriesUp * ((1 - onBackup) * normalRate + (onBackup - lostOnBackup) * backupRate);
        return Unplanned(Series * DownProbabilities.Saturation(Series) + seriesUp * lostOnBackup, rate);
    }

    /// <summary>The same with the pairs simply added up, and taken by a factor.</summary>
    public (double Out, double Rate) Linear(double factor)
    {
        var seriesUp = Math.Exp(-Series);
        var chance = Series * DownProbabilities.Saturation(Series) + seriesUp * factor * (BackupDown + BackupSwitching);
        return Unplanned(chance, seriesUp * (SeriesRate + factor * (RateOnBackup + RateWithoutBackup)));
    }

    public LoadRisk Plus(in LoadRisk other, double sign) =>
        new(
            Series + sign * other.Series,
            SeriesRate + sign * other.SeriesRate,
            Moved + sign * other.Moved,
            BackupDown + sign * other.BackupDown,
            BackupSwitching + sign * other.BackupSwitching,
            RateOnBackup + sign * other.RateOnBackup,
            RateWithoutBackup + sign * other.RateWithoutBackup,
            Planned + sign * other.Planned,
            Earlier + sign * other.Earlier,
            EarlierDeviation + sign * other.EarlierDeviation
        );

    /// <summary>
    /// What earlier storms have left follows a gamma distribution, since each is exponential in length. Its outages
    /// therefore run together more than their mean would, and this takes the excess out of <see cref="Series"/>.
    /// </summary>
    public LoadRisk WithEarlierStorms()
    {
        if (Earlier < 1e-9)
            return this;
        var scale = EarlierDeviation * EarlierDeviation / Earlier;
        return scale < 1e-6 ? this : this with { Series = Series - Earlier + Earlier * Math.Log(1 + scale) / scale };
    }

    // A load that is out for maintenance has no other interruption meanwhile.
    private (double Out, double Rate) Unplanned(double chance, double rate)
    {
        var share = Planned == 0 ? 1 : Math.Exp(-Planned);
        return (share * chance, share * rate);
    }
}

/// <summary>The risks of all loads in tree order, kept as the steps from each to the next.</summary>
internal sealed class LoadRisks(int loads)
{
    private readonly LoadRisk[] _steps = new LoadRisk[loads + 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RangeSet set, in LoadRisk risk)
    {
        for (var range = 0; range < set.RangeCount; range++)
        {
            var (from, to) = set[range];
            _steps[from] = _steps[from].Plus(risk, 1);
            _steps[to] = _steps[to].Plus(risk, -1);
        }
    }

    /// <summary>Each load's risk. Reading them empties the table.</summary>
    public IEnumerable<LoadRisk> Take()
    {
        var risk = default(LoadRisk);
        for (var load = 0; load < loads; load++)
        {
            risk = risk.Plus(_steps[load], 1);
            yield return risk.WithEarlierStorms();
        }

        Array.Clear(_steps);
    }
}
