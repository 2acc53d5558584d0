using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.AnnualTallies;
using DistRel.Engine.Simulation.VarianceReduction;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Batches;

/// <summary>
/// What to simulate: <paramref name="Years"/>, or, with a <paramref name="Precision"/>, at most so many.
/// </summary>
internal sealed record RunRequest(long Seed, long Years, double? Precision)
{
    /// <summary>
    /// Where a run to a precision gives up, if the study sets no limit: rare outages might take for ever.
    /// </summary>
    public const long MostYearsForPrecision = 1_000_000_000;

    public static RunRequest Of(SimulationSettings settings) =>
        new(
            settings.Seed ?? Random.Shared.NextInt64(1, 1_000_000_000),
            settings.Years ?? (settings.Precision is null ? SimulationSettings.DefaultYears : MostYearsForPrecision),
            settings.Precision
        );
}

/// <param name="ExpectedYears">The years that the run will take; for a precision, as far as can be told yet.</param>
internal sealed record RunProgress(long Years, long ExpectedYears, Estimate Saifi, Estimate Saidi, Estimate Eens);

/// <summary>
/// A simulation in progress: its batches, and the tally of those done. Batches are merged strictly in their order and
/// the decision to stop follows each one, so the result does not depend on who ran them or when they arrived.
/// </summary>
internal sealed class SimulationRun(
    SimulationModel model,
    RunRequest request,
    bool keepsReplications = false,
    BatchPlan? plan = null
)
{
    // An interval is not trusted to end a run before it rests on so many years with an interruption.
    private const int LeastEventfulYears = 200;
    private const double MilestoneRatio = 1.25;

    private readonly Tally _tally = new(model.Compiled.Shape);
    private readonly Dictionary<int, byte[]> _early = [];
    private readonly List<Milestone> _milestones = [];
    private bool _isPrecise;

    public BatchPlan Plan { get; } = plan ?? BatchPlan.Of(model, request.Seed, request.Years);

    /// <summary>The number of batches merged, which is the index of the next one to merge.</summary>
    public int Merged { get; private set; }

    public SimulationModel Model => model;
    public long Years => _tally.Years;
    public ReplicationLog Replications => _tally.Replications;
    public bool IsFinished => _isPrecise || Merged == Plan.Count;

    /// <summary>
    /// Takes a batch's tally, in any order. False for one that was already taken, or is no longer needed.
    /// </summary>
    public bool Accept(int batch, byte[] tally)
    {
        if (IsFinished || batch < Merged || !_early.TryAdd(batch, tally))
            return false;
        while (!IsFinished && _early.Remove(Merged, out var next))
        {
            _tally.Add(new TallyReader(next));
            Merged++;
            if (BlameThinning.IsDue(_tally))
                BlameThinning.Thin(model.Compiled, _tally, RandomStream.Derive((ulong)request.Seed, -Merged));
            if (!keepsReplications)
                Replications.Clear();
            JudgePrecision();
            if (IsFinished || _milestones.Count == 0 || Years >= MilestoneRatio * _milestones[^1].Years)
                AddMilestone();
        }

        return true;
    }

    /// <summary>
    /// All that has been merged, for <see cref="Restore"/> by the same <see cref="EngineVersion.Revision"/>.
    /// </summary>
    public byte[] Save() =>
        TallyWriter.BytesOf(writer =>
        {
            writer.Write(Merged);
            writer.Write(_milestones.Count);
            foreach (var step in _milestones)
                writer.Write([step.Years, step.Saifi, step.SaifiHalfWidth, step.Saidi, step.SaidiHalfWidth]);
            _tally.Write(writer);
        });

    /// <summary>Only for a run that has merged nothing yet.</summary>
    public void Restore(byte[] saved)
    {
        var reader = new TallyReader(saved);
        Merged = (int)reader.Read();
        for (var left = reader.Read(); left > 0; left--)
        {
            var step = new double[5];
            reader.AddTo(step);
            _milestones.Add(new Milestone((long)step[0], step[1], step[2], step[3], step[4]));
        }

        _tally.Add(reader);
        JudgePrecision();
    }

    /// <param name="withYears">
    /// With the indices and the percentiles that need each year's history, which take longer.
    /// </param>
    public Indices SystemIndices(bool withYears = false) =>
        IndicesOf(model.SumsOf(_tally), withYears && model.Reduced is null);

    public NamedIndices[] FeederIndices()
    {
        var formulas = Formulas();
        var names = model.Compiled.Layout.FeederNames;
        return [.. names.Select((name, feeder) => new NamedIndices(name, formulas.OfGroup(feeder, _ => null)))];
    }

    /// <summary>
    /// The indices of the system and of the feeders, with intervals that allow only for what was seen, which is quicker.
    /// </summary>
    public (Indices System, NamedIndices[] Feeders) Observed()
    {
        var formulas = new IndexFormulas(model.Compiled, new Sums(_tally.Loads, _tally.Groups), model.Reduced is null);
        Indices Of(int group) => formulas.OfGroup(group, _ => null);
        var feeders = model.Compiled.Layout.FeederNames.Select((name, feeder) => new NamedIndices(name, Of(feeder)));
        return (Of(_tally.Shape.System), [.. feeders]);
    }

    public NamedIndices[] LoadIndices()
    {
        var formulas = Formulas();
        var layout = model.Compiled.Layout;
        return
        [
            .. layout.StudyOrder.Select(slot => new NamedIndices(
                layout.Loads[slot].Id,
                formulas.OfLoad(slot, _ => null)
            )),
        ];
    }

    public RunProgress Progress()
    {
        var system = request.Precision is null && !IsFinished ? ObservedIndices() : SystemIndices();
        var expected = IsFinished ? Years : request.Years;
        if (!IsFinished && request.Precision is { } precision && IsTrustworthy())
            expected = (long)Math.Clamp(Years * Math.Pow(WidestInterval() / precision, 2), Years, request.Years);
        return new RunProgress(Years, expected, system["saifi"], system["saidi"], system["eens"]);
    }

    public StudyResult Result()
    {
        var result = ResultBuilder.Build(
            model.Compiled,
            "simulation",
            model.Reduced?.FindingsOf(model.SumsOf(_tally))
                ?? SimulatedFindings.Of(model.Table, _tally, model.SumsOf(_tally))
        );
        result = result with { Years = Years, Seed = request.Seed, Partial = !IsFinished };
        return result with { Convergence = [.. _milestones], Notes = [.. result.Notes, .. Notes()] };
    }

    // With intervals from the years' own scatter alone, which takes no time to work out.
    private Indices ObservedIndices() => IndicesOf(new Sums(_tally.Loads, _tally.Groups), withYears: false);

    private Indices IndicesOf(Sums sums, bool withYears)
    {
        var system = _tally.Shape.System;
        var formulas = new IndexFormulas(model.Compiled, sums, withYears);
        return formulas.OfGroup(system, chart =>
            withYears ? SimulatedFindings.HistogramOfGroup(_tally, system, chart) : null
        );
    }

    private IndexFormulas Formulas() => new(model.Compiled, model.SumsOf(_tally), model.Reduced is null);

    private void AddMilestone()
    {
        var system = ObservedIndices();
        var saifi = system["saifi"];
        var saidi = system["saidi"];
        _milestones.Add(new Milestone(Years, saifi.Mean, saifi.HalfWidth, saidi.Mean, saidi.HalfWidth));
    }

    private IEnumerable<string> Notes()
    {
        if (IsFinished && request.Precision is { } precision && !_isPrecise)
            yield return $"The precision of {precision * 100:G3}% was not reached in {Years:N0} years. "
                + "Allow more years to go on.";
        if (model.Reduced is not null)
            yield return IsTrustworthy()
                ? ReducedModel.Note
                : $"{ReducedModel.Note} With fewer than {ReducedModel.LeastYears:N0} years the intervals are rough.";
        else if (!IsTrustworthy())
            yield return $"Only {EventfulYears()} of the years had a sustained interruption, "
                + "so the intervals are rough. Simulate more years.";
    }

    private void JudgePrecision() =>
        _isPrecise = request.Precision is { } precision && IsTrustworthy() && WidestInterval() <= precision;

    private double WidestInterval()
    {
        var system = SystemIndices();
        return Math.Max(
            Math.Max(system["saifi"].RelativeHalfWidth, system["saidi"].RelativeHalfWidth),
            Math.Max(system["eens"].RelativeHalfWidth, system["ecost"].RelativeHalfWidth)
        );
    }

    private bool IsTrustworthy() =>
        model.Table.Rows.Length == 0
        || (model.Reduced is null ? EventfulYears() >= LeastEventfulYears : Years >= ReducedModel.LeastYears);

    private long EventfulYears()
    {
        long Counted(GroupSum sum)
        {
            // The first bin holds the years with none.
            var firstCell = ((int)GroupHistogram.FirstSum + (int)sum) * TallyShape.HistogramCells;
            return _tally.GroupHistograms.Read(_tally.Shape.System, firstCell + 1, Bins.Count - 1).Sum();
        }

        return Math.Max(Counted(GroupSum.CustomerInterruptions), Counted(GroupSum.Energy));
    }
}
