using DistRel.Engine.Network;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// A set of one area's loads, as an episode works with it. It is a type, so that episodes are compiled for each form:
/// <see cref="LoadBits"/> where the area is small enough, and otherwise <see cref="LoadRanges"/>. The default is empty.
/// </summary>
/// <remarks>Loads go by their numbers in tree order, and <c>firstLoad</c> is the area's lowest.</remarks>
internal interface ILoadSet<TSelf>
    where TSelf : struct, ILoadSet<TSelf>
{
    bool IsEmpty { get; }

    static abstract TSelf operator |(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf Of(RangeSet loads, int firstLoad);

    /// <param name="loads">In any order, each once.</param>
    static abstract TSelf Of(ReadOnlySpan<int> loads, int firstLoad);

    bool Contains(int load, int firstLoad);

    bool Overlaps(TSelf other);

    RangeSet ToRanges(int firstLoad);
}

/// <summary>The loads of an area of any size.</summary>
internal readonly struct LoadRanges(RangeSet ranges) : ILoadSet<LoadRanges>
{
    private readonly RangeSet _ranges = ranges;

    public bool IsEmpty => _ranges.IsEmpty;

    public static LoadRanges operator |(LoadRanges a, LoadRanges b) => new(a._ranges | b._ranges);

    public static LoadRanges operator &(LoadRanges a, LoadRanges b) => new(a._ranges & b._ranges);

    public static LoadRanges operator -(LoadRanges a, LoadRanges b) => new(a._ranges - b._ranges);

    public static LoadRanges Of(RangeSet loads, int firstLoad) => new(loads);

    public static LoadRanges Of(ReadOnlySpan<int> loads, int firstLoad) => new(RangeSet.Of(loads.ToArray()));

    public bool Contains(int load, int firstLoad) => _ranges.Contains(load);

    public bool Overlaps(LoadRanges other) => _ranges.Overlaps(other._ranges);

    public RangeSet ToRanges(int firstLoad) => _ranges;
}
