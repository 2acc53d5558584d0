using System.Runtime.CompilerServices;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>The failures of two sources, in the order of their times.</summary>
/// <param name="secondStream">
/// The number of the second source's random stream; null for one that derives its own.
/// </param>
internal sealed class MergedSource(FailureTable table, FailureSource first, FailureSource second, int? secondStream)
    : FailureSource(table)
{
    private readonly Feed[] _feeds = [new(first), new(second)];

    public override void Restart(ulong seed, double start, double horizon)
    {
        _feeds[0].Restart(seed, start, horizon);
        _feeds[1].Restart(secondStream is { } number ? RandomStream.Derive(seed, number) : seed, start, horizon);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        for (var count = 0; count < Block; count++)
        {
            block[count] = _feeds[_feeds[0].Head.Time <= _feeds[1].Head.Time ? 0 : 1].Take();
            if (double.IsInfinity(block[count].Time))
                return count + 1;
        }

        return Block;
    }

    private sealed class Feed(FailureSource source)
    {
        private readonly Failure[] _block = new Failure[Block];
        private int _next;
        private int _count;

        public ref Failure Head => ref _block[_next];

        public void Restart(ulong seed, double start, double horizon)
        {
            source.Restart(seed, start, horizon);
            _next = 0;
            _count = source.Fill(_block);
        }

        public Failure Take()
        {
            var head = Head;
            if (++_next == _count)
            {
                _next = 0;
                _count = source.Fill(_block);
            }
            return head;
        }
    }
}
