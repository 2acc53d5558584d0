using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>
/// Reads a study with its sweep: each named scenario, and the base case too, at every point of the grid.
/// </summary>
internal static class SweepReader
{
    private static readonly Edit NoEdit = new(new ScenarioLabel(ScenarioLabel.BaseCase, []), document => document);

    /// <summary>A scenario as it is written: what it is called, and what it does to the base case's document.</summary>
    private sealed record Edit(ScenarioLabel Label, Func<Mapping, Mapping> Apply);

    /// <exception cref="StudyException">The base case, or the sweep's own section, has errors.</exception>
    public static Sweep Read(Mapping document, Problems problems) => Read(document, document["sweep"], problems);

    /// <summary>Leaves the study's sweep aside.</summary>
    public static Sweep ReadBase(Mapping document, Problems problems) => Read(document, null, problems);

    private static Sweep Read(Mapping document, Node? sweep, Problems problems)
    {
        var baseCase = StudyReader.Read(document, problems);
        var section = new Fields(sweep, Schema.Sweep, problems);
        var keepsLoads = section.Flag("keep_loads") ?? false;
        var edits = EditsOf(section, problems);
        var changes = new ChangeReader(document, baseCase);
        UncertaintyReader.Check(document, baseCase, changes, problems);
        StudyChange ChangeAt(int scenario, double[] values)
        {
            var drawn = UncertaintyReader.WithValues(document, baseCase.Uncertainty, values);
            return changes.Read(scenario == 0 ? drawn : edits[scenario - 1].Apply(drawn));
        }

        return new Sweep(
            baseCase,
            edits.ConvertAll(edit => new Scenario(edit.Label, () => changes.Read(edit.Apply(document))))
        )
        {
            KeepsLoads = keepsLoads,
            ChangeAt = baseCase.Uncertainty.Count > 0 ? ChangeAt : null,
        };
    }

    /// <summary>Writes --vary PATH=A,B,C or PATH=FROM..TO:STEP into the document's sweep.</summary>
    public static Mapping Vary(Mapping document, string option)
    {
        const string Expected = "expected PATH=A,B,C or PATH=FROM..TO:STEP, such as types.overhead.repair=2h..8h:1h";
        var place = new Place($"--vary {Words.Shorten(option)}", 0);
        if (option.Split('=', 2) is not [{ Length: > 0 } path, { Length: > 0 } text])
            throw new StudyException(place, Expected);
        if (text.Split("..") is not [var from, var rest] || text.Contains(',', StringComparison.Ordinal))
            return Vary(document, path.Trim(), YamlReader.Read($"[{text}]", place.File!, hasLines: false));
        var parts = rest.Split(':', 2, StringSplitOptions.TrimEntries);
        var range = Nodes.Map(place, ("from", from.Trim()), ("to", parts[0]), ("step", parts.ElementAtOrDefault(1)));
        return Vary(document, path.Trim(), range);
    }

    /// <param name="values">A list, or a range.</param>
    public static Mapping Vary(Mapping document, string path, Node values)
    {
        var sweep = document["sweep"] as Mapping ?? new Mapping([], values.Place);
        var axes = sweep["vary"] as Mapping ?? new Mapping([], values.Place);
        return document.WithField("sweep", sweep.WithField("vary", axes.With(path, values)));
    }

    /// <summary>Removes the entry that has the id, or that SECTION.ID names.</summary>
    public static Mapping Remove(Mapping document, Node removal)
    {
        var id = (removal as Scalar)?.Text ?? "";
        var known = new List<(string Id, string Path)>();
        foreach (var section in Schema.Additions.Fields.Keys)
        {
            var items = (document[section] as Sequence)?.Items.OfType<Mapping>() ?? [];
            known.AddRange(
                items.Select(item => (item["id"] as Scalar)?.Text ?? "").Select(own => (own, $"{section}.{own}"))
            );
        }

        var paths = known.Where(entry => entry.Id == id || entry.Path == id).Select(entry => entry.Path).ToList();
        if (paths.Count == 1)
            return Overrides.Set(document, paths[0], new Scalar(""), removal.Place);
        if (paths.Count > 1)
            throw new StudyException(removal.Place, $"'{id}' is ambiguous: write {string.Join(" or ", paths)}");
        var hint = Words.Suggest(id, known.Select(entry => entry.Id));
        throw new StudyException(removal.Place, $"there is nothing with the id {removal.Description} to remove{hint}");
    }

    public static Mapping Add(Mapping document, string section, IEnumerable<Node> items, Place place)
    {
        var earlier = (document[section] as Sequence)?.Items ?? [];
        return document.WithField(section, new Sequence([.. earlier, .. items], place));
    }

