using System.Runtime.CompilerServices;
using DistRel.Engine.Analysis.CutSets;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>A load's interruptions and hours a year, and those hours weighted by the level of load.</summary>
internal readonly record struct LoadTotal(double Interruptions, double Hours, double LevelHours)
{
    public LoadTotal Plus((double Out, double Rate) outcome, double weight, double level)
    {
        var hours = weight * outcome.Out * Study.HoursPerYear;
        return new LoadTotal(Interruptions + weight * outcome.Rate, Hours + hours, LevelHours + level * hours);
    }
}

/// <summary>
/// Each load's totals when outages that run together count once. For every phase of the weather and level of load,
/// single failures and the terms of overlaps make up a <see cref="LoadRisk"/>, whose outcomes are then averaged.
/// </summary>
internal sealed class OverlapTotals
{
    private readonly CompiledStudy _study;
    private readonly WeatherPhases _phases;
    private readonly DownProbabilities _down;
    private readonly LoadRisks _risks;

    /// <param name="isSample">The terms stand for many others, so that a single load's own mean nothing.</param>
    public OverlapTotals(CompiledStudy study, WeatherPhases phases, List<OverlapTerm> terms, bool isSample)
    {
        _study = study;
        _phases = phases;
        _down = new DownProbabilities(study, phases);
        _risks = new LoadRisks(study.Grid.Loads.Length);
        Loads = new LoadTotal[study.Grid.Loads.Length];
        WithPairsAddedUp = new LoadTotal[Loads.Length];
        var scales = Scales(terms);
        var singles = Singles();
        var levels = study.Study.DistinctLevels();
        for (var phase = 0; phase < phases.All.Length; phase++)
        {
            _down.MoveTo(phase);
            foreach (var level in levels)
            {
                foreach (var single in singles[level.Factor])
                    AddSingle(single, level.Probability, phase);
                foreach (var (i, term) in terms.Index().Where(each => each.Item.Last.Level == level))
                    AddOverlap(term, scales[i], phase);
                AddOutcomes(phases.All[phase].Weight * level.Probability, level.Factor, isSample);
            }
        }
    }

    /// <summary>In tree order.</summary>
    public LoadTotal[] Loads { get; }

    /// <summary>
    /// The same, had no two overlaps of a load's come together. How far it differs shows how much higher orders matter.
    /// </summary>
    public LoadTotal[] WithPairsAddedUp { get; }

    /// <summary>
    /// A rough measure of the totals' error, as a share of the system's index that it is largest for.
    /// </summary>
    public double Doubt()
    {
        var best = SystemTotals.Of(_study.Grid, Loads).Values;
        var addedUp = SystemTotals.Of(_study.Grid, WithPairsAddedUp).Values;
        // Three failures and more are allowed for only roughly, so a part of that allowance may be wrong.
        var ofOverlaps =
            0.2 * best.Zip(addedUp, (total, other) => total > 0 ? Math.Abs(other - total) / total : 0).Max();
        // Storms are followed only roughly where they keep loads out for much of the year.
        var size = _study.Layout.GroupSizes[_study.Shape.System];
        var timeOut = Math.Max(size.Customers > 0 ? best[1] / size.Customers : 0, size.Kw > 0 ? best[2] / size.Kw : 0);
        return ofOverlaps + (_study.Study.Weather is null ? 0 : 0.15 * timeOut / Study.HoursPerYear);
    }

    /// <param name="Stages">The sustained ones.</param>
    private sealed record Single(
        int Mode,
        Effect Effect,
        (RangeSet Loads, Exposure[] Exposures)[] Stages,
        RangeSet Moved,
        double EarlierSpread
    );

    private static double Product(DownProbabilities down, OverlapTerm term, CutSetMember? without)
    {
        var product = 1.0;
        foreach (var member in term.Members)
            product *= ReferenceEquals(member, without) ? 1 : down.Down(member.ModeNumber);
        return product;
    }

    private ILookup<double, Single> Singles() =>
        _study
            .EffectTable.Effects.SelectMany((effects, mode) => effects.Select(effect => SingleOf(mode, effect)))
            .ToLookup(single => single.Effect.Level);

    private Single SingleOf(int mode, Effect effect)
    {
        var sustained = effect.Response.Stages.Where(stage => !stage.IsMomentary);
        var stages = sustained.Select(stage => (stage.Loads, _phases.ExposuresOf(stage.Time, pauses: false)));
        return new Single(
            mode,
            effect,
            [.. stages],
            effect.Outage?.Alone.Moved ?? RangeSet.Empty,
            _phases.EarlierSpread(_study.EffectTable.Modes[mode])
        );
    }

