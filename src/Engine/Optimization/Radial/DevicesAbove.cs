using DistRel.Engine.Model;

namespace DistRel.Engine.Optimization.Radial;

/// <summary>A device, or a source, with the node at the top of all that it feeds.</summary>
internal sealed class FeedingDevice(int node, Element element)
{
    public int Node => node;

    /// <summary>Null for a source.</summary>
    public Device? Device { get; } = (element as Component)?.Device;

    public bool IsProtective { get; } = element is Source or Component { IsProtective: true };
    public double TripChance => Device?.SuccessProbability ?? 1;
    public bool SurelyTrips => IsProtective && TripChance >= 1;
    public bool Recloses => Device is { Reclose.Count: > 0 };

    /// <summary>Whether it can be opened as soon as the other, whatever has failed.</summary>
    public bool IsAsQuickAs(FeedingDevice other) =>
        (Device?.OperatingTime, other.Device?.OperatingTime) switch
        {
            (null, null) => true,
            ({ } own, { } others) => own.Mean <= others.Mean,
            _ => false,
        };
}

/// <summary>
/// The devices between a place and its source, nearest first, without those that can have no part in a fault there.
/// It is the state of the dynamic programme. Lists that are alike are one object.
/// </summary>
internal sealed class DevicesAbove
{
    private readonly DevicesAbove _none;
    private readonly bool _hasRecloser;
    private Dictionary<FeedingDevice, DevicesAbove>? _longer;

    /// <summary>The empty list.</summary>
    public DevicesAbove() => _none = this;

    private DevicesAbove(DevicesAbove none, FeedingDevice[] devices)
    {
        _none = none;
        _hasRecloser = Array.Exists(devices, device => device.Recloses);
        Devices = devices;
    }

    public FeedingDevice[] Devices { get; } = [];

    /// <summary>The list for the far side of one more device.</summary>
    public DevicesAbove Past(FeedingDevice nearest)
    {
        // Beyond a device that surely trips only a recloser matters, which may act first to save it.
        if (nearest.SurelyTrips && (nearest.Recloses || !_hasRecloser))
            return _none.WithNearest(nearest);
        FeedingDevice[] all = [nearest, .. Devices];
        var lastTrip = Array.FindIndex(all, device => device.SurelyTrips);
        var lastReclose = Array.FindIndex(all, device => device.SurelyTrips && device.Recloses);
        if (lastReclose < 0)
            lastReclose = Array.FindLastIndex(all, device => device.Recloses);
        var list = _none;
        for (var i = Math.Max(lastTrip, lastReclose); i >= 0; i--)
        {
            var device = all[i];
            var mayTrip = device.Recloses || (device.IsProtective && i <= lastTrip);
            if (mayTrip || Array.FindIndex(all, nearer => nearer.IsAsQuickAs(device)) == i)
                list = list.WithNearest(device);
        }

        return list;
    }

    private DevicesAbove WithNearest(FeedingDevice device)
    {
        _longer ??= [];
        if (!_longer.TryGetValue(device, out var longer))
            _longer[device] = longer = new DevicesAbove(_none, [device, .. Devices]);
        return longer;
    }
}
