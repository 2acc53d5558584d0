using DistRel.Engine.Model;

namespace DistRel.Tests.Exact;

/// <summary>
/// The Markov chain over every state of a small network: which elements are down, and the weather. It is exact where
/// repairs are exponential, each element has one way to fail, and switching takes no time.
/// </summary>
internal sealed class ExactChain
{
    private readonly Study _study;
    private readonly Element[] _failing;
    private readonly int _weatherBit;
    private readonly double[] _probability;

    public ExactChain(Study study)
    {
        _study = study;
        Element[] all = [.. study.Sources, .. study.Components, .. study.Generators];
        _failing = Array.FindAll(all, element => element.Failure.FailsPermanently);
        _weatherBit = 1 << _failing.Length;
        _probability = new double[study.Weather is null ? _weatherBit : 2 * _weatherBit];
        Solve();
    }

    /// <summary>Each load's interruptions, hours and kWh a year, by its id.</summary>
    public Dictionary<string, (double Frequency, double Hours, double Kwh)> Loads()
    {
        var totals = _study.Loads.ToDictionary(load => load.Id, _ => (Frequency: 0.0, Hours: 0.0, Kwh: 0.0));
        foreach (var (level, share) in _study.LoadLevels)
        {
            var supply = new ExactSupply(_study, level);
            var unsupplied = Enumerable.Range(0, _weatherBit).Select(state => supply.Unsupplied(Down(state))).ToArray();
            for (var state = 0; state < _probability.Length; state++)
            {
                var hours = share * _probability[state] * 8760;
                var before = unsupplied[state % _weatherBit];
                foreach (var load in before)
                    totals[load.Id] = Plus(totals[load.Id], 0, hours, hours * level * load.AverageKw);
                for (var bit = 0; bit < _failing.Length; bit++)
                {
                    foreach (var load in unsupplied[(state ^ (1 << bit)) % _weatherBit].Except(before))
                        totals[load.Id] = Plus(totals[load.Id], hours * Rate(state, bit), 0, 0);
                }
            }
        }

        return totals;
    }

    private static (double, double, double) Plus((double A, double B, double C) sums, double a, double b, double c) =>
        (sums.A + a, sums.B + b, sums.C + c);

    private List<Element> Down(int state) => [.. _failing.Where((_, bit) => (state & (1 << bit)) != 0)];

    // The rate an hour at which one bit of the state changes.
    private double Rate(int state, int bit)
    {
        var isAdverse = (state & _weatherBit) != 0;
        if (bit == _failing.Length)
            return 1 / (isAdverse ? _study.Weather.AdverseHours : _study.Weather.NormalHours);
        var data = _failing[bit].Failure;
        if ((state & (1 << bit)) != 0)
            return isAdverse && !_study.Weather.RepairInAdverse ? 0 : 1 / data.Repair.Mean;
        var normal = data.ActiveRate + data.PassiveRate;
        return (isAdverse ? data.AdverseRate ?? normal : normal) / 8760;
    }

    // By Gauss and Seidel: each state's outflow is set equal to its inflow, until nothing changes.
    private void Solve()
    {
        var bits = _failing.Length + (_study.Weather is null ? 0 : 1);
        Array.Fill(_probability, 1.0 / _probability.Length);
        var change = 1.0;
        while (change > 1e-12)
        {
            change = 0;
            for (var state = 0; state < _probability.Length; state++)
            {
                var inflow = 0.0;
                var outRate = 0.0;
                for (var bit = 0; bit < bits; bit++)
                {
                    inflow += _probability[state ^ (1 << bit)] * Rate(state ^ (1 << bit), bit);
                    outRate += Rate(state, bit);
                }

                change += Math.Abs(inflow / outRate - _probability[state]);
                _probability[state] = (_probability[state] + 9 * inflow / outRate) / 10;
            }

            var total = _probability.Sum();
            for (var state = 0; state < _probability.Length; state++)
                _probability[state] /= total;
        }
    }
}
