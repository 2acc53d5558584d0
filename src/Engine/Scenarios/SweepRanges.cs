using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Uncertainty;

namespace DistRel.Engine.Scenarios;

/// <summary>Works out the indices of one scenario's study, for the system and for its feeders.</summary>
internal delegate (Indices System, IEnumerable<NamedIndices> Feeders) QuickMethod(Study study);

/// <summary>Adds to a result the ranges that the study's uncertain inputs cause.</summary>
internal sealed class SweepRanges
{
    private static readonly string[] RankedKeys = ["saifi", "saidi", "maifi", "eens", "ecost"];

    private readonly Sweep _sweep;
    private readonly QuickMethod _method;
    private readonly InputDraws _draws;
    private readonly IndexColumns _columns;
    private readonly CaseSampler _sampler;

    /// <param name="indices">Those that get a range. The feeder is null for the system.</param>
    /// <exception cref="StudyException">The method cannot follow the study at some draw.</exception>
    public SweepRanges(Sweep sweep, QuickMethod method, IEnumerable<(string?, string)> indices, bool isSimulated)
    {
        _sweep = sweep;
        _method = method;
        _draws = new InputDraws(sweep.Base.Uncertainty);
        _columns = new IndexColumns(indices);
        _sampler = new CaseSampler(_draws, _columns, ModelOf(0), isSimulated);
    }

    /// <summary>The result with ranges for the base case's system and feeders.</summary>
    public StudyResult WithRanges(StudyResult result)
    {
        var sample = _sampler.OfBase();
        GroupResult Ranged(GroupResult group, string? feeder) =>
            group with
            {
                Indices = RangedIn(sample, group.Indices, feeder),
            };
        return result with
        {
            System = Ranged(result.System, null),
            Feeders = [.. result.Feeders.Select(feeder => Ranged(feeder, feeder.Name))],
        };
    }

    /// <summary>The result with ranges for each scenario's system and differences, and with the inputs ranked.</summary>
    public StudyResult WithScenariosAndRanking(StudyResult result)
    {
        var effects = Effects(result.System.Indices);
        result = result with { Scenarios = [.. result.Scenarios.Select(Ranged)], InputEffects = effects };
        var idle = effects.FindAll(effect => effect.Swings.Values.All(swing => swing.AtLow == swing.AtHigh));
        if (idle.Count == 0)
            return result;
        var more = idle.Count > 1 ? $", nor do {idle.Count - 1:N0} more" : "";
        var note = $"The uncertain input '{Problem.Shorten(idle[0].Name)}' moves none of the main indices{more}.";
        return result with { Notes = [.. result.Notes, note] };
    }

    private CaseModel ModelOf(int scenario) => new(_draws, values =>
        {
            var change = values is null ? _sweep.ChangeOf(scenario) : _sweep.ChangeAt!(scenario, values);
            var (system, feeders) = _method(change.ApplyTo(_sweep.Base));
            return _columns.RowOf(system, feeders);
        });

    private Indices RangedIn(CaseSample sample, Indices indices, string? feeder) =>
        InputRanges.Ranged(
            indices,
            key => _columns.Find(feeder, key),
            column => (sample.Values(column), sample.Case.Own[column])
        );

    private ScenarioResult Ranged(ScenarioResult scenario, int number)
    {
        var sample = number == 0 ? _sampler.OfBase() : _sampler.Of(ModelOf(number));
        (double[], double) Difference(int column) =>
            (CaseSampler.Less(sample.Values, sample.OfBase)(column), sample.Case.Own[column] - sample.Base.Own[column]);
        scenario = scenario with
        {
            System = RangedIn(sample, scenario.System, null),
            Difference = InputRanges.Ranged(scenario.Difference, key => _columns.Find(null, key), Difference, whole: 0),
        };
        if (scenario.NetBenefit is null || _columns.Find(null, "ecost") is not { } ecost || sample.Base.Own[ecost] == 0)
            return scenario;
        var (changes, own) = Difference(ecost);
        changes = InputRanges.Anchored(changes, own, scenario.Difference["ecost"]);
        var paying = changes.Count(change => -change > scenario.Label.AnnualCost);
        return scenario with { ChanceItPays = (double)paying / changes.Length };
    }

    // The largest share of SAIDI first.
    private List<InputEffect> Effects(Indices system)
    {
        var model = _sampler.OfBase().Case;
        var effects = Array.ConvertAll(_draws.Axes, axis => new InputEffect(axis[0].Group ?? axis[0].Path, []));
        foreach (var key in RankedKeys)
        {
            if (_columns.Find(null, key) is not { } column)
                continue;
            double[] EndsOf(int axis)
            {
                var (atLow, atHigh) = model.Surface.Swing(axis, column);
                var ends = InputRanges.Anchored([atLow, atHigh], model.Own[column], system[key]);
                return Array.ConvertAll(ends, InputRanges.Rounded);
            }

            static double Square(double[] ends) => (ends[1] - ends[0]) * (ends[1] - ends[0]);
            var all = effects.Select((_, axis) => EndsOf(axis)).ToList();
            var total = all.Sum(Square);
            foreach (var (effect, ends) in effects.Zip(all))
                effect.Swings[key] = new Swing(ends[0], ends[1], total > 0 ? Square(ends) / total : 0);
        }

        return [.. effects.OrderByDescending(effect => effect.Swings.GetValueOrDefault("saidi").Share)];
    }
}
