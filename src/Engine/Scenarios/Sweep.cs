using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Scenarios;

/// <summary>One variation of a study.</summary>
/// <param name="Change">
/// Worked out when it is needed, since a sweep's changes together may be far larger than its study.
/// </param>
internal sealed record Scenario(ScenarioLabel Label, Func<StudyChange> Change);

/// <summary>
/// A study's base case, which is number 0, and its scenarios, if any. They are compiled as they are needed, by any
/// thread.
/// </summary>
internal sealed class Sweep : IScenarios
{
    // Scenarios are worked through in order, so only the last few models are ever asked for again.
    private const int ModelsKept = 8;

    // Changes are kept until they hold so many entries in all.
    private const int EntriesKept = 200_000;

    private const int LargeFrom = 20_000;

    private readonly IReadOnlyList<Scenario> _scenarios;
    private readonly StudyChange?[] _changes;
    private readonly Lazy<CompiledStudy> _compiled;
    private readonly Lazy<SimulationModel> _model;
    private readonly OrderedDictionary<int, Lazy<SimulationModel>> _models = [];
    private long _entries;

    /// <param name="scenarios">Without the base case.</param>
    public Sweep(Study baseCase, IReadOnlyList<Scenario> scenarios)
    {
        Base = baseCase;
        _scenarios =
        [
            new Scenario(new ScenarioLabel(ScenarioLabel.BaseCase, []), () => new StudyChange()),
            .. scenarios,
        ];
        _changes = new StudyChange?[Count];
        _compiled = new Lazy<CompiledStudy>(() => new CompiledStudy(Base));
        _model = new Lazy<SimulationModel>(() => new SimulationModel(Compiled));
    }

    public Study Base { get; }

    /// <summary>The base case.</summary>
    public CompiledStudy Compiled => _compiled.Value;

    /// <summary>Whether each scenario's result holds its loads' indices, beside its feeders'.</summary>
    public bool KeepsLoads { get; init; }

    /// <summary>
    /// The change that gives each uncertain input a value, and then makes a scenario's own changes. So what a scenario
    /// sets is certain. Null where there are no such inputs, so that it does not keep the document in memory.
    /// </summary>
    public Func<int, double[], StudyChange>? ChangeAt { get; init; }

    public int Count => _scenarios.Count;

    public ScenarioLabel Label(int scenario) => _scenarios[scenario].Label;

    /// <exception cref="StudyException">The scenario has errors.</exception>
    public StudyChange ChangeOf(int scenario)
    {
        if (_changes[scenario] is { } known)
            return known;
        var change = _scenarios[scenario].Change();
        if (Interlocked.Add(ref _entries, change.Count + 1) <= EntriesKept)
            _changes[scenario] = change;
        return change;
    }

    /// <summary>
    /// Has a large study written as JSON now, where no scenario needs its document. That can then be freed, and is six
    /// times the size.
    /// </summary>
    public void ReleaseDocument()
    {
        if (Count == 1 && Base.Components.Count >= LargeFrom)
            _ = Base.Input?.Json;
    }

    public CompiledStudy Compile(int scenario) => scenario == 0 ? Compiled : new(ChangeOf(scenario).ApplyTo(Base));

    public SimulationModel Model(int scenario)
    {
        if (scenario == 0)
            return _model.Value;
        Lazy<SimulationModel>? model;
        lock (_models)
        {
            if (!_models.TryGetValue(scenario, out model))
            {
                model = new Lazy<SimulationModel>(() => new SimulationModel(Compile(scenario), Model(0)));
                _models[scenario] = model;
            }

            if (_models.Count > ModelsKept)
                _models.RemoveAt(0);
        }

        return model.Value;
    }
}
