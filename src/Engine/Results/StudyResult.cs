using DistRel.Engine.Compilation;
using DistRel.Engine.Model;

namespace DistRel.Engine.Results;

/// <summary>Indices by their keys in the result file, in the order in which they are reported.</summary>
internal sealed class Indices(int capacity = 0) : OrderedDictionary<string, Estimate>(capacity, StringComparer.Ordinal);

internal sealed record StudyResult
{
    private const string WarningStart = "Warning: ";

    public required string Study { get; init; }

    /// <summary>"analytic", "psp" or "simulation".</summary>
    public required string Method { get; init; }

    public long? Years { get; init; }
    public long? Seed { get; init; }

    /// <summary>A simulation that was stopped before its end. Its estimates hold for the years that it did.</summary>
    public bool Partial { get; init; }

    /// <summary>
    /// For the analytic method, the highest order of cut set that was searched, where some may lie beyond it.
    /// </summary>
    public int? CutSetOrderBound { get; init; }

    /// <summary>For the PSP method, the probability of each state of the sources.</summary>
    public IReadOnlyList<(string State, double Probability)> SourceStates { get; init; } = [];

    /// <summary>
    /// For the analytic method, whether it has followed overlapping failures beyond the textbook sums.
    /// </summary>
    public bool WithOverlaps { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Those of the notes that say that the figures may mislead, without their first word.</summary>
    public IEnumerable<string> Warnings => Notes.Where(IsWarning).Select(note => note[WarningStart.Length..]);

    public required GroupResult System { get; init; }
    public IReadOnlyList<GroupResult> Feeders { get; init; } = [];
    public IReadOnlyList<GroupResult> Sectors { get; init; } = [];
    public IReadOnlyList<LoadResult> Loads { get; init; } = [];

    /// <summary>What each kind of element adds to the system's indices.</summary>
    public IReadOnlyList<Contribution> Causes { get; init; } = [];

    /// <summary>What each element adds to the system's indices, the largest part of SAIDI first.</summary>
    public IReadOnlyList<Contribution> Components { get; init; } = [];

    /// <summary>The limits that keep loads out after single failures, the costliest first.</summary>
    public IReadOnlyList<Bottleneck> Bottlenecks { get; init; } = [];

    /// <summary>
    /// For a sweep, the base case and then each scenario; all else in the result is of the base case.
    /// </summary>
    public IReadOnlyList<ScenarioResult> Scenarios { get; init; } = [];

    /// <summary>For a study with uncertain inputs, what each does to the system's indices.</summary>
    public IReadOnlyList<InputEffect> InputEffects { get; init; } = [];

    public IReadOnlyList<MeasuredValue> Measured { get; init; } = [];

    /// <summary>For a simulation, how the estimates settled.</summary>
    public IReadOnlyList<Milestone> Convergence { get; init; } = [];

    /// <summary>For an optimisation, its frontier. All else in the result is of the chosen plan.</summary>
    public OptimizationResult? Optimization { get; init; }

    public RunFacts? Run { get; init; }
    public StudyInput? Input { get; init; }

    /// <summary>What it was worked out from; null for a result that was read from a file.</summary>
    public CompiledStudy? Compiled { get; init; }

    public static bool IsWarning(string note) => note.StartsWith(WarningStart, StringComparison.Ordinal);

    public StudyResult Warned(string warning) => this with { Notes = [.. Notes, WarningStart + warning] };
}

/// <summary>The system's SAIFI and SAIDI after some years, each with half the width of its 95% interval.</summary>
internal readonly record struct Milestone(
    long Years,
    double Saifi,
    double SaifiHalfWidth,
    double Saidi,
    double SaidiHalfWidth
);

/// <summary>All that can differ between two runs with one seed.</summary>
internal sealed record RunFacts(double SimulationSeconds, int Threads);

internal sealed record GroupResult(string Name, double Customers, double AverageKw, Indices Indices)
{
    /// <summary>The durations of single sustained interruptions, weighted by customers.</summary>
    public Bin[] OutageDurations { get; init; } = [];

    /// <summary>For a sector, its part of the system's indices.</summary>
    public Contribution? Contribution { get; init; }
}

internal sealed record LoadResult(Load Load, string Feeder, Indices Indices, Bin[] OutageDurations)
{
    public Indices Indices
    {
        get => field ?? Packed!.Indices;
        init;
    } = Indices;
    public Bin[] OutageDurations
    {
        get => field ?? Packed!.OutageDurations;
        init;
    } = OutageDurations;

    /// <summary>In a large network's result, it stands in for those two.</summary>
    public PackedLoad? Packed { private get; init; }

    public Listing<CauseShare> Causes { get; init; } = new([], IsComplete: true);
    public Listing<CutSet> CutSets { get; init; } = new([], IsComplete: true);
    public Listing<string[]>? MinimalPaths { get; init; }
}

/// <summary>The most important items of a list that may be too long to give whole.</summary>
internal sealed record Listing<T>(IReadOnlyList<T> Items, bool IsComplete);

/// <summary>
/// The shares of a load's sustained interruptions, and of their hours, in which a component takes part.
/// </summary>
internal readonly record struct CauseShare(string Component, double ByCount, double ByTime);

/// <summary>
/// Components whose loss together interrupts a load; how often a year, and for how many hours a year.
/// </summary>
internal readonly record struct CutSet(string[] Components, double Frequency, double Unavailability)
{
    public double Duration => Unavailability / Frequency;
}

/// <summary>
/// A part of the system's SAIFI, SAIDI, EENS and ECOST. A cut set's harm is split evenly among its members.
/// </summary>
internal sealed record Contribution(
    string Name,
    string? Cause,
    double Saifi,
    double Saidi,
    double Eens,
    double Ecost,
    double EcostMomentary = 0
)
{
    public (string Index, double Value, double Share)[] Shares(GroupResult system)
    {
        (string, double, double) Of(string index, double value) =>
            (index, value, value > 0 ? value / system.Indices[index].Mean : 0);
        return [Of("saifi", Saifi), Of("saidi", Saidi), Of("eens", Eens), Of("ecost", Ecost)];
    }
}
