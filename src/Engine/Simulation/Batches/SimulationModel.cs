using DistRel.Engine.Analysis.UnseenOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.VarianceReduction;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Batches;

/// <summary>All that the threads of one study's simulation share. It is immutable.</summary>
internal sealed class SimulationModel
{
    /// <param name="baseCase">For a scenario, the model whose random numbers it shares.</param>
    /// <exception cref="StudyException">The study asks for variance reduction, and cannot have it.</exception>
    public SimulationModel(
        CompiledStudy study,
        SimulationModel? baseCase = null,
        int mostSlotsInPart = Parts.UsualSlots
    )
    {
        // A scenario has its base case's batches, which only for a study in parts are short enough to keep year by year.
        Table = new FailureTable(study, baseCase is { Table.Parts.Length: 1 } ? int.MaxValue : mostSlotsInPart);
        BaseCase = baseCase?.Table;
        Reduced = study.Study.Simulation.ReducesVariance ? new ReducedModel(Table) : null;
        Rare = new RareOutages(study, isSampledAlone: Reduced is null);
    }

    public CompiledStudy Compiled => Table.Compiled;
    public FailureTable Table { get; }
    public FailureTable? BaseCase { get; }

    /// <summary>Set where the study asks for variance reduction.</summary>
    public ReducedModel? Reduced { get; }

    public RareOutages Rare { get; }

    public Sums SumsOf(Tally tally) => new(tally.Loads, tally.Groups, tally.Risks, Rare.Loads, Rare.Groups);
}
