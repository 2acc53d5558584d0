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
            // So many can be taken with no look at either feed's end.
            var end = count + Math.Min(Block - count, Math.Min(one.End - one.Next, other.End - other.Next));
            var (next, otherNext) = Merge(ref _failures[0], one.Next, other.Next, block[count..end]);
            count = end;
            if (double.IsInfinity(block[count - 1].Time))
                break;
            one.MoveTo((int)next, _failures);
            other.MoveTo((int)otherNext, _failures);
        }

        return count;
    }

    // Which comes next cannot be predicted, so it is chosen without a branch. Each choice would then wait for the one
    // before, but how many of the next four are the other's can be told at once, and the processor goes on from there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (nint Next, nint OtherNext) Merge(ref Failure all, nint next, nint otherNext, Span<Failure> merged)
    {
        for (; merged.Length >= 4; merged = merged[4..])
        {
            ref var own = ref At(ref all, next);
            ref var others = ref At(ref all, otherNext);
            var ofOther =
                IsEarlier(ref others, ref At(ref own, 3))
                + IsEarlier(ref At(ref others, 1), ref At(ref own, 2))
                + IsEarlier(ref At(ref others, 2), ref At(ref own, 1))
                + IsEarlier(ref At(ref others, 3), ref own);
            var (at, otherAt) = (next, otherNext);
            merged[0] = Take(ref all, ref at, ref otherAt);
            merged[1] = Take(ref all, ref at, ref otherAt);
            merged[2] = Take(ref all, ref at, ref otherAt);
            merged[3] = Take(ref all, ref at, ref otherAt);
            next += 4 - ofOther;
            otherNext += ofOther;
        }

        foreach (ref var failure in merged)
            failure = Take(ref all, ref next, ref otherNext);
        return (next, otherNext);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint IsEarlier(ref Failure one, ref Failure other) => one.Time < other.Time ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Failure Take(ref Failure all, ref nint next, ref nint otherNext)
    {
        var isOther = IsEarlier(ref At(ref all, otherNext), ref At(ref all, next));
        var taken = next + ((otherNext - next) & -isOther);
        otherNext += isOther;
        next += 1 - isOther;
        return ref At(ref all, taken);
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
