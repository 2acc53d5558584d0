using DistRel.Engine.Model;

namespace DistRel.Engine.Analysis;

/// <summary>
/// The probability that some members are all down, in each kind of weather. Without weather they are independent, for any
/// distributions. With it, the balance of flows into and out of "all down" gives two equations for each subset, which solve the
/// whole Markov chain exactly.
/// </summary>
internal sealed class JointProbability
{
    private readonly Member[] _members;
    private readonly double _shares;

    // By the bit mask of a subset.
    private readonly (double Normal, double Adverse)[] _allDown;

    public JointProbability(Member[] members, Weather? weather)
    {
        _members = members;
        _shares = members.Aggregate(1.0, (product, member) => product * member.Share);
        _allDown = new (double, double)[1 << members.Length];
        _allDown[0] = (1 - (weather?.AdverseShare ?? 0), weather?.AdverseShare ?? 0);
        double worsens = weather is null ? 0 : 1 / weather.NormalHours, clears = weather is null ? 1 : 1 / weather.AdverseHours;
        for (var set = 1; set < _allDown.Length; set++)
        {
            double leavesNormal = worsens, leavesAdverse = clears, intoNormal = 0, intoAdverse = 0;
            foreach (var (i, member) in members.Index().Where(m => (set & (1 << m.Index)) != 0))
            {
                double normal = member.Mode.Rate / Study.HoursPerYear, adverse = member.Mode.AdverseRate / Study.HoursPerYear;
                var repair = 1 / Math.Max(member.Mode.Downtime.Mean, 1e-9);
                leavesNormal += normal + repair;
                leavesAdverse += adverse + (weather is { RepairInAdverse: false } && !member.IsPlanned ? 0 : repair);
                intoNormal += normal * _allDown[set ^ (1 << i)].Normal;
                intoAdverse += adverse * _allDown[set ^ (1 << i)].Adverse;
            }

            var determinant = leavesNormal * leavesAdverse - worsens * clears;
            _allDown[set] = weather is null
                ? (intoNormal / leavesNormal, 0)
                : ((intoNormal * leavesAdverse + clears * intoAdverse) / determinant,
                (intoAdverse * leavesNormal + worsens * intoNormal) / determinant);
        }
    }

    public double AllDown => (_allDown[^1].Normal + _allDown[^1].Adverse) * _shares;

    public double Down(int member) => (_allDown[1 << member].Normal + _allDown[1 << member].Adverse) * _members[member].Share;

    /// <summary>How often a year the member fails while all the others are down.</summary>
    public double RateAsLast(int member)
    {
        var (mode, others) = (_members[member].Mode, _allDown[(_allDown.Length - 1) ^ (1 << member)]);
        var all = _members[member].Outage is null ? default : _allDown[^1];
        return (mode.Rate * (others.Normal - all.Normal) + mode.AdverseRate * (others.Adverse - all.Adverse)) * _shares;
    }
}
