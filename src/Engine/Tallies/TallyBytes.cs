using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>
/// Writes whole numbers in as few bytes as they need, seven bits to each, and spans of numbers as they are.
/// </summary>
internal sealed class TallyWriter
{
    // Beyond this the buffer is set aside when it is full, so that a large tally leaves no buffer of its own size
    // behind.
    private const int MostKept = 8 << 20;

    private readonly List<ArraySegment<byte>> _full = [];
    private byte[] _bytes = new byte[4096];
    private int _length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long value)
    {
        Reserve(10);
        var zigzag = (ulong)((value << 1) ^ (value >> 63));
        for (; zigzag > 127; zigzag >>= 7)
            _bytes[_length++] = (byte)(zigzag | 128);
        _bytes[_length++] = (byte)zigzag;
    }

    public void Write(ReadOnlySpan<double> values) =>
        MemoryMarshal.AsBytes(values).CopyTo(Next(values.Length * sizeof(double)));

    /// <summary>The next bytes, for the caller to fill.</summary>
    public Span<byte> Next(int count)
    {
        Reserve(count);
        _length += count;
        return _bytes.AsSpan(_length - count, count);
    }

    /// <summary>What was written since the last call.</summary>
    public byte[] Take()
    {
        _full.Add(new ArraySegment<byte>(_bytes, 0, _length));
        var bytes = GC.AllocateUninitializedArray<byte>(_full.Sum(part => part.Count));
        var offset = 0;
        foreach (var part in _full)
        {
            part.CopyTo(bytes, offset);
            offset += part.Count;
        }

        _full.Clear();
        _length = 0;
        return bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (count > _bytes.Length - _length)
            MakeRoom(count);
    }

    private void MakeRoom(int count)
    {
        if (_length + (long)count <= MostKept)
        {
            Array.Resize(ref _bytes, Math.Min(MostKept, (_length + count) * 3 / 2));
            return;
        }

        _full.Add(new ArraySegment<byte>(_bytes, 0, _length));
        _bytes = GC.AllocateUninitializedArray<byte>(Math.Max(MostKept, count));
        _length = 0;
    }
}

internal ref struct TallyReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private int _position;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Read()
    {
        ulong zigzag = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = _bytes[_position++];
            zigzag |= (ulong)(next & 127) << shift;
            if (next < 128)
                return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
        }
    }

    public ReadOnlySpan<T> Read<T>(int count)
        where T : unmanaged
    {
        var bytes = _bytes.Slice(_position, count * Unsafe.SizeOf<T>());
        _position += bytes.Length;
        return MemoryMarshal.Cast<byte, T>(bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> totals)
    {
        var values = Read<double>(totals.Length);
        for (var i = 0; i < totals.Length; i++)
            totals[i] += values[i];
    }
}
