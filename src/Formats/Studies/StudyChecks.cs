using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Studies;

/// <summary>What is wrong, or odd, between the entries of a study.</summary>
internal static class StudyChecks
{
    public static IEnumerable<Problem> Of(Study study)
    {
        Element[] elements =
        [
            .. study.Sources,
            .. study.Components.SelectMany(c => new[] { c, c.FromDevice, c.ToDevice }).OfType<Component>(),
            .. study.Generators,
        ];
        return Duplicates(elements.Select(element => (element.Id, element.Place)), "id")
            .Concat(Duplicates(study.Loads.Select(load => (load.Id, load.Place)), "load id"))
            .Concat(Sectors(study))
            .Concat(Profiles(study))
            .Concat(Devices(elements))
            .Concat(RandomTimes(study, elements));
    }

    private static IEnumerable<Problem> Duplicates(IEnumerable<(string Id, Place Place)> entries, string noun)
    {
        var first = new Dictionary<string, Place>();
        Place? reported = null;
        foreach (var (id, place) in entries)
        {
            // A repeated component repeats the ids of its end devices too, which is not worth saying.
            if (
                first.TryAdd(id, place)
                || (
                    place == reported
                    && (id.EndsWith(".from", StringComparison.Ordinal) || id.EndsWith(".to", StringComparison.Ordinal))
                )
            )
                continue;
            reported = place;
            yield return new Problem(
                place,
                $"duplicate {noun} '{Words.Shorten(id)}': it is already used at {first[id]}"
            );
        }
    }

    private static IEnumerable<Problem> Sectors(Study study)
    {
        var names = study.Sectors.Select(sector => sector.Name).ToHashSet();
        foreach (
            var loads in study
                .Loads.Where(load => load.Sector is not null && !names.Contains(load.Sector))
                .GroupBy(load => load.Sector!)
        )
        {
            var hint = Words.Suggest(loads.Key, names.Union(CostTables.All.Select(table => table.Name)));
            foreach (var load in loads)
                yield return new Problem(
                    load.Place,
                    $"load '{Words.Shorten(load.Id)}': unknown sector '{Words.Shorten(loads.Key)}'{hint}"
                );
        }

        if (
            study.Loads.Any(load => load.Sector is not null)
            && study.Loads.Where(load => load.Sector is null).ToList() is [var first, ..] free
        )
            yield return new Problem(
                first.Place,
                $"{free.Count:N0} of the loads, such as '{Words.Shorten(first.Id)}', have no 'sector', so their interruptions cost nothing",
                IsWarning: true
            );
        if (study.Loads.Count > 0 && study.Loads.All(load => load.Customers == 0))
            yield return new Problem(
                study.Loads[0].Place,
                "no load has customers, so SAIFI, SAIDI and the other customer indices are zero",
                IsWarning: true
            );
    }

    private static IEnumerable<Problem> Profiles(Study study)
    {
        var profiles = study.Profiles.ToDictionary(profile => profile.Name);
        var users = study
            .Loads.Select(load => (Label: "load", load.Id, load.Place, load.Profile))
            .Concat(
                study.Generators.Select(generator =>
                    (Label: "generator", generator.Id, generator.Place, generator.Profile)
                )
            );
        foreach (var (label, id, place, name) in users.Where(user => user.Profile is not null))
        {
            var cause =
                !profiles.TryGetValue(name!, out var profile)
                    ? $"unknown profile '{Words.Shorten(name!)}'{Words.Suggest(name!, profiles.Keys)}"
                : label == "load" && profile.Peak == 0 ? $"profile '{name}' is zero in every hour"
                : label == "generator" && profile.Peak > 1 + 1e-9
                    ? $"profile '{name}' reaches {profile.Peak:G4}, but a generator's profile is a share of its capacity_kw, from 0 to 1"
                : null;
            if (cause is not null)
                yield return new Problem(place, $"{label} '{Words.Shorten(id)}': {cause}");
        }
    }

    // An interruption is momentary or sustained by the mean time of what ends it, so all of a random time's draws count
    // alike.
    private static IEnumerable<Problem> RandomTimes(Study study, Element[] elements)
    {
        const double LeastShare = 0.01;
        var limit = study.Settings.MomentaryLimitHours;
        var times = elements
            .SelectMany(ActionsOf)
            .Prepend((Place: study.Place, Label: "settings: 'switching'", Time: study.Settings.Switching));
        foreach (
            var (place, label, time) in times
                .Where(each => each.Time is { IsFixed: false })
                .DistinctBy(each => each.Time)
        )
        {
            var isMomentary = study.Settings.IsMomentary(time!);
            var otherSide = isMomentary ? time!.Survival(limit) : 1 - time!.Survival(limit);
            if (otherSide < LeastShare)
                continue;
            var message =
                $"{label} is random, and {(isMomentary ? "above" : "within")} the momentary limit of {Figures.Hours(limit)} "
                + $"in {Figures.Percent(otherSide)} of cases. Its mean decides, so all count as {(isMomentary ? "momentary" : "sustained")}";
            yield return new Problem(place, message, IsWarning: true);
        }
    }

    private static IEnumerable<(Place Place, string Label, TimeDistribution? Time)> ActionsOf(Element element)
    {
        var device = (element as Component)?.Device;
        (string Field, TimeDistribution? Time)[] times =
        [
            ("switching", element.Failure.Switching),
            ("start", (element as Generator)?.Start),
            ("operating_time", device?.OperatingTime),
        ];
        var all = times.Concat(device?.Reclose.Select(shot => ("dead_time", (TimeDistribution?)shot.DeadTime)) ?? []);
        return all.Where(each => each.Item2 is { IsFixed: false })
            .Select(each => (element.Place, $"'{Words.Shorten(element.Id)}': '{each.Item1}'", each.Item2));
    }

    private static IEnumerable<Problem> Devices(Element[] elements)
    {
        var devices = elements.OfType<Component>().Where(component => component.Device is not null).ToList();
        if (
            devices.Find(d => d.Device!.Reclose.Count > 0 && d.Device.Reclose.Sum(shot => shot.Clears) < 1 - 1e-9) is
            { } unsure
        )
        {
            foreach (
                var element in elements.Where(element =>
                    element.Failure is { FailsTemporarily: true, FailsPermanently: false, Repair: null }
                )
            )
                yield return new Problem(
                    element.Place,
                    $"'{Words.Shorten(element.Id)}' needs a 'repair' time, since the shots of '{unsure.Id}' do not clear every temporary fault"
                );
        }

        if (
            elements.Any(element => element.Failure.FailsTemporarily)
            && devices.Find(d => d is { Kind: ComponentKind.Recloser, Device.Reclose.Count: 0 }) is { } idle
        )
            yield return new Problem(
                idle.Place,
                $"recloser '{Words.Shorten(idle.Id)}' has no 'reclose' shots, so it treats temporary faults as a plain breaker does",
                IsWarning: true
            );
        if (
            devices.Find(d =>
                d is { Kind: ComponentKind.Switch, Device: { NormallyOpen: false, SuccessProbability: < 1 } }
            ) is
            { } closed
        )
            yield return new Problem(
                closed.Place,
                $"'success_probability' has no effect on a closed switch such as '{Words.Shorten(closed.Id)}': it is for tripping, and for closing a tie",
                IsWarning: true
            );
    }
}
