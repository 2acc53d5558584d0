using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Numerics;

/// <summary>
/// An array for one thread's hot loops. It starts on a cache line, so that no vector straddles two. A spare page
/// follows it, since processors read ahead to the end of a page, and would keep taking the next array away from the
/// thread that writes it.
/// </summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private const int Line = 64;
    private const int Page = 4096;

    private readonly byte[] _bytes;
    private readonly nint _start;
    private readonly int _length;

    public AlignedArray(int length)
    {
        _bytes = GC.AllocateArray<byte>(checked(length * Unsafe.SizeOf<T>() + 2 * Line + Page), pinned: true);
        _start = (-Marshal.UnsafeAddrOfPinnedArrayElement(_bytes, 0) & (Line - 1)) + Line;
        _length = length;
    }

    public AlignedArray(T[] items)
        : this(items.Length) => items.CopyTo(Span);

    public Span<T> Span => MemoryMarshal.CreateSpan(ref this[0], _length);

    /// <summary>With no check of bounds.</summary>
    public ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref Unsafe.As<byte, T>(ref Unchecked.At(_bytes, _start)), index);
    }
}
