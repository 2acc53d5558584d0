using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Optimization;

/// <summary>Tries each option on the study, so that a slip shows before the search starts.</summary>
internal static class ProblemChecks
{
    private const int MostErrors = 20;

    /// <summary>Returns the warnings that only an option brings.</summary>
    /// <exception cref="StudyException">
    /// The goal has no meaning for the study, or an option makes it invalid.
    /// </exception>
    public static List<Problem> Check(this PlanningProblem problem)
    {
        CheckGoal(problem);
        var allowance = new Allowance(problem, problem.Goal.Budget);
        var said = problem.Reader.Read(new IndexSet([])).Warnings.Select(warning => warning.Message).ToHashSet();
        var found = new List<Problem>();
        foreach (var choices in problem.Choices.Index().GroupBy(choice => choice.Item.Option, choice => choice.Index))
        {
            // What holds for thousands of choices at once holds for each, unless they change what is connected.
            var areAlike = choices.All(choice =>
                PlanChanges.KeepsConnections(problem.Today, problem.Choices[choice].Change)
            );
            var ofAll = areAlike ? ProblemsOf(problem, new IndexSet([.. choices])) : null;
            var ofEach = choices.SelectMany(choice => ProblemsOf(problem, new IndexSet([choice])));
            var own = ofAll?.TrueForAll(each => each.IsWarning) == true ? ofAll : ofEach;
            var errors = 0;
            found.AddRange(
                own.TakeWhile(each => each.IsWarning || ++errors <= MostErrors)
                    .Where(each => !each.IsWarning || said.Add(Cause(each)))
            );
        }

        if (found.Exists(each => !each.IsWarning))
        {
            // If today's study needs a simulation, no option is to blame.
            TaskSolver.IndicesOf(problem.Today);
            throw new StudyException(found.FindAll(each => !each.IsWarning));
        }

        if (!Enumerable.Range(0, problem.Choices.Count).Any(choice => allowance.Allows(allowance.Of(choice))))
            found.Add(new Problem(problem.Place, "every option costs more than the budget", IsWarning: true));
        return found;
    }

    private static string Cause(Problem problem) =>
        problem.Message[..problem.Message.LastIndexOf(" (with option", StringComparison.Ordinal)];

    private static void CheckGoal(PlanningProblem problem)
    {
        var today = problem.Today;
        var why = problem.Goal.Index switch
        {
            "ecost" when today.Loads.All(load => load.Sector is null) =>
                "no load has a 'sector' that prices its interruptions",
            "eens" or "ecost" when today.Loads.All(load => load.AverageKw == 0) => "no load has an 'average_kw'",
            "saifi" or "saidi" or "maifi" when today.Loads.All(load => load.Customers == 0) => "no load has customers",
            _ => null,
        };
        if (why is not null)
            throw new StudyException(problem.Place, $"there is no {problem.Goal.Index} to minimize, since {why}");

        // The check at the end would be refused.
        if (today.Simulation.ReducesVariance)
            _ = new SimulationModel(new CompiledStudy(today));
    }

    private static List<Problem> ProblemsOf(PlanningProblem problem, IndexSet choices)
    {
        var first = problem.Choices[choices.Items[0]];
        var option = problem.Options[first.Option];
        var at = first.At is not null && choices.Count == 1 ? $" at '{Problem.Shorten(first.At)}'" : "";
        Problem Placed(Problem each) =>
            each with
            {
                Message = $"{each.Message} (with option '{Problem.Shorten(option.Name)}'{at})",
            };
        try
        {
            var change = problem.Reader.Read(choices);
            var study = change.ApplyTo(problem.Today);
            if (first.At is null)
                TaskSolver.IndicesOf(study);
            else
                NormalLoading.Check(new Grid(study));
            return [.. change.Warnings.Select(Placed)];
        }
        catch (StudyException bad)
        {
            return [.. bad.Problems.Where(each => !each.IsWarning).Select(Placed)];
        }
    }
}
