using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Engine.Scenarios;

internal static class ImplausibleScenarios
{
    /// <summary>Adds a warning if some scenario's indices are implausible, and the base case's are not.</summary>
    /// <param name="compile">Gives a scenario's study, since its result keeps no shares of blame.</param>
    public static StudyResult WarnedOfScenarios(this StudyResult result, Func<ScenarioLabel, CompiledStudy> compile)
    {
        var odd = result.Scenarios.Where(scenario => ImplausibleResults.IsImplausible(scenario.System)).ToList();
        if (odd.Count == 0 || ImplausibleResults.IsImplausible(result.System.Indices))
            return result;
        var own = result with
        {
            System = result.System with { Indices = odd[0].System },
            Components = BlameIn(compile(odd[0].Label), odd[0].System),
        };
        return result.Warned($"{InScenarios(odd.Count, odd[0].Label)}, {ImplausibleResults.OfWhole(own)}");
    }

    public static string InScenarios(int count, ScenarioLabel first) =>
        count == 1 ? $"in scenario '{first.Name}'" : $"in {count:N0} scenarios, such as '{first.Name}'";

    public static int NumberOf(this IScenarios scenarios, ScenarioLabel label) =>
        Enumerable.Range(0, scenarios.Count).First(scenario => ReferenceEquals(scenarios.Label(scenario), label));

    // The analytic method's shares, scaled to the given indices.
    private static List<Contribution> BlameIn(CompiledStudy study, Indices system)
    {
        try
        {
            return new Attribution(study, new Analyzer(study).Blames).OfComponents(system);
        }
        catch (StudyException)
        {
            // Only a simulation can follow the study.
            return [];
        }
    }
}
