using DistRel.Engine.Limits;

namespace DistRel.Engine.Rules;

/// <summary>Routes kW from an island's generators to its blocks, within the links' capacities and directions.</summary>
internal sealed class IslandFlow(IslandNetwork network)
{
    private const int Start = -1;
    private const int Unseen = -2;

    private readonly double[] _spareKw = new double[network.Blocks];
    private readonly double[] _flowKw = new double[network.Links.Length];
    private readonly bool[] _isUsed = new bool[network.Links.Length];
    private readonly bool[] _hasGenerator = new bool[network.Blocks];

    // For each block that the last search came to, the link that leads on toward the block that draws.
    private readonly int[] _onward = new int[network.Blocks];

    /// <summary>For each link, whether power may take it. At first none may.</summary>
    public bool[] IsAllowed { get; } = new bool[network.Links.Length];

    public double TotalSpareKw => _spareKw.Sum();

    public bool IsUsed(int link) => _isUsed[link];

    public double SpareKw(int block) => _spareKw[block];

    /// <summary>Takes back all that has been offered and routed.</summary>
    public void Clear()
    {
        for (var block = 0; block < _spareKw.Length; block++)
            (_spareKw[block], _hasGenerator[block]) = (0, false);
        for (var link = 0; link < _flowKw.Length; link++)
            (_flowKw[link], _isUsed[link]) = (0, false);
    }

    /// <summary>Adds what a generator on the block can give.</summary>
    public void Offer(int block, double kw)
    {
        _spareKw[block] += kw;
        _hasGenerator[block] = true;
    }

    /// <summary>
    /// Brings up to so many kW to a block, from the nearest generators first. Returns what is still lacking.
    /// </summary>
    public double Draw(int block, double kw)
    {
        var negligible = kw * CapacityCheck.Tolerance;
        if (kw > negligible && _spareKw[block] > negligible)
        {
            var own = Math.Min(kw, _spareKw[block]);
            _spareKw[block] -= own;
            kw -= own;
        }

        while (kw > negligible && _flowKw.Length > 0 && FindSupply(block, negligible) is >= 0 and var supply)
        {
            var push = Math.Min(kw, _spareKw[supply]);
            for (var at = supply; at != block; at = network.Links[_onward[at]].Across(at))
                push = Math.Min(push, Room(_onward[at], at));
            Push(supply, push);
            kw -= push;
        }

        return kw > negligible ? kw : 0;
    }

    /// <summary>Serves a whole demand, or changes nothing. A demand of zero needs only a way to a generator.</summary>
    public bool TryServe(int block, double kw)
    {
        if (kw == 0)
        {
            var generator = FindSupply(block, negligibleKw: null);
            if (generator >= 0)
                Push(generator, 0);
            return generator >= 0;
        }

        var fitsHere = kw * (1 - CapacityCheck.Tolerance) <= _spareKw[block];
        if (fitsHere)
            _spareKw[block] = Math.Max(0, _spareKw[block] - kw);
        return fitsHere || (network.Links.Length > 0 && Try(() => Draw(block, kw) == 0));
    }

    /// <summary>Undoes all that an attempt has routed, unless it succeeds.</summary>
    public bool Try(Func<bool> attempt)
    {
        double[] spareKw = [.. _spareKw];
        double[] flowKw = [.. _flowKw];
        bool[] isUsed = [.. _isUsed];
        if (attempt())
            return true;
        spareKw.CopyTo(_spareKw, 0);
        flowKw.CopyTo(_flowKw, 0);
        isUsed.CopyTo(_isUsed, 0);
        return false;
    }

    private void Push(int supply, double kw)
    {
        _spareKw[supply] -= kw;
        for (var at = supply; _onward[at] != Start; at = network.Links[_onward[at]].Across(at))
        {
            var link = _onward[at];
            _flowKw[link] += at == network.Links[link].From ? kw : -kw;
            _isUsed[link] = true;
        }
    }

    private double Room(int index, int from)
    {
        var link = network.Links[index];
        if (from == link.From)
            return link.CapacityKw - _flowKw[index];
        return (link.OneWay ? 0 : link.CapacityKw) + _flowKw[index];
    }

    // The nearest block that can send more than a negligible power, or for null the nearest with a generator. -1 for
    // none. A further tie is closed only where those in use do not suffice.
    private int FindSupply(int block, double? negligibleKw)
    {
        var supply = FindSupply(block, negligibleKw, closesTies: false);
        return supply >= 0 || network.Links.Length == 0 ? supply : FindSupply(block, negligibleKw, closesTies: true);
    }

    private int FindSupply(int block, double? negligibleKw, bool closesTies)
    {
        Array.Fill(_onward, Unseen);
        _onward[block] = Start;
        var queue = network.Blocks <= 64 ? stackalloc int[network.Blocks] : new int[network.Blocks];
        var queued = 0;
        queue[queued++] = block;
        for (var next = 0; next < queued; next++)
        {
            var at = queue[next];
            if (negligibleKw is null ? _hasGenerator[at] : _spareKw[at] > negligibleKw)
                return at;
            for (var i = 0; i < network.Links.Length; i++)
            {
                var link = network.Links[i];
                var from = link.Across(at);
                var isClosed = IsAllowed[i] && (closesTies || !link.IsTie || _isUsed[i]);
                if (!isClosed || (link.From != at && link.To != at) || _onward[from] != Unseen)
                    continue;
                if (negligibleKw is null ? link.OneWay && from != link.From : Room(i, from) <= negligibleKw)
                    continue;
                _onward[from] = i;
                queue[queued++] = from;
            }
        }

        return -1;
    }
}
