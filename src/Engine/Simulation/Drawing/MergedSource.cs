using System.Runtime.CompilerServices;
using DistRel.Engine.Simulation.Failures;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>The failures of two sources, in the order of their times.</summary>
internal sealed class MergedSource(FailureTable table, FailureSource first, FailureSource second) : FailureSource(table)
{
    private readonly Feed[] _feeds = [new(first, 0), new(second, Block)];
    private readonly Failure[] _failures = new Failure[2 * Block];

    public override void Restart(ulong seed, double start, double horizon)
    {
        _feeds[0].Restart(seed, start, horizon, _failures);
        _feeds[1].Restart(seed, start, horizon, _failures);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        var one = _feeds[0];
        var other = _feeds[1];
        var count = 0;
        while (count < Block)
        {
            // So many can be taken with no look at either feed's end. Which comes next cannot be predicted, so it is
            // chosen without a branch.
            var end = count + Math.Min(Block - count, Math.Min(one.End - one.Next, other.End - other.Next));
            nint next = one.Next;
            nint otherNext = other.Next;
            ref var failures = ref _failures[0];
            for (; count < end; count++)
            {
                nint isOther = At(ref failures, otherNext).Time < At(ref failures, next).Time ? 1 : 0;
                block[count] = At(ref failures, next + ((otherNext - next) & -isOther));
                otherNext += isOther;
                next += 1 - isOther;
            }

            if (double.IsInfinity(block[count - 1].Time))
                break;
            one.MoveTo((int)next, _failures);
            other.MoveTo((int)otherNext, _failures);
        }

        return count;
    }

    /// <summary>A source, and its part of the failures that wait to be merged.</summary>
    private sealed class Feed(FailureSource source, int first)
    {
        public int Next { get; private set; }

        /// <summary>Where its failures end.</summary>
        public int End { get; private set; }

        public void Restart(ulong seed, double start, double horizon, Failure[] failures)
        {
            source.Restart(seed, start, horizon);
            MoveTo(End, failures);
        }

        public void MoveTo(int next, Failure[] failures)
        {
            Next = next < End ? next : first;
            if (next >= End)
                End = first + source.Fill(failures.AsSpan(first, Block));
        }
    }
}
