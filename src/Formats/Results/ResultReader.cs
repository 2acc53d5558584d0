using System.Text;
using System.Text.Json;
using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Formats.Results;

/// <summary>Reads what <see cref="ResultWriter"/> writes.</summary>
internal static partial class ResultReader
{
    /// <exception cref="StudyException">The file is damaged, is not a result, or is of a later format.</exception>
    public static StudyResult Read(string text, string file) =>
        Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), file);

    /// <inheritdoc cref="Read(string, string)"/>
    public static StudyResult Read(Stream utf8, string file)
    {
        try
        {
            var large = new LargeSections();
            using var document = JsonSections.Read(utf8, large.Readers);
            CheckFormat(document.RootElement, new Place(file, 1));
            return large.AddTo(Result(document.RootElement));
        }
        catch (JsonException error)
        {
            throw new StudyException(
                new Place(file, (int)(error.LineNumber ?? 0) + 1),
                "this is not a DistRel result, or it is damaged or cut short: it is not valid JSON"
            );
        }
        catch (InvalidDataException error)
        {
            throw new StudyException(new Place(file, 0), $"the result is damaged: {error.Message}");
        }
        catch (Exception error) when (IsWrongKind(error))
        {
            throw new StudyException(
                new Place(file, 0),
                "the result is damaged: a value is not of the kind that belongs there"
            );
        }
    }

    private static bool IsWrongKind(Exception error) =>
        error is InvalidOperationException or FormatException or IndexOutOfRangeException or ArgumentException;

    private static void CheckFormat(JsonElement root, Place place)
    {
        var isObject = root.ValueKind == JsonValueKind.Object;
        if (!isObject || Optional(root, "format") is null || Optional(root, "method") is null)
            throw new StudyException(place, "this is not a DistRel result, such as --out writes as result.json");
        var format = root.At("format").GetInt32();
        if (format != ResultWriter.Format)
            throw new StudyException(
                place,
                $"the result is in format {format}, and this version of DistRel reads format {ResultWriter.Format}"
            );
    }

    private static JsonElement? Optional(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out var value) ? value : null;

    private static JsonElement At(this JsonElement parent, string key) =>
        Optional(parent, key) ?? throw new InvalidDataException($"'{key}' is missing");

    private static string Text(JsonElement value) =>
        value.GetString() ?? throw new InvalidDataException("a name is missing");

    private static double Number(JsonElement value)
    {
        var number = value.GetDouble();
        return double.IsFinite(number) ? number : throw new FormatException();
    }

    private static double Number(this JsonElement parent, string key) => Number(parent.At(key));

    private static T[] Items<T>(JsonElement? list, Func<JsonElement, T> read) =>
        list is { } items ? [.. items.EnumerateArray().Select(read)] : [];

    private static T[] Members<T>(JsonElement? map, Func<string, JsonElement, T> read) =>
        map is { } members ? [.. members.EnumerateObject().Select(member => read(member.Name, member.Value))] : [];

    // The details list the same names in the same order.
    private static T[] WithDetails<T>(JsonElement root, string key, Func<string, JsonElement, JsonElement, T> read)
    {
        var own = Members(root.At(key), (name, value) => (name, value));
        var details = Members(root.At("details").At(key), (name, value) => (name, value));
        return own.Select(entry => entry.name).SequenceEqual(details.Select(entry => entry.name))
            ? [.. own.Zip(details, (a, b) => read(a.name, a.value, b.value))]
            : throw new InvalidDataException($"'{key}' and their details do not match");
    }

    private static StudyResult Result(JsonElement root) =>
        new()
        {
            Study = Text(root.At("study")),
            Method = Text(root.At("method")),
            Years = Optional(root, "years")?.GetInt64(),
            Seed = Optional(root, "seed")?.GetInt64(),
            Partial = Optional(root, "partial")?.GetBoolean() ?? false,
            WithOverlaps = Optional(root, "overlaps")?.GetBoolean() ?? false,
            CutSetOrderBound = Optional(root, "cut_set_order_bound")?.GetInt32(),
            SourceStates = Members(Optional(root, "source_states"), (state, value) => (state, Number(value))),
            Notes = Items(root.At("notes"), Text),
            System = Group("system", root.At("system"), root.At("details").At("system")),
            Feeders = WithDetails(root, "feeders", Group),
            Sectors = WithDetails(root, "sectors", Group),
            Loads = WithDetails(root, "loads", (id, _, details) => Load(id, details)),
            Causes = Members(root.At("causes"), Contribution),
            Components = Members(root.At("components"), Contribution),
            Scenarios = Items(Optional(root, "scenarios"), Scenario),
            Bottlenecks = Items(Optional(root, "bottlenecks"), Bottleneck),
            InputEffects = Members(Optional(root, "uncertainty"), InputEffect),
            Measured = Items(Optional(root, "measured"), MeasuredValue),
            Optimization = Optional(root, "optimization") is { } found ? Optimization(found) : null,
            Convergence = Items(Optional(root, "convergence"), Milestone),
            Run = Optional(root, "run") is { } run ? RunFacts(run) : null,
            Input = Optional(root, "run") is { } facts ? Input(facts) : null,
        };

    private static Bottleneck Bottleneck(JsonElement value)
    {
        string? Name(string key) => Optional(value, key)?.GetString();
        var limit = new NamedLimit(Text(value.At("limit")), Name("at"), Name("by_way_of"));
        return new Bottleneck(limit, value.Number("eens"), value.Number("customer_hours"));
    }

    private static InputEffect InputEffect(string name, JsonElement swings)
    {
        static KeyValuePair<string, Swing> Swing(string key, JsonElement of) =>
            new(key, new Swing(of.Number("at_low"), of.Number("at_high"), of.Number("share")));
        return new InputEffect(name, new OrderedDictionary<string, Swing>(Members(swings, Swing)));
    }

    private static MeasuredValue MeasuredValue(JsonElement value) =>
        new(
            Optional(value, "year")?.GetInt32(),
            Optional(value, "feeder")?.GetString(),
            Text(value.At("index")),
            value.Number("value"),
            Optional(value, "share_of_years_above") is { } share ? Number(share) : null
        );

    private static Milestone Milestone(JsonElement step) =>
        new(step[0].GetInt64(), Number(step[1]), Number(step[2]), Number(step[3]), Number(step[4]));

    private static RunFacts? RunFacts(JsonElement run) =>
        Optional(run, "threads") is { } threads
            ? new RunFacts(run.Number("simulation_seconds"), threads.GetInt32())
            : null;

    private static StudyInput? Input(JsonElement run)
    {
        if (Optional(run, "input")?.GetRawText() is not { } study)
            return null;
        return new StudyInput(
            Text(run.At("version")),
            () => Encoding.UTF8.GetBytes(study),
            Text(run.At("input_sha256"))
        );
    }

    private static Indices Indices(JsonElement map, params string[] required)
    {
        var indices = new Indices();
        foreach (var (key, estimate) in Members(map, (key, value) => (key, Estimate(value))))
            indices[key] = estimate;
        return Array.Find(required, key => !indices.ContainsKey(key)) is { } missing
            ? throw new InvalidDataException($"'{missing}' is missing")
            : indices;
    }

    private static Indices GroupIndices(JsonElement map) =>
        Indices(map, "saifi", "saidi", "caidi", "eens", "maifi", "ecost", "ecost_sustained", "ecost_momentary");

    private static Estimate Interval(JsonElement value, string meanKey, string prefix) =>
        new(value.Number(meanKey))
        {
            StdError = Optional(value, $"{prefix}std_error") is { } error ? Number(error) : null,
            Ci95 = Optional(value, $"{prefix}ci95") is { } interval ? (Number(interval[0]), Number(interval[1])) : null,
        };

    private static Estimate Estimate(JsonElement value) =>
        Interval(value, "mean", "") with
        {
            Annual = Spread(value),
            InputRange = Optional(value, "input_range") is { } range ? (Number(range[0]), Number(range[1])) : null,
        };

    private static AnnualSpread? Spread(JsonElement value)
    {
        if (Optional(value, "percentiles") is not { } percentiles)
            return null;
        var levels = Array.ConvertAll(AnnualSpread.Levels, level => percentiles.Number($"p{level}"));
        return new AnnualSpread(levels, Bins(Optional(value, "distribution")))
        {
            WorstMean = value.Number("worst_5_percent_mean"),
            Exceeds = Optional(value, "threshold") is { } threshold
                ? (Number(threshold), Interval(value, "exceedance_probability", "exceedance_"))
                : null,
        };
    }

    private static Bin[] Bins(JsonElement? bins) =>
        Items(bins, bin => new Bin(
            Number(bin[0]),
            bin[1].ValueKind == JsonValueKind.Null ? double.PositiveInfinity : Number(bin[1]),
            Number(bin[2])
        ));

    private static GroupResult Group(string name, JsonElement indices, JsonElement details) =>
        new(name, details.Number("customers"), details.Number("average_kw"), GroupIndices(indices))
        {
            OutageDurations = Bins(details.At("outage_durations")),
            Contribution = Optional(details, "contribution") is { } part ? Contribution(name, part) : null,
        };

    private static CauseShare CauseShare(JsonElement cause) =>
        new(Text(cause.At("component")), cause.Number("by_count"), cause.Number("by_time"));

    private static CutSet CutSet(JsonElement cut) =>
        new(Items(cut.At("components"), Text), cut.Number("frequency"), cut.Number("unavailability"));

    private static Contribution Contribution(string name, JsonElement part) =>
        new(
            name,
            Optional(part, "cause")?.GetString(),
            part.At("saifi").Number("mean"),
            part.At("saidi").Number("mean"),
            part.At("eens").Number("mean"),
            part.At("ecost").Number("mean"),
            Optional(part, "momentary_part_of_ecost") is { } momentary ? Number(momentary) : 0
        );

    private static ScenarioResult Scenario(JsonElement scenario) =>
        new(
            new ScenarioLabel(
                Text(scenario.At("case")),
                Members(scenario.At("values"), (path, value) => (path, Text(value))),
                Optional(scenario, "annual_cost") is { } cost ? Number(cost) : null
            ),
            GroupIndices(scenario.At("system")),
            Indices(scenario.At("difference"))
        )
        {
            ChanceItPays = Optional(scenario, "chance_it_pays") is { } chance ? Number(chance) : null,
            Feeders = Members(Optional(scenario, "feeders"), NamedIndices),
            Loads = Members(Optional(scenario, "loads"), NamedIndices),
        };

    private static NamedIndices NamedIndices(string name, JsonElement map) => new(name, Indices(map));
}
