using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>Numbers in the order 0, -1, 1, -2, 2 …, so that small ones of either sign have few bits.</summary>
internal static class Zigzag
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Encode(long value) => (ulong)((value << 1) ^ (value >> 63));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Decode(ulong code) => (long)(code >> 1) ^ -(long)(code & 1);
}

/// <summary>
/// Writes whole numbers in as few bytes as they need, seven bits to each, and spans of numbers as they are.
/// </summary>
internal sealed class TallyWriter
{
    private byte[]? _bytes;
    private int _length;

    private TallyWriter() { }

    /// <summary>True while only the number of the bytes matters.</summary>
    public bool IsMeasuring => _bytes is null;

    /// <param name="write">
    /// Called twice, to measure and then to write, so that a large tally is never held twice over.
    /// </param>
    public static byte[] BytesOf(Action<TallyWriter> write)
    {
        var writer = new TallyWriter();
        write(writer);
        writer._bytes = new byte[writer._length];
        writer._length = 0;
        write(writer);
        return writer._bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long value)
    {
        var code = Zigzag.Encode(value);
        for (; code > 127; code >>= 7)
            WriteByte((byte)(code | 128));
        WriteByte((byte)code);
    }

    public void Write(ReadOnlySpan<double> values) => WriteBytes(MemoryMarshal.AsBytes(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        if (_bytes is not null)
            bytes.CopyTo(_bytes.AsSpan(_length));
        _length = checked(_length + bytes.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteByte(byte value)
    {
        _bytes?[_length] = value;
        _length = checked(_length + 1);
    }
}

internal ref struct TallyReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private int _position;

    /// <summary>What has not been read yet.</summary>
    public readonly ReadOnlySpan<byte> Rest => _bytes[_position..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Read()
    {
        ulong code = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = _bytes[_position++];
            code |= (ulong)(next & 127) << shift;
            if (next < 128)
                return Zigzag.Decode(code);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
