using System.Text.Json;
using DistRel.Engine.Results;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Results;

/// <summary>The parts of a result that come from the study's 'uncertainty' and 'measured'.</summary>
internal static class RangeResults
{
    public static void Write(JsonLines lines, StudyResult result)
    {
        if (result.InputEffects.Count > 0)
            lines.Object("uncertainty", result.InputEffects, effect => lines.Line(effect.Name, effect, WriteEffect));
        if (result.Measured.Count > 0)
            lines.Line("measured", result.Measured, (json, all) => json.WriteArray(all, each => Write(json, each)));
    }

    public static Table[] Tables(StudyResult result)
    {
        var swings =
            from effect in result.InputEffects
            from swing in effect.Swings
            select new object?[] { effect.Name, swing.Key, swing.Value.AtLow, swing.Value.AtHigh, swing.Value.Share };
        var measured = result.Measured.Select(each =>
            new object?[] { each.Year, each.Feeder, each.Index, each.Value, each.ShareAbove }
        );
        return
        [
            new Table(
                "input_ranges",
                ["level", "name", "index", "mean", "low", "high", "chance_it_pays"],
                Ranges(result)
            ),
            new Table("input_ranking", ["input", "index", "at_low", "at_high", "share"], swings),
            new Table("measured_years", ["year", "feeder", "index", "value", "share_of_years_above"], measured),
        ];
    }

    private static IEnumerable<object?[]> Ranges(StudyResult result)
    {
        static IEnumerable<object?[]> Rows(string level, string name, Indices indices, double? chance = null)
        {
            foreach (var (key, estimate) in indices)
            {
                if (estimate.InputRange is var (low, high))
                    yield return [level, name, key, estimate.Mean, low, high, key == "ecost" ? chance : null];
            }
        }

        var scenarios = result.Scenarios.Skip(1);
        return Rows("system", result.System.Name, result.System.Indices)
            .Concat(result.Feeders.SelectMany(feeder => Rows("feeder", feeder.Name, feeder.Indices)))
            .Concat(scenarios.SelectMany(each => Rows("scenario", each.Label.Name, each.System)))
            .Concat(
                scenarios.SelectMany(each => Rows("difference", each.Label.Name, each.Difference, each.ChanceItPays))
            );
    }

    private static void WriteEffect(Utf8JsonWriter json, InputEffect effect)
    {
        json.WriteStartObject();
        foreach (var (key, swing) in effect.Swings)
        {
            json.WriteStartObject(key);
            json.WriteNumber("at_low", swing.AtLow);
            json.WriteNumber("at_high", swing.AtHigh);
            json.WriteNumber("share", swing.Share);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, MeasuredValue measured)
    {
        json.WriteStartObject();
        if (measured.Year is { } year)
            json.WriteNumber("year", year);
        if (measured.Feeder is { } feeder)
            json.WriteString("feeder", feeder);
        json.WriteString("index", measured.Index);
        json.WriteNumber("value", measured.Value);
        if (measured.ShareAbove is { } share)
            json.WriteNumber("share_of_years_above", share);
        json.WriteEndObject();
    }
}
