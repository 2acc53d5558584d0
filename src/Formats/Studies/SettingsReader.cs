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
        return new Settings
        {
            Switching = times.Read(fields, "switching") ?? usual.Switching,
            MomentaryLimitHours = fields.Hours("momentary_limit") ?? usual.MomentaryLimitHours,
            CostAtMeanDuration = fields.Flag("cost_at_mean_duration") ?? false,
            ShedIslandLoads = fields.Flag("island_shedding") ?? false,
            UsesPowerFlow = fields.Flag("power_flow") ?? false,
            MinVoltagePu = ElectricalReader.PerUnit(fields, "min_voltage_pu", least: 0) ?? usual.MinVoltagePu,
            EmergencyRating = ElectricalReader.PerUnit(fields, "emergency_rating", least: 0.1, most: 10) ?? 1,
            ChecksLimitsHourly = fields.Choice("load_for_limits") == "hourly",
            CutSetOrder = (int?)fields.Whole("cut_set_order", 1, Engine.Model.Settings.HighestCutSetOrder),
            CemiThresholds = Thresholds(fields) ?? usual.CemiThresholds,
            CelidSingleHours = fields.PositiveHours("celid_single") ?? usual.CelidSingleHours,
            CelidTotalHours = fields.PositiveHours("celid_total") ?? usual.CelidTotalHours,
        };
    }

    public static SimulationSettings Simulation(Fields study)
    {
        var fields = new Fields(study["simulation"], Schema.Simulation, study.Problems);
        return new SimulationSettings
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
        var levels = study.Items("load_levels").Select(item => LoadLevel(item, study.Problems)).ToList();
        var total = levels.Sum(level => level.Probability);
        if (levels.Count > 0 && study.Problems.Errors == errors && Math.Abs(total - 1) > 1e-3 + 1e-9)
            study.Error("load_levels", $"the probabilities of the load levels add up to {total:G6}, not to 1");
        var possible = levels.FindAll(level => level.Probability > 0);
        if (possible.Count == 0)
            return [new LoadLevel(1, 1)];
        return [.. possible.Select(level => level with { Probability = level.Probability / total })];
    }

    public static Profile Profile(Entry entry, Problems problems)
    {
        const string OneSource =
            "a profile has either 'values' or a 'file', "
            + "and a study that is sent to a coordinator must hold the values";
        const string Lengths = "a profile has one for each hour: 8,760 for a year, or 24 for a day that repeats";
        static double NumberOf(Node item) =>
            item is Scalar value && Quantities.Number(value.Text) is >= 0 and var number ? number : -1;

        var node = entry.Value is Sequence ? new Mapping([new Entry("values", entry.Value)], entry.Place) : entry.Value;
        var fields = new Fields(node, Schema.Profile, problems, entry.Key);
        var errors = problems.Errors;
        if (fields.Has("file"))
            fields.Error("file", OneSource);
        var items = !fields.Has("file") && fields.Require("values") ? fields.Items("values") : [];
        var values = items.Select(NumberOf).ToList();
        if (values.IndexOf(-1) is >= 0 and var bad)
        {
            var cause = $"value {bad + 1} must be a number that is not negative, not {items[bad].Description}";
            problems.Error(items[bad].Place, $"{fields.Label}: {cause}");
        }

        if (problems.Errors == errors && values.Count is not (24 or 8760))
            fields.Error("values", $"there are {values.Count:N0} values, but {Lengths}");
        return new Profile(entry.Key, problems.Errors == errors ? values : [1]);
    }

    private static LoadLevel LoadLevel(Node item, Problems problems)
    {
        var fields = new Fields(item, Schema.LoadLevel, problems);
        var factor = fields.Require("factor") ? fields.Number("factor") : null;
        var probability = fields.Require("probability") ? fields.Probability("probability") : null;
        return new LoadLevel(factor ?? 1, probability ?? 0);
    }

    // A bare 0.5 is more likely meant as 0.5% than as 50%, so it is refused.
    private static double? Precision(string text) =>
        Quantities.Share(text) is > 0 and < 0.5 and var share ? share : null;

    private static int[]? Thresholds(Fields fields)
    {
        if (!fields.Has("cemi"))
            return null;
        var items = fields["cemi"] is Scalar one ? [one] : fields.Items("cemi");
        static int CountOf(Node item) =>
            item is Scalar value && Quantities.Whole(value.Text) is > 0 and < 1_000_000 and var whole ? (int)whole : 0;
        const int Most = Engine.Model.Settings.MostCemiThresholds;
        int[] values = [.. items.Select(CountOf).Where(count => count != 1).Distinct().Order()];
        if (values.Contains(0) || values.Length > Most)
            fields.Error("cemi", $"'cemi' takes up to {Most} whole numbers above 1; CEMI-1 is always given");
        return values;
    }
}
