using DistRel.Engine.Model;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Options;

/// <summary>Reads the section 'optimize', and turns each option into its choices.</summary>
internal sealed class OptionReader
{
    public const int MostChoices = 200_000;

    private const double MostEffort = 10_000;

    private readonly Mapping _document;
    private readonly Study _today;
    private readonly Problems _problems;
    private readonly PlanReader _plans;
    private readonly Sites _sites;
    private readonly List<PlanOption> _options = [];
    private readonly List<Choice> _choices = [];

    private OptionReader(Mapping document, Study today, Problems problems)
    {
        _document = document;
        _today = today;
        _problems = problems;
        _plans = new PlanReader(document, today);
        _sites = new Sites(document, today, _plans.Entries);
    }

    private HashSet<string> Reversed => field ??= SupplyEnds.Reversed(_today);

    public static bool HasSection(Mapping document) => document["optimize"] is not (null or Scalar { Text: "" });

    /// <param name="today">As read from the document, with no error.</param>
    /// <exception cref="StudyException">There is no section, or it has errors.</exception>
    public static PlanningProblem Read(Mapping document, Study today, Problems problems) =>
        HasSection(document)
            ? new OptionReader(document, today, problems).Read(
                new Fields(document["optimize"], OptimizeSchema.Section, problems)
            )
            : throw new StudyException(
                document.Place.WholeFile,
                "the study has no section 'optimize'; write one, or try a device on every line with --add recloser --count 5"
            );

    /// <summary>Reads the section, with its warnings, only when it is wanted. Null where there is none.</summary>
    public static Func<(PlanningProblem, IReadOnlyList<Problem>)>? Later(Mapping document, Study today)
    {
        (PlanningProblem, IReadOnlyList<Problem>) ReadNow()
        {
            var problems = new Problems();
            return (Read(document, today, problems), problems.Warnings);
        }

        return HasSection(document) ? ReadNow : null;
    }

    private PlanningProblem Read(Fields section)
    {
        var minimize = section.Choice("minimize") ?? "eens";
        var goal = new Goal(
            minimize,
            section.Number("budget"),
            minimize == "saidi" ? section.Hours("target") : section.Number("target")
        );
        var effort = section.Positive("effort") ?? 1;
        if (effort > MostEffort)
            section.Error("effort", $"'effort' cannot be above {MostEffort:N0}");
        var options = section.Items("options");
        if (section["options"] is null or Sequence { Items.Count: 0 } && !section.IsMalformed)
            _problems.Error(section.Place, "'optimize' needs at least one entry under 'options'");
        foreach (var item in options)
            Add(new Fields(item, OptimizeSchema.Option, _problems, ((item as Mapping)?["name"] as Scalar)?.Text));
        var problem = new PlanningProblem(_today, goal, _options, _choices, _plans)
        {
            Place = section.Place,
            UsesExactMethods = section.Flag("exact") ?? true,
            Effort = effort,
            HasPrices = options
                .OfType<Mapping>()
                .All(option => (option["annual_cost"] ?? option["annual_cost_per_km"]) is not null),
        };
        if (goal.IsTotalCost && !problem.HasPrices)
            section.Error("minimize", "total_cost needs an 'annual_cost' for each option; with --add, give --cost");
        _problems.ThrowIfAny();
        return problem;
    }

    private void Add(Fields option)
    {
        var errors = _problems.Errors;
        var name = option.Require("name") ? option.Text("name") : null;
        if (_options.Exists(other => other.Name == name))
            option.Error("name", "this name is taken");
        var count = (int?)option.Whole("max_count", 1, 1_000_000);
        var perKm = option.Number("annual_cost_per_km");

        // A plan's cost is then the number of its devices.
        var cost = option.Number("annual_cost") ?? (perKm is null ? 1 : 0);
        if (!option.Has("annual_cost") && !option.Has("annual_cost_per_km") && !option.Has("max_count"))
            option.Error("needs 'annual_cost', or a 'max_count' if only the number counts");
        string[] misplaced = option.Has("at") ? ["add", "remove"] : ["device", "annual_cost_per_km"];
        foreach (var field in misplaced.Where(option.Has))
            option.Error(
                field,
                $"'{field}' {(option.Has("at") ? "cannot go with 'at'; make it an option of its own" : "needs 'at'")}"
            );
        _options.Add(new PlanOption(name ?? "", option.Place, count));
        if (_problems.Errors > errors)
            return;
        try
        {
            if (option.Has("at"))
                AddAtSites(option, component => cost + (perKm ?? 0) * component.LengthKm);
            else
                AddOnce(option, cost);
        }
        catch (StudyException bad)
        {
            foreach (var problem in bad.Problems.Where(problem => !problem.IsWarning))
                _problems.Add(problem with { Message = $"{problem.Message} (with {option.Label})" });
        }
    }

