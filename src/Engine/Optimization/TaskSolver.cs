using System.Collections.Concurrent;
using DistRel.Engine.Analysis;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Uncertainty;

namespace DistRel.Engine.Optimization;

/// <summary>Answers the tasks of a search, by the full failure rules. Any thread may use it.</summary>
internal sealed class TaskSolver
{
    private const int MostLawsKept = 1000;

    private readonly PlanningProblem _problem;
    private readonly ConcurrentBag<DurationLaws>[] _idleLaws;
    private readonly double _customers;
    private readonly Lazy<ILookup<string, Upgrade>> _upgrades;
    private readonly Lazy<double[][]> _draws;
    private readonly ConcurrentDictionary<IndexSet, Sweep> _pairs = [];
    private readonly ConcurrentDictionary<SimulationModel, ConcurrentBag<BatchRunner>> _idleRunners = [];

    public TaskSolver(PlanningProblem problem)
    {
        _problem = problem;
        _customers = problem.Today.Loads.Sum(load => load.Customers);
        Changes = new PlanChanges(problem);
        Parts = [NetworkPart.Whole(problem), .. problem.UsesExactMethods ? IndependentParts.Of(problem) : []];
        _idleLaws = Array.ConvertAll(Parts, _ => new ConcurrentBag<DurationLaws>());
        var upgrades = problem.Choices.Select((_, choice) => Upgrade.Of(problem, choice)).OfType<Upgrade>();
        _upgrades = new Lazy<ILookup<string, Upgrade>>(() => upgrades.ToLookup(upgrade => upgrade.Component.Id));
        var inputs = new InputDraws(problem.Today.Uncertainty);
        _draws = new Lazy<double[][]>(() => Array.ConvertAll(inputs.Scores(DrawCount), inputs.ValuesAt));
    }

    public PlanChanges Changes { get; }

    /// <summary>The whole network, and then its independent parts.</summary>
    public NetworkPart[] Parts { get; }

    public int DrawCount => Parts[0].Size < 1000 ? 400 : 100;

    /// <summary>The system's indices by the analytic method.</summary>
    /// <exception cref="StudyException">The study is beyond its limits, or needs a simulation.</exception>
    public static Indices IndicesOf(Study study) =>
        Analyzer.Unchecked(new CompiledStudy(study), ResultDetail.SystemOnly).System.Indices;

    /// <summary>About how long a task takes, as the size of a part does.</summary>
    public int WorkOf(PlanTask task) =>
        task.Kind switch
        {
            TaskKind.Harm or TaskKind.HarmAndEstimates => Parts[task.Number].Size,
            TaskKind.Batch => 100_000,
            _ => Parts[0].Size,
        };

    /// <summary>Answers packed tasks with their packed answers.</summary>
    public byte[] Solve(byte[] tasks, Action checkIn) =>
        PlanTask.PackAnswers(PlanTask.Unpack(tasks).Select(task => Solve(task, checkIn)));

    /// <param name="checkIn">Is called now and then, and may throw to end the work.</param>
    public byte[] Solve(PlanTask task, Action checkIn)
    {
        checkIn();
        if (task.Kind == TaskKind.Batch)
            return Simulate(PairOf(task.Plan).Model(task.Number), task.Batch, checkIn);
        try
        {
            if (task.Kind is TaskKind.Harm or TaskKind.HarmAndEstimates)
                return PlanTask.AnswerOf(HarmOf(task));
            var change = _problem.Reader.Read(task.Plan, task.Kind == TaskKind.Draw ? _draws.Value[task.Number] : null);
            var indices = IndicesOf(change.ApplyTo(_problem.Today));
            return PlanTask.AnswerOf(indices[_problem.Goal.Index].Mean, indices["ecost"].Mean);
        }
        catch (StudyException)
        {
            return PlanTask.AnswerOf(double.PositiveInfinity);
        }
    }

    /// <summary>Today's network, and the plan as its one scenario.</summary>
    public Sweep PairOf(IndexSet plan) =>
        _pairs.GetOrAdd(plan, _ => new Sweep(
            _problem.Today,
            [new Scenario(new ScenarioLabel("plan", []), () => _problem.Reader.Read(plan))]
        ));

    private double[] HarmOf(PlanTask task)
    {
        var part = Parts[task.Number];
        var study = part.After(Changes.Of(task.Plan));
        var rewires = task.Plan.Items.Any(choice =>
            !PlanChanges.KeepsConnections(_problem.Today, _problem.Choices[choice].Change)
        );
        if (rewires && NetworkChecks.Of(study).Any(problem => !problem.IsWarning))
            return [double.PositiveInfinity];
        var reach = task.TieShare is null ? null : new TieReach(new Grid(study));
        var compiled = new CompiledStudy(reach is null ? study : StandIn.Of(study, reach, task.TieShare!.Value));

        // Integrals of cost take most of a small study's time, and are the same for plans that keep loads and settings.
        var idle = task.Plan.Items.Any(choice => _problem.Choices[choice].IsWide) ? [] : _idleLaws[task.Number];
        var laws = idle.TryTake(out var kept) ? kept : new DurationLaws(compiled, isReused: true);
        Analyzer analyzer;
        try
        {
            analyzer = new Analyzer(compiled, laws);
        }
        catch (StudyException)
        {
            // The plan is valid, but only a simulation can follow it.
            return [double.NaN];
        }

        var customers = part.Places is null ? study.Loads.Sum(load => load.Customers) : _customers;
        var scale = new HarmScale(compiled, _problem.Goal.Index, customers, laws);
        var harm = Enumerable.Range(0, compiled.Shape.Slots).Sum(slot => scale.OfSlot(slot, analyzer.ValuesOf(slot)));
        var estimates =
            task.Kind == TaskKind.Harm
                ? []
                : GainEstimates.Best(compiled, scale, _upgrades.Value, reach ?? new TieReach(compiled.Grid));
        var own = estimates.Where(each => Array.BinarySearch(part.Choices, each.Choice) >= 0);
        double[] answer =
        [
            harm,
            part.Size + ExtraWorkOf(compiled, analyzer),
            .. own.SelectMany(each => new[] { each.Choice, each.Gain }),
        ];
        if (laws.Count < MostLawsKept)
            idle.Add(laws);
        return answer;
    }

    // What the part's size does not tell of the time that an analysis takes. A clock would make the search differ from
    // run to run.
    private static double ExtraWorkOf(CompiledStudy study, Analyzer analyzer)
    {
        var effects = study.EffectTable.Effects.Distinct().SelectMany(all => all).ToList();
        var work = 3.0 * effects.Count;

        // Limits are checked on a circuit of all the nodes that a failure involves.
        var grid = study.Grid;
        if (grid.ChordEnds.All.Length > 0 && (grid.LimitedAreas.Count > 0 || grid.Phases.AreUneven))
        {
            static int CountOf(RangeSet nodes) =>
                Enumerable.Range(0, nodes.RangeCount).Sum(i => nodes[i].To - nodes[i].From);
            work +=
                effects.Sum(effect => (double)CountOf(effect.Response.Involved.Nodes))
                / (study.Study.Settings.UsesPowerFlow ? 0.5 : 1.5);
        }

        return work * (1 + 4.0 * analyzer.SetsExamined / Math.Max(1, effects.Count));
    }

    private byte[] Simulate(SimulationModel model, Batch batch, Action checkIn)
    {
        var idle = _idleRunners.GetOrAdd(model, _ => []);
        var runner = idle.TryTake(out var kept) ? kept : new BatchRunner(model);
        var tally = runner.Run(batch, _ => checkIn());
        idle.Add(runner);
        return tally;
    }
}
