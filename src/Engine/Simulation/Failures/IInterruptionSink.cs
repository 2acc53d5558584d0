using DistRel.Engine.Network;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>Where finished interruptions go.</summary>
internal interface IInterruptionSink
{
    /// <param name="operations">
    /// For a momentary interruption, how often the supply is lost; 0 for a sustained one.
    /// </param>
    void Interruption(double start, RangeSet loads, double hours, int operations, double level, IndexSet cause);

    void Planned(double start, RangeSet loads, double hours, double level);
}
