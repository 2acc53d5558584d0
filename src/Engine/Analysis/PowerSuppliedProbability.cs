using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// The power supplied probability method (Lee, Moon and Kim, 2010). The sources, and the generators, each get through a
/// year with probability exp(−λ). That makes four states, and a load's indices are their weighted sum: a state counts
/// the sources' failures only if the sources survive (their equation 3a), and the generators' help only if the
/// generators do.
/// </summary>
internal static class PowerSuppliedProbability
{
    public static StudyResult Analyze(CompiledStudy compiled, ResultDetail? detail = null)
    {
        var study = compiled.Study;
        double Survival(IEnumerable<Element> elements)
        {
            var ids = elements.Select(element => element.Id).ToHashSet();
            bool IsOwn(FailureMode mode) => ids.Contains(compiled.Grid.Element(mode.Element).Id);
            var modes = compiled.EffectTable.Modes.Where(mode => IsOwn(mode) && mode.Kind == FaultKind.Passive);
            return Math.Exp(-modes.Sum(mode => mode.MeanRate(study.Weather)));
        }

        var source = Survival(study.Sources);
        var generator = study.Generators.Count == 0 ? 0 : Survival(study.Generators);
        Source[] sound = [.. study.Sources.Select(s => s with { Failure = FailureData.None })];
        Generator[] running = [.. study.Generators.Select(g => g with { Failure = FailureData.None })];
        (string Name, double Probability, Study Study)[] states =
        [
            ("source_and_generator", source * generator, study with { Generators = running }),
            ("generator_only", (1 - source) * generator, study with { Generators = running, Sources = sound }),
            ("source_only", source * (1 - generator), study with { Generators = [] }),
            ("neither", (1 - source) * (1 - generator), study with { Generators = [], Sources = sound }),
        ];
        var parts = states
            .Where(state => state.Probability > 0)
            .Select(state => (state.Probability, Analyzer: new Analyzer(new CompiledStudy(state.Study))))
            .ToArray();
        double[] ValuesOf(int slot)
        {
            var values = new double[Expectations.Width];
            foreach (var (probability, analyzer) in parts)
                Scaling.Add(values, analyzer.ValuesOf(slot), probability, probability);
            return values;
        }

        var blames = new List<Blame>();
        foreach (var (probability, analyzer) in parts)
            blames.AddRange(analyzer.Blames.Select(blame => blame with { Harm = blame.Harm * probability }));
        var findings = Expectations.ToFindings(compiled, ValuesOf, blames);
        var result = ResultBuilder.Build(compiled, "psp", findings, detail) with
        {
            SourceStates = [.. states.Select(state => (state.Name, state.Probability))],
            CutSetOrderBound = parts.Min(part => part.Analyzer.OrderBound),
        };
        // The method weights the textbook sums, so it leaves out what they do.
        foreach (var warning in Analyzer.Analyze(compiled, ResultDetail.SystemOnly).Warnings)
            result = result.Warned(warning);
        return result;
    }
}
