namespace DistRel.Shared;

/// <summary>Bytes that arrive in numbered parts, in any order and perhaps more than once.</summary>
internal sealed class Chunks(int count)
{
    private readonly byte[]?[] _parts = new byte[count][];
    private int _missing = count;

    public static int CountOf(int length, int size) => (int)Math.Max(1, (length + (long)size - 1) / size);

    public static byte[] Part(byte[] bytes, int part, int size) =>
        bytes.Length <= size ? bytes : bytes[(part * size)..(int)Math.Min(bytes.Length, (part + 1L) * size)];

    /// <returns>The whole, once the last missing part is there.</returns>
    public byte[]? Add(int part, byte[] bytes)
    {
        if (_parts[part] is null)
            _missing--;
        _parts[part] = bytes;
        if (_missing > 0)
            return null;
        if (_parts.Length == 1)
            return bytes;
        var whole = new byte[_parts.Sum(each => each!.Length)];
        var offset = 0;
        foreach (var each in _parts)
        {
            each!.CopyTo(whole, offset);
            offset += each.Length;
        }

        return whole;
    }
}
