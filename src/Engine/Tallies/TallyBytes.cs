using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>Writes whole numbers in as few bytes as they need, seven bits to each, and spans of numbers as they are.</summary>
internal sealed class TallyWriter
{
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

    public void Write(ReadOnlySpan<double> values) => Append(MemoryMarshal.AsBytes(values));

    public void Write(ReadOnlySpan<short> values) => Append(MemoryMarshal.AsBytes(values));

    /// <summary>What was written since the last call.</summary>
    public byte[] Take()
    {
        var bytes = _bytes[.._length];
        _length = 0;
        return bytes;
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        Reserve(bytes.Length);
        bytes.CopyTo(_bytes.AsSpan(_length));
        _length += bytes.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (_length + count > _bytes.Length)
            Array.Resize(ref _bytes, (int)Math.Min(Array.MaxLength, (_length + (long)count) * 3 / 2));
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
