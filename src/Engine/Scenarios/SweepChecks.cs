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
            .. OfLimits(sweep.Base),
            .. sweep.Base.Generators.Count > 0 ? IdleGeneratorsOf(sweep.Compiled) : [],
        ];
        // Starting the parallel query would be a noticeable part of a short run.
        if (sweep.Count == 1)
            return warnings;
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

    private static List<Problem> OfLimits(Study study)
    {
        var elements = study.Components.Concat<Element>(study.Sources);
        var hasLimits = elements.Any(each => double.IsFinite(each.CapacityKw) || each.Phases != Phases.ABC);
        if (!hasLimits && !study.Settings.UsesPowerFlow)
            return [];
        var grid = new Grid(study);
        if (study.Settings.UsesPowerFlow && !NormalFlow.Solve(grid).Converged)
            throw FlowChecks.NoSolution(grid);
        NormalLoading.Check(grid);
        return [.. study.Settings.UsesPowerFlow ? FlowChecks.Of(grid) : [], .. NormalLoading.Of(grid).Warnings()];
    }

    private static IEnumerable<Problem> IdleGeneratorsOf(CompiledStudy study) =>
        IdleGenerators.Of(study.Grid, study.EffectTable);

    private static IReadOnlyList<Problem> ProblemsOf(Sweep sweep, int scenario)
    {
        try
        {
            var change = sweep.ChangeOf(scenario);
            var study = change.ApplyTo(sweep.Base);
            List<Problem> warnings = [.. change.Warnings, .. OfLimits(study)];
            if (study.Generators.Count > 0)
                return [.. warnings, .. IdleGeneratorsOf(new CompiledStudy(study))];
            return warnings;
        }
        catch (StudyException bad)
        {
            return bad.Problems;
        }
    }
}
