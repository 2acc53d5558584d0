using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>Reads the sections 'uncertainty' and 'measured', and writes draws of the inputs into a document.</summary>
internal static class UncertaintyReader
{
    private static readonly string[] SectionsOfTheModel =
    [
        "settings",
        "weather",
        "load_levels",
        "types",
        "sectors",
        "profiles",
        "sources",
        "components",
        "loads",
        "generators",
    ];

    private static readonly Field[] KnownFields =
    [
        .. new[] { Schema.Type, Schema.Source, Schema.Load, Schema.Settings, Schema.Weather, Schema.Shot }
            .Concat([Schema.LoadLevel, Schema.Distribution])
            .SelectMany(set => set.Fields.Values),
    ];

    public static UncertainInput[] Inputs(Fields study) =>
        [.. study.Named("uncertainty").Select(entry => Input(entry, study.Problems)).OfType<UncertainInput>()];

    public static MeasuredYear[] Measured(Fields study) =>
        [.. study.Items("measured").Select(item => Year(new Fields(item, RecordSchema.Measured, study.Problems)))];

    /// <summary>The document with a value for each input. A time that has a distribution keeps its shape.</summary>
    public static Mapping WithValues(Mapping document, IReadOnlyList<UncertainInput> inputs, double[] values)
    {
        foreach (var (input, value) in inputs.Zip(values))
        {
            Node Changed(Node? old) =>
                input.Kind == InputKind.Time && old is Mapping distribution
                    ? TimeNodes.WithMean(distribution, value)
                    : new Scalar(Nodes.Text(value), input.Place);
            document = Overrides.Change(document, input.Path, Changed, input.Place);
        }

        return document;
    }

    /// <summary>
    /// Tries the ends of the ranges, so that a slip shows before anything is run, and warns of a value that lies
    /// outside its own range.
    /// </summary>
    /// <exception cref="StudyException">A path leads nowhere, or the study has errors at an end.</exception>
    public static void Check(Mapping document, Study study, ChangeReader changes, Problems problems)
    {
        var inputs = study.Uncertainty;
        if (inputs.Count == 0)
            return;
        changes.Read(WithValues(document, inputs, [.. inputs.Select(input => input.Low)]));
        changes.Read(WithValues(document, inputs, [.. inputs.Select(input => input.High)]));
        foreach (var input in inputs)
        {
            Node Compare(Node? old)
            {
                var own = old is Mapping time
                    ? TimeNodes.MeanOf(time)
                    : Parser(input.Kind)((old as Scalar)?.Text ?? "");
                if (own < input.Low * (1 - 1e-9) || own > input.High * (1 + 1e-9))
                    problems.Warn(
                        input.Place,
                        $"the study's own '{Words.Shorten(input.Path)}' lies outside this range, "
                            + "so the indices may lie outside theirs"
                    );
                return old ?? new Scalar("");
            }

            Overrides.Change(document, input.Path, Compare, input.Place);
        }
    }

    private static UncertainInput? Input(Entry entry, Problems problems)
    {
        var fields = new Fields(entry.Value, RecordSchema.Uncertain, problems, entry.Key);
        var parts = entry.Key.Split('.');
        var field = Array.Find(KnownFields, known => known.Name == Words.Keyword(parts[^1]));
        if (parts.Length < 2 || !SectionsOfTheModel.Contains(Words.Keyword(parts[0])))
        {
            fields.Error("must be the path of a number or a time of the model, such as types.overhead.repair");
            return null;
        }

        if (field?.Kind is ValueKind.Whole or ValueKind.Flag or ValueKind.Text or ValueKind.Choice or ValueKind.Device)
        {
            fields.Error("is no rate, time or other quantity that has a range; a sweep can try its values");
            return null;
        }

        var (kind, expected) = field?.Kind switch
        {
            ValueKind.Time => (InputKind.Time, "a time such as 3min or 5h"),
            ValueKind.Probability => (InputKind.Probability, "a number from 0 to 1"),
            _ when field?.Name.Contains("rate", StringComparison.Ordinal) == true => (InputKind.Rate, "a rate"),
            _ => (InputKind.Number, "a number that is not negative"),
        };
        double? End(string end) => fields.Require(end) ? fields.Read(end, Parser(kind), expected) : null;
        if ((End("low"), End("high")) is not ({ } low, { } high))
            return null;
        if (low > high)
            fields.Error("has a 'low' above its 'high'");
        return new UncertainInput(entry.Key, kind, low, high) { Place = entry.Place, Group = fields.Text("group") };
    }

    private static Func<string, double?> Parser(InputKind kind) =>
        kind switch
        {
            InputKind.Time => text => Quantities.Hours(text) is >= 0 and var hours ? hours : null,
            InputKind.Probability => text => Quantities.Share(text) is >= 0 and <= 1 and var share ? share : null,
            _ => text => Quantities.Number(text) is >= 0 and var number ? number : null,
        };

    private static MeasuredYear Year(Fields fields)
    {
        if (!fields.Has("saifi") && !fields.Has("saidi"))
            fields.Error("needs 'saifi' or 'saidi'");
        var year = (int?)fields.Whole("year", 1, 9999);
        return new MeasuredYear(year, fields.Text("feeder"), fields.Number("saifi"), fields.Hours("saidi"))
        {
            Place = fields.Place,
        };
    }
}
