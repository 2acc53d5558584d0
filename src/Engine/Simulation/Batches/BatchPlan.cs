using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.VarianceReduction;

namespace DistRel.Engine.Simulation.Batches;

/// <summary>
/// A unit of work: some years with their own random stream, in independent replications that each start in the steady
/// state.
/// </summary>
internal readonly record struct Batch(int Index, long Years, ulong Seed)
{
    /// <summary>Standard errors compare replications, so even a run of a few batches has enough of them.</summary>
    public const int Replications = 64;

    public long YearsOf(int replication) => Years / Replications + (replication < Years % Replications ? 1 : 0);
}

/// <summary>
/// How a run is cut into batches. They double in length until handing over a tally is cheap beside the simulation, then
/// stay at a sixteenth of the years so far, up to about a second's work. In runs of hours of work they grow on slowly,
/// to eight times that, so that a large cluster sends few tallies. The lengths depend on the study alone, so a longer
/// run begins with the batches of a shorter one.
/// </summary>
internal sealed class BatchPlan
{
    private const double LeastEvents = 250_000;
    private const double EventsPerLoad = 2_000;
    private const double UsualEvents = 40_000_000;
    private const double MostEvents = 8 * UsualEvents;

    // A batch is longer than usual only where it is no more than one in so many of the years before it.
    private const int BatchesBeforeLonger = 2048;

    // For studies that hardly ever fail: times are hours in a double, which a longer replication would make coarse.
    private const long MostYears = 1_000_000_000;

    // A study in parts keeps the system's sums for each year of a batch.
    private const long MostYearsInParts = 1 << 18;

    private readonly ulong _seed;
    private readonly long _longest;

    // Where each batch starts, until they reach their full length.
    private readonly List<long> _starts = [0];

    public BatchPlan(double eventsPerYear, int loads, long seed, long years, bool isInParts = false)
    {
        _seed = (ulong)seed;
        Years = years;
        long YearsFor(double events) =>
            (long)
                Math.Clamp(
                    events / Math.Max(eventsPerYear, 1e-3),
                    Batch.Replications,
                    isInParts ? MostYearsInParts : MostYears
                );
        _longest = YearsFor(MostEvents);
        var usual = YearsFor(UsualEvents);
        var efficient = Math.Min(usual, YearsFor(Math.Max(LeastEvents, EventsPerLoad * loads)));
        long length = Batch.Replications;
        while (length < _longest && _starts[^1] < years)
        {
            _starts.Add(_starts[^1] + length);
            length = Math.Max(Math.Min(Math.Max(_starts[^1], length), efficient), _starts[^1] / 16);
            length = Math.Max(Math.Min(length, usual), _starts[^1] / BatchesBeforeLonger);
        }

        Count =
            _starts[^1] >= years
                ? _starts.Count - 1
                : (int)Math.Min(int.MaxValue, _starts.Count + (years - _starts[^1] - 1) / _longest);
    }

    public long Years { get; }
    public int Count { get; }

    public Batch this[int index] =>
        new(index, Math.Min(Start(index + 1L), Years) - Start(index), RandomStream.Derive(_seed, index));

    public static BatchPlan Of(SimulationModel model, long seed, long years) =>
        new(
            EventsPerYear(model),
            model.Compiled.Shape.Slots,
            seed,
            years,
            model.Reduced is null && model.Table.Parts.Length > 1
        );

    /// <summary>Failures, and spells of weather, which cost a fraction of one.</summary>
    public static double EventsPerYear(SimulationModel model)
    {
        var failures = model.Reduced is null ? model.Table.FailuresPerYear : ReducedModel.EventsPerYear;
        if (model.Compiled.Study.Weather is not { } weather || model.Reduced is not null)
            return failures;
        return failures + Study.HoursPerYear / (weather.NormalHours + weather.AdverseHours) / 2;
    }

    private long Start(long index) =>
        index < _starts.Count ? _starts[(int)index] : _starts[^1] + (index - _starts.Count + 1) * _longest;
}
