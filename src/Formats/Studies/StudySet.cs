using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Studies;

/// <summary>
/// A study's base case and the scenarios of its sweep. Scenarios are compiled as they are needed, by any thread.
/// </summary>
internal sealed class StudySet : IScenarios
{
    // Scenarios are worked through in order, so only the last few are ever asked for again.
    private const int ModelsKept = 8;
    private const int LargeFrom = 20_000;

    private readonly List<Scenario> _scenarios;
    private readonly Lazy<CompiledStudy> _compiled;
    private readonly Lazy<SimulationModel> _model;
    private readonly OrderedDictionary<int, Lazy<SimulationModel>> _models = [];
    private Mapping? _document;

    /// <exception cref="StudyException">The base case, or the sweep itself, has errors.</exception>
    public StudySet(Mapping document, Problems problems)
    {
        Base = StudyReader.Read(document, problems);
        _document = document.WithField("name", new Scalar(Base.Name, document.Place));
        _scenarios = SweepReader.Read(document, problems);
        _compiled = new Lazy<CompiledStudy>(() => new CompiledStudy(Base));
        _model = new Lazy<SimulationModel>(() => new SimulationModel(Compiled));
    }

    /// <summary>It stands alone: it names no file, and holds the study's name.</summary>
    public Mapping Document => _document ?? throw new InvalidOperationException("The document has been let go.");

    public Study Base { get; }
    public CompiledStudy Compiled => _compiled.Value;
    public int Count => _scenarios.Count;

    public ScenarioLabel Label(int scenario) => _scenarios[scenario].Label;

    /// <summary>
    /// Lets go of a large <see cref="Document"/> that no scenario needs. The result's copy, as JSON, is a sixth of its
    /// size.
    /// </summary>
    public void Shrink()
    {
        if (Count > 1 || Base.Components.Count < LargeFrom)
            return;
        _ = Base.Input!.Json;
        _document = null;
    }

    /// <summary>
    /// Reads every scenario, so that a slip in the last one shows before the first is run. Adds the warnings that take
    /// the compiled study, and those that only a scenario gives rise to.
    /// </summary>
    public void Check(Problems problems)
    {
        foreach (var idle in Base.Generators.Count > 0 ? IdleGenerators.Of(Compiled.Grid, Compiled.EffectTable) : [])
            problems.Add(idle);
        var said = problems.Warnings.Select(warning => warning.Message).ToHashSet();
        for (var scenario = 1; scenario < Count && problems.Errors < 50; scenario++)
        {
            foreach (
                var problem in ProblemsOf(scenario).Where(problem => !problem.IsWarning || said.Add(problem.Message))
            )
                problems.Add(
                    problem with
                    {
                        Message = $"{problem.Message} (in scenario '{Words.Shorten(Label(scenario).Name)}')",
                    }
                );
        }

        problems.ThrowIfAny();
    }

    public SimulationModel Model(int scenario)
    {
        if (scenario == 0)
            return _model.Value;
        Lazy<SimulationModel>? model;
        lock (_models)
        {
            if (!_models.TryGetValue(scenario, out model))
                _models[scenario] = model = new Lazy<SimulationModel>(() =>
                    new SimulationModel(new CompiledStudy(StudyOf(scenario)), Model(0))
                );
            if (_models.Count > ModelsKept)
                _models.RemoveAt(0);
        }

        return model.Value;
    }

    /// <summary>The base case's result by an analytic method, with the system's indices in every scenario.</summary>
    public StudyResult Analyze(Func<CompiledStudy, StudyResult> method)
    {
        var result = method(Compiled);
        if (Count == 1)
            return result;
        (ScenarioResult Result, string? Warning) Analyze(int scenario)
        {
            var own = method(new CompiledStudy(StudyOf(scenario)));
            return (
                ScenarioResult.Unpaired(Label(scenario), own.System.Indices, result.System.Indices),
                own.Warnings.FirstOrDefault()
            );
        }

        try
        {
            var others = Enumerable.Range(1, Count - 1).AsParallel().AsOrdered().Select(Analyze).ToList();
            var all = result with
            {
                Scenarios =
                [
                    ScenarioResult.OfBase(Label(0), result.System.Indices),
                    .. others.Select(each => each.Result),
                ],
            };
            if (others.FindAll(each => each.Warning is not null) is not [var first, ..] warned)
                return all;
            var which = warned.Count == 1 ? "scenario" : $"{warned.Count:N0} scenarios, such as";
            return all.Warned($"in {which} '{first.Result.Label.Name}', {first.Warning}");
        }
        catch (AggregateException failed) when (failed.InnerException is StudyException bad)
        {
            throw new StudyException(bad.Problems);
        }
    }

    private IReadOnlyList<Problem> ProblemsOf(int scenario)
    {
        var problems = new Problems();
        try
        {
            var study = StudyReader.Read(_scenarios[scenario].Change(Document), problems);
            if (study.Generators.Count > 0 && new CompiledStudy(study) is var compiled)
                return [.. problems.Warnings, .. IdleGenerators.Of(compiled.Grid, compiled.EffectTable)];
            if (study.Components.Concat<Element>(study.Sources).Any(element => double.IsFinite(element.CapacityKw)))
                NormalLoading.Check(new Grid(study));
            return problems.Warnings;
        }
        catch (StudyException bad)
        {
            return bad.Problems;
        }
    }

    private Study StudyOf(int scenario) => StudyReader.Read(_scenarios[scenario].Change(Document), new Problems());
}
