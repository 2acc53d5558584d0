using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Studies;

/// <summary>What is wrong, or odd, between the entries of a study.</summary>
internal static class StudyChecks
{
    /// <param name="hasCheckedIds">They are those of a study that has passed.</param>
    public static List<Problem> Of(Study study, bool hasCheckedIds)
    {
        List<Element> elements = [.. study.Sources];
        foreach (var component in study.Components)
        {
            elements.Add(component);
            if (component.FromDevice is { } first)
                elements.Add(first);
            if (component.ToDevice is { } last)
                elements.Add(last);
        }

        elements.AddRange(study.Generators);
        var problems = new List<Problem>();
        if (!hasCheckedIds)
        {
            problems.AddRange(Duplicates(elements.Select(element => (element.Id, element.Place)), "id"));
            problems.AddRange(Duplicates(study.Loads.Select(load => (load.Id, load.Place)), "load id"));
            problems.AddRange(Duplicates(study.Capacitors.Select(each => (each.Id, each.Place)), "capacitor id"));
        }

        return
        [
            .. problems,
            .. Sectors(study),
            .. Profiles(study),
            .. Devices(elements),
            .. RandomTimes(study, elements),
        ];
    }

    private static Problem Warning(Place place, string message) => new(place, message, IsWarning: true);

    private static string Quoted(string name) => $"'{Words.Shorten(name)}'";

    private static IEnumerable<Problem> Duplicates(IEnumerable<(string Id, Place Place)> entries, string noun)
    {
        static bool IsOfEndDevice(string id) =>
            id.EndsWith(".from", StringComparison.Ordinal) || id.EndsWith(".to", StringComparison.Ordinal);
        var first = new Dictionary<string, Place>();
        Place? reported = null;
        foreach (var (id, place) in entries)
        {
            // A repeated component repeats the ids of its end devices too, which is not worth saying.
            if (first.TryAdd(id, place) || (place == reported && IsOfEndDevice(id)))
                continue;
            reported = place;
            yield return new Problem(place, $"duplicate {noun} {Quoted(id)}: it is already used at {first[id]}");
        }
    }

    private static IEnumerable<Problem> Sectors(Study study)
    {
        var names = study.Sectors.Select(sector => sector.Name).ToHashSet();
        var unknown = study.Loads.Where(load => load.Sector is not null && !names.Contains(load.Sector));
        foreach (var loads in unknown.GroupBy(load => load.Sector!))
        {
            var hint = Words.Suggest(loads.Key, names.Union(CostTables.All.Select(table => table.Name)));
            var cause = $"unknown sector {Quoted(loads.Key)}{hint}";
            foreach (var load in loads)
                yield return new Problem(load.Place, $"load {Quoted(load.Id)}: {cause}");
        }

        var free = study.Loads.Where(load => load.Sector is null).ToList();
        if (free.Count > 0 && free.Count < study.Loads.Count)
        {
            var which = $"{free.Count:N0} of the loads, such as {Quoted(free[0].Id)}";
            yield return Warning(free[0].Place, $"{which}, have no 'sector', so their interruptions cost nothing");
        }

        const string NoCustomers = "no load has customers, so SAIFI, SAIDI and the other customer indices are zero";
        if (study.Loads.Count > 0 && study.Loads.All(load => load.Customers == 0))
            yield return Warning(study.Loads[0].Place, NoCustomers);
    }