    // The phases leave out that earlier storms, too, bring failures together. The Markov chain that gave each term's
    // rate does not, so the term is scaled to have that rate if its repairs are exponential.
    private (double Rate, double AllDown)[] Scales(List<OverlapTerm> terms)
    {
        var sums = new (double Rate, double AllDown)[terms.Count];
        var exponential = new DownProbabilities(_study, _phases, asExponential: true);
        var modes = terms.SelectMany(term => term.Members).Select(member => member.ModeNumber).Distinct().ToArray();
        for (var number = 0; number < _phases.All.Length; number++)
        {
            var phase = _phases.All[number];
            foreach (var mode in modes)
                exponential.MoveTo(number, mode);
            foreach (var (i, term) in terms.Index())
            {
                var rate = phase.RateOf(term.Last.Mode) * exponential.Up(term.Last.ModeNumber);
                sums[i].Rate += phase.Weight * rate * Product(exponential, term, term.Last);
                sums[i].AllDown += phase.Weight * Product(exponential, term, null);
            }
        }

        foreach (var (i, term) in terms.Index())
        {
            var rate = term.Rate / term.Last.Level.Probability;
            var chance = rate * (term.FirstRepair?.Mean ?? 0) / Study.HoursPerYear;
            sums[i] = (sums[i].Rate > 0 ? rate / sums[i].Rate : 0, sums[i].AllDown > 0 ? chance / sums[i].AllDown : 0);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSingle(Single single, double levelShare, int phase)
    {
        var mode = _study.EffectTable.Modes[single.Mode];
        var share = single.Effect.Probability / levelShare;
        var rate = share * _phases.All[phase].RateOf(mode);
        var down = share * _down.Down(single.Mode) * _down.SeriesFactor(single.Mode);
        var up = _down.Up(single.Mode);
        var earlier = down * _down.EarlierShare(single.Mode);
        var waiting =
            mode.Kind == FaultKind.Maintenance
                ? new LoadRisk(Planned: down)
                : new LoadRisk(down, rate, Earlier: earlier, EarlierDeviation: earlier * single.EarlierSpread);
        _risks.Add(single.Effect.Response.Waiting, waiting);
        _risks.Add(single.Moved, new LoadRisk(Moved: down));
        foreach (var (loads, exposures) in single.Stages)
            _risks.Add(loads, new LoadRisk(share * up * exposures[phase].InProgress(mode), up * rate));
    }

    private void AddOverlap(OverlapTerm term, (double Rate, double AllDown) scale, int phase)
    {
        var last = term.Last;
        var first = term.Members[ReferenceEquals(term.Members[0], last) ? 1 : 0];
        var up = _down.Up(last.ModeNumber);
        var othersDown = Product(_down, term, last) * _down.SeriesFactor(first.ModeNumber);
        var lastDown = _down.Down(last.ModeNumber) * _down.SeriesFactor(last.ModeNumber);
        foreach (var change in term.Changes)
        {
            // While the load still waits for the first failure's switching, the second makes no difference to it.
            var ready = othersDown * ShareAfter(first, change.Earlier, phase);
            var switching =
                ready
                * scale.Rate
                * up
                * (InProgress(last, change.Together, phase) - InProgress(last, change.Alone, phase));
            var waiting = change.Wait switch
            {
                Wait.FirstRepair => ready * scale.AllDown * lastDown * ShareAfter(last, change.Alone, phase),
                Wait.OwnRepair => ready * scale.Rate * lastDown,
                _ => 0,
            };
            var failures = _phases.All[phase].RateOf(last.Mode) * (change.Wait == Wait.None ? up : 1);
            var rate = ready * scale.Rate * failures * change.MoreInterruptions;
            var risk = change.MovedBy switch
            {
                MovedBy.Earlier => new LoadRisk(BackupDown: waiting, BackupSwitching: switching, RateOnBackup: rate),
                MovedBy.Last => new LoadRisk(BackupDown: waiting, BackupSwitching: switching, RateWithoutBackup: rate),
                _ => new LoadRisk(waiting + switching, rate),
            };
            _risks.Add(change.Loads, risk);
        }
    }

    private double InProgress(CutSetMember member, TimeDistribution? action, int phase) =>
        action is null ? 0 : _phases.ExposuresOf(action, pauses: false)[phase].InProgress(member.Mode);

    // Of the time for which the member is down, the share that comes after an action.
    private double ShareAfter(CutSetMember member, TimeDistribution? action, int phase)
    {
        if (action is null)
            return 1;
        var mode = member.Mode;
        var pauses = _phases.Pauses(mode);
        var down = _phases.ExposuresOf(mode.Downtime, pauses)[phase].InProgress(mode);
        var unrepaired =
            pauses && _phases.All[phase].IsAdverse
                ? 1
                : WeatherPhases.MeanUpTo(mode.Downtime, action.Mean) / action.Mean;
        return down > 0 ? Math.Max(0, 1 - unrepaired * InProgress(member, action, phase) / down) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOutcomes(double weight, double level, bool isSample)
    {
        foreach (var (load, risk) in _risks.Take().Index())
        {
            // A sample cannot tell how often the backup is down, so it is taken to be as often as the normal path.
            var outcome = isSample
                ? risk.Linear(Math.Pow(DownProbabilities.Saturation(risk.Moved), 2))
                : risk.Outcome();
            Loads[load] = Loads[load].Plus(outcome, weight, level);
            WithPairsAddedUp[load] = WithPairsAddedUp[load].Plus(risk.Linear(1), weight, level);
        }
    }
}
