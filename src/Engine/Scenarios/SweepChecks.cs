using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;
using DistRel.Engine.Reporting;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Scenarios;

/// <summary>Goes through every scenario, so that a slip in the last one shows before the first is run.</summary>
internal static class SweepChecks
{
    private const int MostErrors = 50;

    /// <summary>
    /// Returns the warnings that are known, those that take the compiled study, and those that only a scenario has.
    /// </summary>
    /// <param name="known">The warnings from reading the base case.</param>
    /// <exception cref="StudyException">Some scenario has errors.</exception>
    public static List<Problem> Check(this Sweep sweep, IEnumerable<Problem> known)
    {
        List<Problem> warnings =
        [
            .. known,
            .. OfPowerFlow(sweep.Base),
            .. sweep.Base.Generators.Count > 0 ? IdleGeneratorsOf(sweep.Compiled) : [],
        ];
        var said = warnings.Select(warning => warning.Message).ToHashSet();
        var errors = new List<Problem>();
        var found = Enumerable
            .Range(1, sweep.Count - 1)
            .AsParallel()
            .AsOrdered()
            .Select(each => ProblemsOf(sweep, each));
        foreach (var (before, problems) in found.Index())
        {
            var where = $" (in scenario '{Problem.Shorten(sweep.Label(before + 1).Name)}')";
            foreach (var problem in problems.Where(problem => !problem.IsWarning || said.Add(problem.Message)))
                (problem.IsWarning ? warnings : errors).Add(problem with { Message = problem.Message + where });
            if (errors.Count >= MostErrors)
                break;
        }

        return errors.Count == 0 ? warnings : throw new StudyException(errors);
    }

    private static List<Problem> OfPowerFlow(Study study)
    {
        if (!study.Settings.UsesPowerFlow)
            return [];
        var grid = new Grid(study);
        return NormalFlow.Solve(grid).Converged ? FlowChecks.Of(grid) : throw FlowChecks.NoSolution(grid);
    }

    private static IEnumerable<Problem> IdleGeneratorsOf(CompiledStudy study) =>
        IdleGenerators.Of(study.Grid, study.EffectTable);

    private static IReadOnlyList<Problem> ProblemsOf(Sweep sweep, int scenario)
    {
        try
        {
            var change = sweep.ChangeOf(scenario);
            var study = change.ApplyTo(sweep.Base);
            List<Problem> warnings = [.. change.Warnings, .. OfPowerFlow(study)];
            if (study.Generators.Count > 0)
                return [.. warnings, .. IdleGeneratorsOf(new CompiledStudy(study))];
            if (study.Components.Concat<Element>(study.Sources).Any(element => double.IsFinite(element.CapacityKw)))
                NormalLoading.Check(new Grid(study));
            return warnings;
        }
        catch (StudyException bad)
        {
            return bad.Problems;
        }
    }
}