    private static IEnumerable<Problem> Profiles(Study study)
    {
        var profiles = study.Profiles.ToDictionary(profile => profile.Name);
        string? FaultOf(string? name, bool isGenerator)
        {
            const string Shares = "a generator's profile is a share of its capacity_kw, from 0 to 1";
            if (name is null)
                return null;
            if (!profiles.TryGetValue(name, out var profile))
                return $"unknown profile {Quoted(name)}{Words.Suggest(name, profiles.Keys)}";
            if (isGenerator)
                return profile.Peak > 1 + 1e-9 ? $"profile '{name}' reaches {profile.Peak:G4}, but {Shares}" : null;
            return profile.Peak == 0 ? $"profile '{name}' is zero in every hour" : null;
        }

        foreach (var load in study.Loads)
        {
            if (FaultOf(load.Profile, isGenerator: false) is { } cause)
                yield return new Problem(load.Place, $"load {Quoted(load.Id)}: {cause}");
        }

        foreach (var generator in study.Generators)
        {
            if (FaultOf(generator.Profile, isGenerator: true) is { } cause)
                yield return new Problem(generator.Place, $"generator {Quoted(generator.Id)}: {cause}");
        }
    }

    // An interruption is momentary or sustained by the mean time of what ends it, so all of a random time's draws count
    // alike.
    private static List<Problem> RandomTimes(Study study, List<Element> elements)
    {
        const double LeastShare = 0.01;
        var limit = study.Settings.MomentaryLimitHours;
        var problems = new List<Problem>();
        var seen = new HashSet<TimeDistribution>();
        void Check(Element? owner, string field, TimeDistribution? time)
        {
            if (time is null || time.IsFixed || !seen.Add(time))
                return;
            var isMomentary = study.Settings.IsMomentary(time);
            var otherSide = isMomentary ? time.Survival(limit) : 1 - time.Survival(limit);
            if (otherSide < LeastShare)
                return;
            var message =
                $"{(owner is null ? "settings" : Quoted(owner.Id))}: '{field}' is random, "
                + $"and {(isMomentary ? "above" : "within")} the momentary limit of {Figures.Hours(limit)} "
                + $"in {Figures.Percent(otherSide)} of cases. "
                + $"Its mean decides, so all count as {(isMomentary ? "momentary" : "sustained")}";
            problems.Add(Warning(owner?.Place ?? study.Place, message));
        }

        Check(owner: null, "switching", study.Settings.Switching);
        foreach (var element in elements)
        {
            Check(element, "switching", element.Failure.Switching);
            Check(element, "start", (element as Generator)?.Start);
            if (element is not Component { Device: { } device })
                continue;
            Check(element, "operating_time", device.OperatingTime);
            foreach (var shot in device.Reclose)
                Check(element, "dead_time", shot.DeadTime);
        }

        return problems;
    }

    private static IEnumerable<Problem> Devices(List<Element> elements)
    {
        static bool MayNotClear(Component each) =>
            each.Device is { Reclose: [_, ..] shots } && shots.Sum(shot => shot.Clears) < 1 - 1e-9;
        static bool HasNoShots(Component each) => each is { Kind: ComponentKind.Recloser, Device.Reclose: [] };
        static bool IsUnsureSwitch(Component each) =>
            each is { Kind: ComponentKind.Switch, Device: { NormallyOpen: false, SuccessProbability: < 1 } };
        var components = elements.OfType<Component>().ToList();
        var temporary = elements.FindAll(element => element.Failure.FailsTemporarily);
        if (components.Find(MayNotClear) is { } unsure)
        {
            var reason = $"the shots of '{unsure.Id}' do not clear every temporary fault";
            foreach (var element in temporary.Where(each => each.Failure is { FailsPermanently: false, Repair: null }))
                yield return new Problem(element.Place, $"{Quoted(element.Id)} needs a 'repair' time, since {reason}");
        }

        if (temporary.Count > 0 && components.Find(HasNoShots) is { } idle)
        {
            const string Effect = "so it treats temporary faults as a plain breaker does";
            yield return Warning(idle.Place, $"recloser {Quoted(idle.Id)} has no 'reclose' shots, {Effect}");
        }

        if (components.Find(IsUnsureSwitch) is { } closed)
        {
            var message =
                $"'success_probability' has no effect on a closed switch such as {Quoted(closed.Id)}: "
                + "it is for tripping, and for closing a tie";
            yield return Warning(closed.Place, message);
        }
    }
}
