using System.Runtime.CompilerServices;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>For one phase of the weather at a time, the chance that each failure mode has its element down.</summary>
internal sealed class DownProbabilities
{
    private readonly FailureMode[] _modes;
    private readonly WeatherPhases _phases;
    private readonly Exposure[][] _exposures;

    // For each mode, the share of its failures that need a repair.
    private readonly double[] _lasting;

    private readonly double[] _down;
    private readonly double[] _elementDown;
    private int _phase;

    /// <param name="asExponential">Takes every repair as exponential, as the Markov chain of a cut set does.</param>
    public DownProbabilities(CompiledStudy study, WeatherPhases phases, bool asExponential = false)
    {
        _modes = study.EffectTable.Modes;
        _phases = phases;
        _exposures = Array.ConvertAll(_modes, mode =>
            phases.ExposuresOf(
                asExponential ? TimeDistribution.Exponential(mode.Downtime.Mean) : mode.Downtime,
                phases.Pauses(mode)
            )
        );
        _lasting = Array.ConvertAll(study.EffectTable.Effects, effects =>
            effects.Sum(effect => effect.Outage is null ? 0 : effect.Probability)
        );
        _down = new double[_modes.Length];
        _elementDown = new double[_modes.Length];
    }

    /// <summary>
    /// For a failure of the mode that always needed a repair; an effect's own is this times its probability.
    /// </summary>
    public double Down(int mode) => _down[mode];

    /// <summary>The share of <see cref="Down"/> that comes from storms before the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double EarlierShare(int mode)
    {
        var exposure = _exposures[mode][_phase];
        var earlier = _modes[mode].AdverseRate * exposure.EarlierStorms / Study.HoursPerYear;
        return earlier > 0 ? earlier / exposure.InProgress(_modes[mode]) : 0;
    }

    /// <summary>The chance that the mode's element is in service, and so can fail.</summary>
    public double Up(int mode) => 1 - _elementDown[mode];

    /// <summary>
    /// The factor that makes the chance q of an element's outage into −ln(1 − q), which adds up over elements in
    /// series.
    /// </summary>
    public double SeriesFactor(int mode) => _elementDown[mode] < 1e-9 ? 1 : -Math.Log(Up(mode)) / _elementDown[mode];

    /// <summary>
    /// (1 − e^−x) / x: the chance of at least one of some independent events, over their mean number x.
    /// </summary>
    public static double Saturation(double x) => Math.Abs(x) < 1e-6 ? 1 - x / 2 : (1 - Math.Exp(-x)) / x;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(int phase)
    {
        var mode = 0;
        while (mode < _modes.Length)
            mode = MoveTo(phase, mode);
    }

    /// <summary>Moves only the mode's element on, and returns the first mode of the next.</summary>
    public int MoveTo(int phase, int mode)
    {
        // An element's modes are neighbours.
        var first = mode;
        while (first > 0 && _modes[first - 1].Element == _modes[mode].Element)
            first--;
        var end = mode + 1;
        while (end < _modes.Length && _modes[end].Element == _modes[mode].Element)
            end++;
        _phase = phase;
        SetElement(first, end, phase);
        return end;
    }

    // An element cannot fail while it is down. In the steady state n failures in progress then become n / (1 + n), and
    // within a storm, which finds it in service, 1 − e^−n.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetElement(int first, int end, int phase)
    {
        var fromStorm = 0.0;
        var fromBefore = 0.0;
        var stormDose = 0.0;
        var storm = _phases.All[phase].StormHours;
        for (var i = first; i < end; i++)
        {
            var mode = _modes[i];
            fromStorm += _lasting[i] * _exposures[i][phase].FromLastStorm(mode);
            fromBefore += _lasting[i] * _exposures[i][phase].FromBefore(mode);
            var blockedHours = _phases.Pauses(mode) ? storm : Math.Min(storm, 2 * mode.Downtime.Mean);
            stormDose += _lasting[i] * mode.AdverseRate * blockedHours / Study.HoursPerYear;
        }

        var byStorm = Math.Min(fromStorm * Saturation(stormDose), 0.999);
        var down = (fromBefore + byStorm) / (1 + fromBefore);
        var scale = down > 0 ? down / (fromStorm + fromBefore) : 1;
        for (var i = first; i < end; i++)
        {
            _down[i] = scale * _exposures[i][phase].InProgress(_modes[i]);
            _elementDown[i] = down;
        }
    }
}