    private void AddOnce(Fields option, double cost)
    {
        var errors = _problems.Errors;
        var apply = SweepReader.EditOf(option);
        if (_problems.Errors > errors)
            return;
        var edited = apply(_document);
        var change = _plans.Read(edited);
        if (Likeness.AreAlike(change.ApplyTo(_today), _today))
        {
            option.Error("changes nothing");
            return;
        }

        FieldPath[] sets = [.. EditedFields.OfDocument(_document, edited)];
        var isWide = !Array.TrueForAll(sets, path => path.Entry.Split('/')[0] is "components" or "generators");
        string[] verbs = ["remove", "add", "set"];
        var description = string.Join(
            "; ",
            verbs.Where(option.Has).Select(verb => $"{verb} {Described(verb, option[verb]!)}")
        );
        _choices.Add(new Choice(_options.Count - 1, null, cost, description, change, sets) { IsWide = isWide });
        _plans.Edits.Add(new ChoiceEdit(null, apply));
    }

    private static string Described(string verb, Node value)
    {
        if (verb != "add")
            return YamlWriter.OneLine(value);
        var entries = ((Mapping)value).Entries.SelectMany(section => (section.Value as Sequence)?.Items ?? []);
        return string.Join(", ", entries.Select(entry => (((Mapping)entry)["id"] as Scalar)?.Text));
    }

    private void AddAtSites(Fields option, Func<Component, double> costAt)
    {
        var problems = new Problems();
        var elements = _plans.ElementReader(problems);
        var fields = option.Named("set");
        if (
            fields.Find(field =>
                Words.Keyword(field.Key) == "id" || field.Key.StartsWith("components.", StringComparison.Ordinal)
            ) is
            { Key: not null } wrong
        )
            throw new StudyException(
                wrong.Place,
                $"with 'at', 'set' takes fields such as from_device, and not '{Words.Shorten(wrong.Key)}'"
            );
        var places = _sites.Of(option);
        var mayClose =
            option["at"] is not Mapping || fields.Exists(field => Words.Keyword(field.Key) == "normally_open");
        List<string> unchanged = [];
        List<string> ties = [];
        foreach (var place in places)
        {
            var old = _today.Components[place];
            List<Entry> own = option["device"] is { } device
                ? [.. fields, new Entry(Reversed.Contains(old.Id) ? "to_device" : "from_device", device)]
                : fields;
            Mapping Apply(Mapping entry) =>
                own.Aggregate(entry, (edited, field) => Overrides.Set(edited, field.Key, field.Value, field.Place));
            var edited = Apply((Mapping)_plans.Entries[place]);
            var now = elements.Component(edited);
            problems.ThrowIfAny();
            if (Likeness.SameComponent(now, old))
                unchanged.Add(old.Id);
            else if (!mayClose && PlanChanges.IsOpen(old) && (option.Has("device") || !PlanChanges.IsOpen(now!)))
                ties.Add(old.Id);
            else
            {
                var change = new StudyChange
                {
                    Components = new(new Dictionary<int, Component?> { [place] = now }, []),
                };
                var description = string.Join(
                    ", ",
                    own.Select(field => $"{field.Key}: {YamlWriter.OneLine(field.Value)}")
                );
                FieldPath[] sets = [.. EditedFields.OfEntry($"components/{old.Id}", _plans.Entries[place], edited)];
                _choices.Add(new Choice(_options.Count - 1, old.Id, costAt(old), description, change, sets));
                _plans.Edits.Add(new ChoiceEdit(place, Apply));
            }
        }

        if (_choices.Count > MostChoices)
            throw new StudyException(option.Place, $"the options have more than the limit of {MostChoices:N0} choices");
        if (places.Count > 0 && unchanged.Count + ties.Count == places.Count)
            option.Error(
                ties.Count == 0
                    ? "changes nothing at any of its components"
                    : "would only close ties; to do that, list their ids"
            );
        else if (option["at"] is not Mapping)
            WarnOfSkipped(option, unchanged, "where it changes nothing");
        else if (!option.Has("device"))
            WarnOfSkipped(option, ties, "where it would close a tie");
    }

    private void WarnOfSkipped(Fields option, List<string> ids, string why)
    {
        if (ids.Count == 0)
            return;
        var more = ids.Count > 1 ? $" and {ids.Count - 1:N0} more" : "";
        _problems.Warn(option.Place, $"{option.Label} is left out at '{Words.Shorten(ids[0])}'{more}, {why}");
    }
}
