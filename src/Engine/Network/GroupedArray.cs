namespace DistRel.Engine.Network;

/// <summary>
/// Items sorted by an integer key into one array, each key's in their first order. Neighbouring keys form one span.
/// </summary>
internal sealed class GroupedArray<T>
{
    private readonly int[] _first;

    public GroupedArray(int keys, IReadOnlyList<T> items, Func<T, int> keyOf)
    {
        _first = new int[keys + 2];
        foreach (var item in items)
            _first[keyOf(item) + 2]++;
        for (var key = 2; key < _first.Length; key++)
            _first[key] += _first[key - 1];
        All = new T[items.Count];
        foreach (var item in items)
            All[_first[keyOf(item) + 1]++] = item;
    }

    public T[] All { get; }

    public ReadOnlySpan<T> this[int key] => Between(key, key + 1);

    /// <summary>Where the items of a key begin in <see cref="All"/>.</summary>
    public int First(int key) => _first[key];

    public ReadOnlySpan<T> Between(int fromKey, int toKey) =>
        All.AsSpan(_first[fromKey], _first[toKey] - _first[fromKey]);
}
