using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>Reads the sections that hold for the whole study.</summary>
internal static class SettingsReader
{
    public static Settings Settings(Fields study, TimeReader times)
    {
        var fields = new Fields(study["settings"], Schema.Settings, study.Problems);
        var usual = new Settings();
        return new Settings()
        {
            Switching = times.Read(fields, "switching") ?? usual.Switching,
            MomentaryLimitHours = fields.Hours("momentary_limit") ?? usual.MomentaryLimitHours,
            CostAtMeanDuration = fields.Flag("cost_at_mean_duration") ?? false,
            ShedIslandLoads = fields.Flag("island_shedding") ?? false,
            CutSetOrder = (int?)fields.Whole("cut_set_order", 1, Engine.Model.Settings.HighestCutSetOrder),
            CemiThresholds = Thresholds(fields) ?? usual.CemiThresholds,
            CelidSingleHours = fields.PositiveHours("celid_single") ?? usual.CelidSingleHours,
            CelidTotalHours = fields.PositiveHours("celid_total") ?? usual.CelidTotalHours,
        };
    }

    public static SimulationSettings Simulation(Fields study)
    {
        var fields = new Fields(study["simulation"], Schema.Simulation, study.Problems);
        return new SimulationSettings()
        {
            Years = fields.Whole("years", 1, SimulationSettings.MostYears),
            Precision = fields.Read("precision", Precision, "a share between 0 and 50%, such as 0.5% or 0.005"),
            Seed = fields.Whole("seed", 0, SimulationSettings.MostSeed),
            ReducesVariance = fields.Flag("variance_reduction") ?? false,
        };
    }

    public static Dictionary<string, double> RiskThresholds(Fields study)
    {
        var fields = new Fields(study["thresholds"], Schema.Thresholds, study.Problems);
        var thresholds = new Dictionary<string, double>();
        foreach (var index in Schema.Thresholds.Fields.Keys)
        {
            if ((index == "saidi" ? fields.Hours(index) : fields.Number(index)) is { } value)
                thresholds[index] = value;
        }

        return thresholds;
    }

    public static Weather? Weather(Fields study)
    {
        if (!study.Has("weather"))
            return null;
        var fields = new Fields(study["weather"], Schema.Weather, study.Problems);
        double Spell(string field)
        {
            var hours = fields.Require(field) ? fields.Hours(field) : null;
            if (hours < 1.0 / 60)
                fields.Error(field, $"a spell of {field} weather must last a minute at least");
            return hours ?? 1;
        }

        return new Weather(Spell("normal"), Spell("adverse"), fields.Flag("repair_in_adverse") ?? true);
    }

    public static LoadLevel[] LoadLevels(Fields study)
    {
        var errors = study.Problems.Errors;
        LoadLevel[] levels =
        [
            .. study
                .Items("load_levels")
                .Select(item => new Fields(item, Schema.LoadLevel, study.Problems))
                .Select(level => new LoadLevel(
                    (level.Require("factor") ? level.Number("factor") : null) ?? 1,
                    (level.Require("probability") ? level.Probability("probability") : null) ?? 0
                )),
        ];
        var total = levels.Sum(level => level.Probability);
        if (levels.Length > 0 && study.Problems.Errors == errors && Math.Abs(total - 1) > 1e-3 + 1e-9)
            study.Error("load_levels", $"the probabilities of the load levels add up to {total:G6}, not to 1");
        return total > 0
            ?
            [
                .. levels
                    .Where(level => level.Probability > 0)
                    .Select(level => level with { Probability = level.Probability / total }),
            ]
            : [new LoadLevel(1, 1)];
    }

    public static Profile Profile(Entry entry, Problems problems)
    {
        var fields = new Fields(
            entry.Value is Sequence ? new Mapping([new Entry("values", entry.Value)], entry.Place) : entry.Value,
            Schema.Profile,
            problems,
            entry.Key
        );
        var errors = problems.Errors;
        if (fields.Has("file"))
            fields.Error(
                "file",
                "a profile has either 'values' or a 'file', and a study that is sent to a coordinator must hold the values"
            );
        var items = !fields.Has("file") && fields.Require("values") ? fields.Items("values") : [];
        var values = items
            .Select(item => item is Scalar value && Quantities.Number(value.Text) is >= 0 and var number ? number : -1)
            .ToList();
        if (values.IndexOf(-1) is >= 0 and var bad)
            problems.Error(
                items[bad].Place,
                $"{fields.Label}: value {bad + 1} must be a number that is not negative, not {items[bad].Description}"
            );
        else if (problems.Errors == errors && values.Count is not (24 or 8760))
            fields.Error(
                "values",
                $"there are {values.Count:N0} values, but a profile has one for each hour: 8,760 for a year, or 24 for a day that repeats"
            );
        return new Profile(entry.Key, problems.Errors == errors ? values : [1]);
    }

    // A bare 0.5 is more likely meant as 0.5% than as 50%, so it is refused.
    private static double? Precision(string text) =>
        Quantities.Share(text) is > 0 and < 0.5 and var share ? share : null;

    private static int[]? Thresholds(Fields fields)
    {
        if (!fields.Has("cemi"))
            return null;
        var items = fields["cemi"] is Scalar one ? [one] : fields.Items("cemi");
        int[] values =
        [
            .. items
                .Select(item =>
                    item is Scalar n && Quantities.Whole(n.Text) is > 0 and < 1_000_000 and var whole ? (int)whole : 0
                )
                .Where(n => n != 1)
                .Distinct()
                .Order(),
        ];
        if (values.Contains(0) || values.Length > Engine.Model.Settings.MostCemiThresholds)
            fields.Error(
                "cemi",
                $"'cemi' takes up to {Engine.Model.Settings.MostCemiThresholds} whole numbers above 1; CEMI-1 is always given"
            );
        return values;
    }
}
