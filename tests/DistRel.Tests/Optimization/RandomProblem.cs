using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Tests.Support;

namespace DistRel.Tests.Optimization;

/// <summary>Random options for a network, and their frontier by analysing every plan.</summary>
internal sealed class RandomProblem : IPlanReader
{
    private static readonly string[] Goals = ["eens", "saidi", "saifi", "ecost", "maifi", Goal.TotalCost];

    private readonly Random _random;
    private readonly Study _today;
    private readonly List<Pick> _picks = [];
    private readonly PlanOption[] _options;
    private readonly Goal _goal;

    /// <param name="At">The component's place; null for one that adds.</param>
    private sealed record Pick(
        int Option,
        double Cost,
        int? At,
        string Field,
        Func<Component, Component> Edit,
        Element Added = null
    );

    /// <param name="mayAdd">Whether ties and generators are among the options.</param>
    public RandomProblem(Study today, int seed, int choices, bool mayAdd)
    {
        _random = new Random(seed);
        // Larger cut sets would take most of the time.
        _today = today with
        {
            Simulation = new SimulationSettings { Years = 1 },
            Settings = today.Settings with { CutSetOrder = 2 },
        };
        var minimize = Goals[seed % (today.Loads.Any(load => load.Sector is not null) ? Goals.Length : 3)];
        var unit = minimize == Goal.TotalCost ? IndexOf(_today, "ecost") / 100 : 1;
        _goal = new Goal(minimize, unit * _random.Next(5, 11));
        string[] names = ["switch", "remote", "breaker", "recloser", "cable", "tie", "generator"];
        _options = Array.ConvertAll(names, name => new PlanOption(
            name,
            default,
            _random.Next(4) == 0 ? _random.Next(1, 3) : null
        ));
        var costs = Array.ConvertAll(names, _ => unit * _random.Next(2, 9) / 2);
        int[] lines =
        [
            .. Enumerable.Range(0, today.Components.Count).Where(i => today.Components[i].Kind == ComponentKind.Line),
        ];
        _random.Shuffle(lines);
        while (_picks.Count < choices)
        {
            var option = _random.Next(mayAdd ? names.Length : 5);
            var pick = PickOf(option, lines[_random.Next(Math.Min(lines.Length, choices / 2))], costs[option]);
            if (
                pick.At is null
                || !_picks.Exists(other => (other.Option, other.At, other.Field) == (option, pick.At, pick.Field))
            )
                _picks.Add(pick);
        }
    }

    /// <summary>A network with no tie, which the programme over the tree can solve.</summary>
    public static Study Radial(int seed, Features features)
    {
        var study = RandomNetworks.Make(seed, features, rate: 0.2);
        return study with { Components = [.. study.Components.Where(component => component.Device is null)] };
    }

    public OptimizationResult Optimize(bool usesExactMethods = true, double effort = 1) =>
        Problem(usesExactMethods, effort).Optimize(new ParallelOptions { MaxDegreeOfParallelism = 1 }).Optimization;

    public PlanningProblem Problem(bool usesExactMethods = true, double effort = 1)
    {
        Choice ChoiceOf(Pick pick, int number)
        {
            var id = pick.At is { } at ? _today.Components[at].Id : null;
            return new Choice(
                pick.Option,
                id,
                pick.Cost,
                $"{number}",
                ChangeOf([number]),
                [new FieldPath(id ?? pick.Added.Id, pick.Field)]
            );
        }

        return new PlanningProblem(_today, _goal, _options, [.. _picks.Select(ChoiceOf)], this)
        {
            UsesExactMethods = usesExactMethods,
            Effort = effort,
        };
    }

    /// <summary>The cost and value of every allowed plan.</summary>
    public List<(double Cost, double Value)> EveryPlan()
    {
        List<int[]> plans =
        [
            [],
        ];
        foreach (var number in Enumerable.Range(0, _picks.Count))
            plans.AddRange([.. plans.Select(plan => (int[])[.. plan, number]).Where(IsAllowed)]);
        return plans.ConvertAll(plan => (CostOf(plan), ValueOf(plan)));
    }

    public static int[] NumbersOf(FrontierPoint point) =>
        [.. point.Choices.Select(choice => int.Parse(choice.Change, null))];