    // Without the unchanged base case.
    private static List<Edit> EditsOf(Fields sweep, Problems problems)
    {
        List<Edit> cases = [NoEdit, .. sweep.Items("scenarios").Select(item => NamedScenario(item, problems))];
        foreach (var (name, uses) in cases.CountBy(edit => edit.Label.Case))
        {
            if (uses > 1 && name.Length > 0)
                sweep.Error("scenarios", $"the name '{Words.Shorten(name)}' is taken");
        }

        var axes = sweep.Named("vary").ConvertAll(axis => (Path: axis, Values: ValuesOf(axis, problems)));
        var count = axes.Aggregate((double)cases.Count, (product, axis) => product * axis.Values.Count);
        if (count > Limits.Scenarios + 1)
            problems.Error(
                sweep.Place,
                $"the sweep has {count:N0} scenarios, above the limit of {Limits.Scenarios:N0}"
            );
        problems.ThrowIfAny();
        if (axes.Count == 0)
            return cases[1..];
        foreach (var (path, values) in axes)
            cases = [.. cases.SelectMany(edit => values.Select(value => WithValue(edit, path, value)))];
        return cases;
    }

    private static Edit WithValue(Edit edit, Entry axis, Node value)
    {
        var label = edit.Label with { Values = [.. edit.Label.Values, (axis.Key, YamlWriter.OneLine(value))] };
        return new Edit(label, document => Set(edit.Apply(document), axis.Key, value, axis.Place));
    }

    private static Mapping Set(Mapping document, string path, Node value, Place place)
    {
        if (
            Words.Keyword(path.Split('.')[0])
            is not ("simulation" or "uncertainty" or "sweep" or "optimize" or "format")
        )
            return Overrides.Set(document, path, value, place);
        var message =
            $"a sweep cannot change '{Words.Shorten(path)}': "
            + "all its scenarios run alike, so that they can be compared";
        throw new StudyException(place, message);
    }

    private static IReadOnlyList<Node> ValuesOf(Entry axis, Problems problems)
    {
        if (axis.Value is Sequence { Items.Count: > 0 } list)
            return list.Items;
        if (axis.Value is Mapping)
            return ValuesOfRange(new Fields(axis.Value, Schema.Range, problems, axis.Key), axis.Place);
        problems.Error(
            axis.Place,
            $"'{Words.Shorten(axis.Key)}' needs a list of values, or a range {{from, to, step}}"
        );
        return [];
    }

    // The values keep the unit in which the range begins.
    private static Scalar[] ValuesOfRange(Fields range, Place place)
    {
        var start = range.Text("from") ?? "";
        var unit = string.Concat(start.Reverse().TakeWhile(c => char.IsAsciiLetter(c) || c == '%').Reverse());
        Func<string, double?> parse = unit is "" or "%" ? Quantities.Share : Quantities.Hours;
        double? Bound(string field) =>
            range.Require(field)
                ? range.Read(field, parse, "a number or a time, like the others") / parse($"1{unit}")
                : null;
        if ((Bound("from"), Bound("to"), Bound("step")) is not ({ } from, { } to, { } step))
            return [];
        var steps = Math.Floor((to - from) / step + 1e-9);
        Scalar ValueAt(int i) => new(Nodes.Text(from + i * step) + unit, place);
        if (steps is >= 0 and < Limits.Scenarios)
            return [.. Enumerable.Range(0, (int)steps + 1).Select(ValueAt)];
        range.Error($"must lead from 'from' to 'to' in at most {Limits.Scenarios:N0} values");
        return [];
    }

    private static Edit NamedScenario(Node item, Problems problems)
    {
        var fields = new Fields(item, Schema.Scenario, problems, ((item as Mapping)?["name"] as Scalar)?.Text);
        fields.Require("name");
        return new Edit(new ScenarioLabel(fields.Text("name") ?? "", [], fields.Number("annual_cost")), EditOf(fields));
    }

    /// <summary>What the fields 'remove', 'add' and 'set' of a scenario, or of an option, do to a document.</summary>
    public static Func<Mapping, Mapping> EditOf(Fields fields)
    {
        var changes = fields.Named("set");
        var removals = fields["remove"] is Scalar one ? [one] : fields.Items("remove");
        var added = new Fields(fields["add"], Schema.Additions, fields.Problems);
        var additions = Schema
            .Additions.Fields.Keys.Select(section => (Section: section, Items: added.Items(section)))
            .ToList();

        Mapping Apply(Mapping document)
        {
            document = removals.Aggregate(document, Remove);
            foreach (var (section, items) in additions.Where(list => list.Items.Count > 0))
                document = Add(document, section, items, fields.Place);
            foreach (var change in changes)
                document = Set(document, change.Key, change.Value, change.Place);
            return document;
        }

        return Apply;
    }
}
