using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Model;

namespace DistRel.Engine.Analysis.CutSets;

/// <summary>
/// The probability that some members are all down, in each kind of weather. Without weather they are independent, for
/// any distributions. With it, the balance of flows into and out of "all down" gives two equations for each subset,
/// which solve the whole Markov chain exactly.
/// </summary>
internal sealed class JointProbability
{
    private readonly CutSetMember[] _members;
    private readonly Weather? _weather;
    private readonly double _shares;

    // By the bit mask of a subset.
    private readonly (double Normal, double Adverse)[] _allDown;

    public JointProbability(CutSetMember[] members, Weather? weather)
    {
        _members = members;
        _weather = weather;
        // They share one level of load, whose probability therefore counts once.
        var level = members[0].Level.Probability;
        _shares = members.Aggregate(level, (product, member) => product * member.Share / level);
        _allDown = new (double, double)[1 << members.Length];
        _allDown[0] = (1 - (weather?.AdverseShare ?? 0), weather?.AdverseShare ?? 0);
        var worsens = weather is null ? 0 : 1 / weather.NormalHours;
        var clears = weather is null ? 1 : 1 / weather.AdverseHours;
        for (var set = 1; set < _allDown.Length; set++)
        {
            var leavesNormal = worsens;
            var leavesAdverse = clears;
            double intoNormal = 0;
            double intoAdverse = 0;
            foreach (var (i, member) in members.Index().Where(m => (set & (1 << m.Index)) != 0))
            {
                var normal = member.Mode.Rate / Study.HoursPerYear;
                var adverse = member.Mode.AdverseRate / Study.HoursPerYear;
                var repair = 1 / Math.Max(member.Mode.Downtime.Mean, 1e-9);
                leavesNormal += normal + repair;
                leavesAdverse += adverse + (weather is { RepairInAdverse: false } && !member.IsPlanned ? 0 : repair);
                intoNormal += normal * _allDown[set ^ (1 << i)].Normal;
                intoAdverse += adverse * _allDown[set ^ (1 << i)].Adverse;
            }

            var determinant = leavesNormal * leavesAdverse - worsens * clears;
            _allDown[set] = weather is null
                ? (intoNormal / leavesNormal, 0)
                : (
                    (intoNormal * leavesAdverse + clears * intoAdverse) / determinant,
                    (intoAdverse * leavesNormal + worsens * intoNormal) / determinant
                );
        }
    }

    public double AllDown => (_allDown[^1].Normal + _allDown[^1].Adverse) * _shares;

    /// <summary>
    /// Whether every member leaves an outage behind. Only the last failure of a set can be one that does not.
    /// </summary>
    public bool IsLasting => Array.TrueForAll(_members, member => member.Outage is not null);

    /// <summary>The chance that the member is down, given the level of load.</summary>
    public double Down(int member) =>
        (_allDown[1 << member].Normal + _allDown[1 << member].Adverse)
        * _members[member].Share
        / _members[member].Level.Probability;

    /// <summary>The members that can fail last. Maintenance does not begin where it would add to an outage.</summary>
    public IEnumerable<int> MayBeLast() =>
        Enumerable
            .Range(0, _members.Length)
            .Where(i => !_members[i].IsPlanned && (IsLasting || _members[i].Outage is null));

    /// <summary>How long it is until the first of them is back, if the member fails last.</summary>
    public DurationLaw LawAsLast(int member, DurationLaws laws, double stretch)
    {
        var running = _members.Where((_, i) => i != member).Select(other => other.Mode.Downtime);
        return laws.Of(_members[member].Mode.Downtime, [.. running], stretch);
    }

    /// <summary>
    /// Weather that stops repairs lengthens overlaps by as much as makes their hours agree with <see cref="AllDown"/>.
    /// </summary>
    public double WeatherStretch(DurationLaws laws)
    {
        if (!IsLasting || _weather is not { RepairInAdverse: false })
            return 1;
        var hours = Enumerable.Range(0, _members.Length).Sum(i => RateAsLast(i) * LawAsLast(i, laws, 1).Mean);
        return hours > 0 ? AllDown * Study.HoursPerYear / hours : 1;
    }

    /// <summary>How often a year the member fails while all the others are down.</summary>
    public double RateAsLast(int member)
    {
        var mode = _members[member].Mode;
        var others = _allDown[(_allDown.Length - 1) ^ (1 << member)];
        var all = _members[member].Outage is null ? default : _allDown[^1];
        return (mode.Rate * (others.Normal - all.Normal) + mode.AdverseRate * (others.Adverse - all.Adverse)) * _shares;
    }
}
