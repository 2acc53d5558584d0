using System.Globalization;
using DistRel.Engine.Calibration;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Formats.Records;

/// <summary>A fitted value in the study's own terms. Times are in hours.</summary>
internal sealed record WrittenValue(FittedField Field, FittedValue Fitted, double After, double Low, double High);

/// <summary>
/// Writes a fit into a copy of its study: the types' values, a type of its own for each feeder that differs, and the
/// ranges. A value that has a range is rounded to the digits that it has earned.
/// </summary>
internal sealed class FitWriter
{
    private readonly FittedStudy _study;
    private readonly OrderedDictionary<string, Node> _types = [];
    private readonly Dictionary<(string Section, int Index), List<(WrittenElement Element, string Type)>> _retyped = [];
    private readonly List<WrittenValue> _values = [];
    private Mapping _document;

    public FitWriter(FittedStudy study, Fit fit)
    {
        _study = study;
        _document = study.Document;
        foreach (var (name, fields, _) in (_document["types"] as Mapping)?.Entries ?? [])
            _types[name] = fields;
        foreach (var value in fit.Values.Where(value => value.Parameter.Feeder is null))
        {
            foreach (var field in study.FieldsOf(value.Parameter).Where(field => field.Value > 0))
                Write(field, value);
        }

        var ofFeeders = fit
            .Values.Where(value => value.Parameter.Feeder is not null)
            .ToLookup(value => value.Parameter.Feeder);
        foreach (var type in study.Types.All.Values)
            Retype(type, fit, ofFeeders);
        _document = _document.WithField(
            "types",
            new Mapping([.. _types.Select(type => new Entry(type.Key, type.Value))])
        );
        foreach (var section in _retyped.Keys.Select(key => key.Section).Distinct())
        {
            var items = ((Sequence)_document[section]!).Items.Select(
                (item, index) => Retyped((Mapping)item, section, index)
            );
            _document = _document.WithField(section, new Sequence([.. items]));
        }
    }

    /// <summary>With the fitted values, but with the study's own 'uncertainty'.</summary>
    public Mapping Document => _document;

    public IReadOnlyList<WrittenValue> Values => _values;

    /// <summary>The new study, with the ranges and the measured years.</summary>
    public Mapping WithRecords(IEnumerable<MeasuredYear> years)
    {
        var earlier = (_document["uncertainty"] as Mapping)?.Entries ?? [];
        var kept = earlier.Where(entry => !_values.Exists(value => FittedStudy.Covers(value.Field.Path, entry.Key)));
        var shared = _values
            .CountBy(value => value.Fitted.Parameter)
            .Where(count => count.Value > 1)
            .Select(count => count.Key)
            .ToHashSet();
        Entry RangeOf(WrittenValue value) =>
            new(
                value.Field.Path,
                Nodes.Map(
                    default,
                    ("low", Text(value.Field, value.Low)),
                    ("high", Text(value.Field, value.High)),
                    ("group", shared.Contains(value.Fitted.Parameter) ? NameOf(value.Fitted.Parameter) : null),
                    ("notes", value.Fitted.IsDetermined ? null : "the records do not determine this")
                )
            );
        static Node YearOf(MeasuredYear year) =>
            Nodes.Map(
                default,
                ("year", year.Year),
                ("feeder", year.Feeder),
                ("saifi", Rounded(year.Saifi, 5)),
                ("saidi", Rounded(year.Saidi, 5))
            );
        Node[] measured = [.. years.Select(YearOf)];
        var document = _document
            .WithField("uncertainty", new Mapping([.. kept, .. _values.Select(RangeOf)]))
            .WithField("measured", measured.Length > 0 ? new Sequence(measured) : _document["measured"]);
        // What was fitted stands above the long lists.
        static bool IsLong(Entry entry) => entry.Value is Sequence && Words.Keyword(entry.Key) != "load_levels";
        return new Mapping([.. document.Entries.OrderBy(IsLong)], document.Place);
    }

    /// <summary>Such as "rates on F3".</summary>
    public static string NameOf(Parameter parameter) =>
        (
            parameter.Quantity == Quantity.Rate ? "rates"
            : parameter.Type is null ? "times"
            : "repairs"
        )
        + (parameter.Type is null ? "" : $" of {parameter.Type}")
        + (parameter.Feeder is null ? "" : $" on {parameter.Feeder}");

    private static double? Rounded(double? value, int digits) =>
        value is { } known
            ? double.Parse(known.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private static bool IsInMinutes(FittedField field, double value) => field.IsTime && value < 1;

    private static string Text(FittedField field, double value) =>
        IsInMinutes(field, value) ? $"{Nodes.Text(value * 60)}min" : Nodes.Text(value) + (field.IsTime ? "h" : "");

    private void Write(FittedField field, FittedValue fitted)
    {
        var digits = fitted.Spread switch
        {
            0 => 12,
            < 0.02 => 4,
            _ => 3,
        };
        double At(double factor)
        {
            var unit = IsInMinutes(field, field.Value * factor) ? 60 : 1;
            return Rounded(field.Value * factor * unit, digits)!.Value / unit;
        }

        var value = new WrittenValue(field, fitted, At(fitted.Factor), At(fitted.Low), At(fitted.High));
        _values.Add(value);
        Node node = field.Before is Mapping time
            ? TimeNodes.WithMean(time, value.After, each => Nodes.Text(Rounded(each, digits + 1)!.Value))
            : new Scalar(Text(field, value.After));
        static Mapping FieldsOf(Node? owner) => owner as Mapping ?? new Mapping([]);
        if (field.Type is null)
        {
            _document = _document.WithField("settings", FieldsOf(_document["settings"]).WithField(field.Field, node));
            return;
        }

        var type = _types.GetValueOrDefault(field.Type) ?? _study.Types.HeirOf(_study.Types.All[field.Type].Parent);
        _types[field.Type] = FieldsOf(type).WithField(field.Field, node);
    }

    private void Retype(FittedType type, Fit fit, ILookup<string?, FittedValue> ofFeeders)
    {
        foreach (var element in type.Elements)
        {
            var name = type.IsNew && _types.ContainsKey(type.Name) ? type.Name : element.Type;
            var feeder = fit.FeederOf.GetValueOrDefault(element.Element.Id);
            var factors = ofFeeders[feeder]
                .Where(value => value.Parameter.Type is null || value.Parameter.Type == type.Name);
            if (factors.Any())
                name = FeederType(name, element.Element, feeder!, factors);
            if (name == element.Type)
                continue;
            _retyped.TryAdd((element.Section, element.Index), []);
            _retyped[(element.Section, element.Index)].Add((element, name!));
        }
    }

    private string FeederType(string? parent, Element element, string feeder, IEnumerable<FittedValue> factors)
    {
        var name = _study.Types.FreeName($"{parent ?? element.Cause} on {feeder}");
        if (!_types.TryAdd(name, _study.Types.HeirOf(parent)))
            return name;
        foreach (var factor in factors)
        {
            string[] fields = factor.Parameter switch
            {
                { Quantity: Quantity.Rate } => ["rate_factor"],
                { Type: null } => ["repair_factor", "switching_factor"],
                _ => ["repair_factor"],
            };
            foreach (var field in fields)
                Write(new FittedField(name, field, new Scalar("1")), factor);
        }

        return name;
    }

    private Mapping Retyped(Mapping item, string section, int index)
    {
        foreach (var (element, type) in _retyped.GetValueOrDefault((section, index), []))
        {
            var name = new Scalar(type);
            item = element.End is null
                ? item.WithField("type", name)
                : item.WithField(element.End, element.Own.WithField("type", name));
        }

        return item;
    }
}
