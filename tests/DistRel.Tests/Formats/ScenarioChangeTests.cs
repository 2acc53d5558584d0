using System.Text.Json;
using System.Text.Json.Serialization;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>A scenario is read as a change to the model. The reference is the edited document, read whole.</summary>
public sealed class ScenarioChangeTests
{
    private const string Refused = "refused";

    private static readonly string[] WholeStudyEdits =
    [
        "weather={normal: 200h, adverse: 2h}",
        "weather=",
        "settings.switching=20min",
        "load_levels=[{factor: 0.5, probability: 0.5}, {factor: 1.5, probability: 0.5}]",
        "thresholds.saidi=2",
    ];

    [Theory]
    [InlineData("starter")]
    [InlineData("rbts2-a")]
    [InlineData("microgrid")]
    public void Random_edits_give_the_study_that_reading_the_edited_document_gives(string name)
    {
        var original = StudyDocument.Load(Repository.Case(name), new TextFiles(new Problems()), []);
        var baseCase = StudyReader.Read(original, new Problems());
        var reader = new ChangeReader(original, baseCase);
        var random = new Random(1);
        var outcomes = new HashSet<string>();
        for (var trial = 0; trial < 60; trial++)
        {
            var edited = original;
            for (var edits = random.Next(1, 4); edits > 0; edits--)
                edited = Edit(edited, random);

            var expected = Outcome(() => StudyReader.Read(edited, new Problems()));
            Assert.Equal(expected, Outcome(() => reader.Read(edited).ApplyTo(baseCase)));
            outcomes.Add(expected);
        }

        Assert.Contains(outcomes, outcome => outcome.StartsWith(Refused, StringComparison.Ordinal));
        Assert.InRange(outcomes.Count(outcome => !outcome.StartsWith(Refused, StringComparison.Ordinal)), 10, 60);
    }

    [Fact]
    public void A_scenario_shares_with_its_base_case_the_entries_that_it_leaves_alone()
    {
        var sweep = Studies.Set(
            "starter",
            "sweep={scenarios: [{name: a, set: {components.L2.from_device: recloser}}]}"
        );

        var changed = sweep.ChangeOf(1).ApplyTo(sweep.Base);

        var others = changed.Components.Except<Component>(sweep.Base.Components, ReferenceEqualityComparer.Instance);
        Assert.Equal("L2", Assert.Single(others).Id);
        Assert.Same(sweep.Base.Loads, changed.Loads);
    }

    private static string Outcome(Func<Study> read)
    {
        try
        {
            return read().Simulate(years: 50).ToJson();
        }
        catch (StudyException bad)
        {
            return $"{Refused}: {string.Join(", ", bad.Problems.Select(error => error.ToString()).Order())}";
        }
    }

    private static Mapping Edit(Mapping document, Random random)
    {
        T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
        var section = Pick(["components", "components", "loads"]);
        var entries = ((Sequence)document[section]).Items.Cast<Mapping>().ToList();
        if (entries.Count == 0)
            return document;
        var entry = Pick(entries);
        var id = ((Scalar)entry["id"]).Text;
        var types = (document["types"] as Mapping)?.Entries.Select(type => type.Key).ToList() ?? ["new"];
        string[] ofComponent = ["from_device=recloser", "to_device=switch", "repair=7h", $"type={Pick(types)}"];
        string[] ofLoad = ["customers=17", "sector=yun_residential", "average_kw=-1"];
        var copy = entry.WithField("id", new Scalar($"copy{random.Next()}", entry.Place));
        try
        {
            return random.Next(6) switch
            {
                0 => SweepReader.Remove(document, new Scalar($"{section}.{id}", entry.Place)),
                1 => SweepReader.Add(document, section, [copy], entry.Place),
                2 => Overrides.Apply(
                    document,
                    $"types.{Pick(types)}.{Pick(["repair", "switching"])}={random.Next(1, 9)}h"
                ),
                3 => Overrides.Apply(document, Pick(WholeStudyEdits)),
                _ => Overrides.Apply(document, $"{section}.{id}.{Pick(section == "loads" ? ofLoad : ofComponent)}"),
            };
        }
        catch (StudyException)
        {
            // The path names nothing in this study.
            return document;
        }
    }
}