    public bool IsAllowed(int[] plan) =>
        CostOf(plan) <= _goal.Budget * (1 + 1e-9)
        && plan.CountBy(number => _picks[number].Option).All(taken => !(taken.Value > _options[taken.Key].MostCount))
        && plan.Select(number => _picks[number])
            .Where(pick => pick.At is not null)
            .CountBy(pick => (pick.At, pick.Field))
            .All(same => same.Value == 1);

    public double IndexOf(int[] plan) => IndexOf(ChangeOf(plan).ApplyTo(_today), _goal.Index);

    public double ValueOf(int[] plan) => IndexOf(plan) + (_goal.IsTotalCost ? CostOf(plan) : 0);

    public StudyChange Read(IndexSet plan, double[] drawn = null) => ChangeOf(plan.Items);

    public Component ReadComponent(IndexSet choices) => ChangeOf(choices.Items).Components.Replaced.Values.Single();

    public Sweep ReadWhole(IndexSet plan) => new(ChangeOf(plan.Items).ApplyTo(_today), []);

    private static double IndexOf(Study study, string index) =>
        Analyzer.Unchecked(new CompiledStudy(study), ResultDetail.SystemOnly).System.Indices[index].Mean;

    private double CostOf(int[] plan) => plan.Sum(number => _picks[number].Cost);

    private StudyChange ChangeOf(int[] plan)
    {
        var replaced = new Dictionary<int, Component>();
        var picks = Array.ConvertAll(plan, number => _picks[number]);
        foreach (var pick in picks.Where(pick => pick.At is not null))
            replaced[pick.At.Value] = pick.Edit(
                replaced.GetValueOrDefault(pick.At.Value, _today.Components[pick.At.Value])
            );
        var added = picks.Select(pick => pick.Added).ToList();
        return new StudyChange
        {
            Components = new(replaced, [.. added.OfType<Component>()]),
            Generators = new(new Dictionary<int, Generator>(), [.. added.OfType<Generator>()]),
        };
    }

    private Pick PickOf(int option, int at, double cost)
    {
        var line = _today.Components[at];
        var other = _today.Loads[_random.Next(_today.Loads.Count)].Node;
        var id = $"new{_picks.Count}";
        var remote = TimeDistribution.Fixed(0.2);
        Pick AtEnd(ComponentKind kind, Device device, FailureData failure)
        {
            var end = new Component
            {
                Id = id,
                Kind = kind,
                From = "",
                To = "",
                Device = device,
                Failure = failure,
            };
            return _random.Next(4) > 0
                ? new Pick(option, cost, at, "from_device", old => old with { FromDevice = end })
                : new Pick(option, cost, at, "to_device", old => old with { ToDevice = end });
        }

        var failing = new FailureData
        {
            ActiveRate = 0.01,
            PassiveRate = 0.005,
            Repair = TimeDistribution.Fixed(3),
        };
        Shot[] shots = [new Shot(TimeDistribution.Fixed(0.002), 0.7), new Shot(TimeDistribution.Fixed(0.004), 0.2)];
        Component Cable(Component old) =>
            old with
            {
                Failure = new FailureData { ActiveRate = 0.02, Repair = TimeDistribution.Exponential(12) },
            };
        return option switch
        {
            0 => AtEnd(ComponentKind.Switch, new Device(), FailureData.None),
            1 => AtEnd(ComponentKind.Switch, new Device { OperatingTime = remote }, FailureData.None),
            2 => AtEnd(
                ComponentKind.Breaker,
                new Device { SuccessProbability = _random.Next(2) == 0 ? 1 : 0.9 },
                failing
            ),
            3 => AtEnd(
                ComponentKind.Recloser,
                new Device { Reclose = shots, FuseSaving = _random.Next(3) > 0 },
                FailureData.None
            ),
            4 => new Pick(option, cost * (0.5 + _random.NextDouble()), at, "type", Cable),
            5 when other != line.To => new Pick(
                option,
                cost,
                null,
                null,
                null,
                new Component
                {
                    Id = id,
                    Kind = ComponentKind.Switch,
                    From = line.To,
                    To = other,
                    Device = new Device { NormallyOpen = true },
                }
            ),
            _ => new Pick(
                option,
                cost,
                null,
                null,
                null,
                new Generator
                {
                    Id = id,
                    Node = line.To,
                    CapacityKw = 400,
                    Start = remote,
                }
            ),
        };
    }
}
