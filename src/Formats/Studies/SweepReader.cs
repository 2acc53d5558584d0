using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>One variation of a study: what it is called, and how it changes the base case's document.</summary>
internal sealed record Scenario(ScenarioLabel Label, Func<Mapping, Mapping> Change);

/// <summary>Reads a study's sweep: each named scenario, and the base case too, at every point of the grid.</summary>
internal static class SweepReader
{
    private static readonly Scenario BaseCase = new(new ScenarioLabel(ScenarioLabel.BaseCase, []), document =>
        document
    );

    /// <summary>Writes --vary PATH=A,B,C or PATH=FROM..TO:STEP into the document's sweep.</summary>
    public static Mapping Vary(Mapping document, string option)
    {
        var place = new Place($"--vary {Words.Shorten(option)}", 0);
        if (option.Split('=', 2) is not [{ Length: > 0 } path, { Length: > 0 } text])
            throw new StudyException(
                place,
                "expected PATH=A,B,C or PATH=FROM..TO:STEP, such as types.overhead.repair=2h..8h:1h"
            );
        var values =
            text.Split("..") is [var from, var rest] && !text.Contains(',', StringComparison.Ordinal)
                ? Nodes.Map(
                    place,
                    ("from", from.Trim()),
                    ("to", rest.Split(':', 2)[0].Trim()),
                    ("step", rest.Split(':', 2).ElementAtOrDefault(1)?.Trim())
                )
                : YamlReader.Read($"[{text}]", place.File!, hasLines: false);
        var sweep = document["sweep"] as Mapping ?? new Mapping([], place);
        return document.WithField(
            "sweep",
            sweep.WithField("vary", (sweep["vary"] as Mapping ?? new Mapping([], place)).With(path.Trim(), values))
        );
    }

    /// <summary>The base case first.</summary>
    public static List<Scenario> Read(Mapping document, Problems problems)
    {
        var sweep = new Fields(document["sweep"], Schema.Sweep, problems);
        List<Scenario> cases =
        [
            BaseCase,
            .. sweep
                .Items("scenarios")
                .Select(item =>
                    Named(new Fields(item, Schema.Scenario, problems, ((item as Mapping)?["name"] as Scalar)?.Text))
                ),
        ];
        foreach (
            var twice in cases
                .CountBy(scenario => scenario.Label.Case)
                .Where(name => name.Value > 1 && name.Key.Length > 0)
        )
            sweep.Error("scenarios", $"the name '{Words.Shorten(twice.Key)}' is taken");
        var axes = sweep
            .Named("vary")
            .Select(axis => (axis.Key, axis.Place, Values: ValuesOf(axis, problems)))
            .ToList();
        if (
            axes.Aggregate((double)cases.Count, (count, axis) => count * axis.Values.Count)
            is > Limits.Scenarios + 1
                and var count
        )
            problems.Error(
                sweep.Place,
                $"the sweep has {count:N0} scenarios, above the limit of {Limits.Scenarios:N0}"
            );
        problems.ThrowIfAny();
        var grid = axes.Aggregate(cases, (points, axis) =>
            [
                .. points.SelectMany(
                    _ => axis.Values,
                    (point, value) =>
                        new Scenario(
                            point.Label with
                            {
                                Values = [.. point.Label.Values, (axis.Key, YamlWriter.OneLine(value))],
                            },
                            changed => Set(point.Change(changed), axis.Key, value, axis.Place)
                        )
                ),
            ]
        );
        return axes.Count == 0 ? cases : [BaseCase, .. grid];
    }

    private static Mapping Set(Mapping document, string path, Node value, Place place) =>
        Words.Keyword(path.Split('.')[0]) is "simulation" or "sweep" or "format"
            ? throw new StudyException(
                place,
                $"a sweep cannot change '{Words.Shorten(path)}': all its scenarios run alike, so that they can be compared"
            )
            : Overrides.Set(document, path, value, place);

    private static IReadOnlyList<Node> ValuesOf(Entry axis, Problems problems)
    {
        if (axis.Value is Sequence { Items.Count: > 0 } list)
            return list.Items;
        if (axis.Value is not Mapping)
        {
            problems.Error(
                axis.Place,
                $"'{Words.Shorten(axis.Key)}' needs a list of values, or a range {{from, to, step}}"
            );
            return [];
        }

        // Values keep the unit in which the range begins.
        var range = new Fields(axis.Value, Schema.Range, problems, axis.Key);
        var unit = string.Concat(
            (range.Text("from") ?? "").Reverse().TakeWhile(c => char.IsAsciiLetter(c) || c == '%').Reverse()
        );
        Func<string, double?> parse = unit is "" or "%" ? Quantities.Share : Quantities.Hours;
        double? Bound(string field) =>
            range.Require(field)
                ? range.Read(field, parse, "a number or a time, like the others") / parse($"1{unit}")
                : null;
        if ((Bound("from"), Bound("to"), Bound("step")) is not ({ } from, { } to, { } step))
            return [];
        var steps = Math.Floor((to - from) / step + 1e-9);
        if (steps is >= 0 and < Limits.Scenarios)
            return
            [
                .. Enumerable
                    .Range(0, (int)steps + 1)
                    .Select(i => new Scalar(Nodes.Text(from + i * step) + unit, axis.Place)),
            ];
        range.Error($"must lead from 'from' to 'to' in at most {Limits.Scenarios:N0} values");
        return [];
    }

    private static Scenario Named(Fields fields)
    {
        fields.Require("name");
        var changes = fields.Named("set");
        var removals = fields["remove"] is Scalar one ? [one] : fields.Items("remove");
        var added = new Fields(fields["add"], Schema.Additions, fields.Problems);
        var additions = Schema
            .Additions.Fields.Keys.Select(section => (Section: section, Items: added.Items(section)))
            .Where(list => list.Items.Count > 0)
            .ToList();
        return new Scenario(new ScenarioLabel(fields.Text("name") ?? "", [], fields.Number("annual_cost")), document =>
        {
            document = removals.Aggregate(document, Remove);
            foreach (var (section, items) in additions)
                document = document.WithField(
                    section,
                    new Sequence([.. (document[section] as Sequence)?.Items ?? [], .. items], fields.Place)
                );
            return changes.Aggregate(document, (changed, change) =>
                Set(changed, change.Key, change.Value, change.Place)
            );
        });
    }

    private static Mapping Remove(Mapping document, Node removal)
    {
        var id = (removal as Scalar)?.Text ?? "";
        var known = Schema
            .Additions.Fields.Keys.SelectMany(
                section => (document[section] as Sequence)?.Items.OfType<Mapping>() ?? [],
                (section, item) => (Section: section, Id: (item["id"] as Scalar)?.Text ?? "")
            )
            .ToList();
        var matches = known.FindAll(entry => entry.Id == id || $"{entry.Section}.{entry.Id}" == id);
        if (matches is [var (section, name)])
            return Overrides.Set(document, $"{section}.{name}", new Scalar(""), removal.Place);
        throw new StudyException(
            removal.Place,
            matches.Count == 0
                ? $"there is nothing with the id {removal.Description} to remove{Words.Suggest(id, known.Select(entry => entry.Id))}"
                : $"'{id}' is ambiguous: write {string.Join(" or ", matches.Select(entry => $"{entry.Section}.{entry.Id}"))}"
        );
    }
}
