using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;
using MathNet.Numerics;

namespace DistRel.Engine.Analysis.SingleOutages;

/// <summary>
/// The first-order sums λ = Σλᵢ and U = Σλᵢrᵢ (Billinton and Allan, 1996). An element given by its time to failure says
/// how long it is up and how long down, so for those the exact formulas of a series system apply.
/// </summary>
internal sealed class SingleFailures
{
    private readonly CompiledStudy _study;
    private readonly DurationLaws _laws;
    private readonly Expectations _byLifetime;
    private readonly List<SlotRange> _ranges = [];

    // For each slot, over the elements with a lifetime whose repair it waits for: Σ ln(availability), and Σ frequency /
    // availability.
    private readonly RangeSums _series;

    public SingleFailures(CompiledStudy study, DurationLaws laws, List<Blame> blames)
    {
        _study = study;
        _laws = laws;
        Classic = new Expectations(study, blames);
        _byLifetime = new Expectations(study, blames);
        _series = new RangeSums(study.Shape.Slots, 2);
        foreach (var (index, mode) in study.EffectTable.Modes.Index())
        {
            foreach (var effect in study.EffectTable.Effects[index])
                Add(mode, effect);
        }
    }

    /// <summary>The terms that simply add up.</summary>
    public Expectations Classic { get; }

    /// <summary>The probability that no element with a lifetime holds the slot out.</summary>
    public double Availability(int slot) => Math.Exp(_series[slot][0]);

    /// <summary>Adds the slot's sums, given the probability that no cut set of a higher order holds it out.</summary>
    public void AddTo(Span<double> values, int slot, double otherAvailability)
    {
        if (!Classic.IsEmpty)
            Scaling.Add(values, Classic[slot], 1, 1);
        if (_byLifetime.IsEmpty || _byLifetime[slot][(int)LoadSum.Hours] == 0)
            return;
        var sums = _byLifetime[slot];
        var frequency = Availability(slot) * otherAvailability * _series[slot][1];
        var hours = -SpecialFunctions.Expm1(_series[slot][0]) * Study.HoursPerYear;
        Scaling.Add(values, sums, frequency / sums[(int)LoadSum.Interruptions], hours / sums[(int)LoadSum.Hours]);
    }

    private void Add(FailureMode mode, Effect effect)
    {
        var weather = _study.Study.Weather;
        var response = effect.Response;
        var cause = new IndexSet([mode.Element]);
        var repair = mode.Downtime.Mean;
        var up = mode.Lifetime is null ? 1 : mode.Lifetime.Mean / (mode.Lifetime.Mean + repair);
        var rate = mode.MeanRate(weather) * up * effect.Probability;
        if (mode.Kind == FaultKind.Maintenance)
        {
            Classic.Planned(response.Waiting, rate, mode.Downtime, effect.Level);
            return;
        }

        foreach (var stage in response.Stages)
            Classic.Restored(stage, stage.Loads, new Term(rate, _laws.Of(stage.Time), effect.Level, cause));
        if (response.Waiting.IsEmpty)
            return;
        var term = new Term(rate, _laws.OfRepair(mode, weather), effect.Level, cause);
        (mode.Lifetime is null ? Classic : _byLifetime).Sustained(response.Waiting, term);
        if (mode.Lifetime is null)
            return;
        var down = Math.Min(rate * mode.MeanDowntime(weather) / Study.HoursPerYear, 1 - 1e-12);
        foreach (var slots in _study.Layout.Slots(response.Waiting, _ranges))
            _series.Add(slots, [SpecialFunctions.Log1p(-down), rate / (1 - down)]);
    }
}

internal static class Scaling
{
    /// <summary>
    /// Adds a slot's <see cref="Expectations"/>, those that count interruptions by one factor and those that follow
    /// their hours by another.
    /// </summary>
    public static void Add(Span<double> values, ReadOnlySpan<double> more, double byCount, double byHours)
    {
        for (var i = 0; i < values.Length; i++)
            values[i] +=
                more[i] * ((LoadSum)i is LoadSum.Hours or LoadSum.Energy or LoadSum.CostSustained ? byHours : byCount);
    }
}
