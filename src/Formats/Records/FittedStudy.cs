using System.Collections.Concurrent;
using DistRel.Engine.Calibration;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Records;

/// <summary>Where a fitted value goes in the study.</summary>
/// <param name="Type">Null for the settings.</param>
/// <param name="Before">What the study has there, or inherits.</param>
internal sealed record FittedField(string? Type, string Field, Node Before)
{
    public string Path => Type is null ? $"settings.{Field}" : $"types.{Type}.{Field}";
    public bool IsTime => Field is "repair" or "switching" or "operating_time";

    /// <summary>For a time, its mean in hours.</summary>
    public double Value =>
        (Before is Mapping time ? TimeNodes.MeanOf(time) : Quantities.Hours(((Scalar)Before).Text)) ?? 0;
}

/// <summary>A study's document, as a fit sees it.</summary>
internal sealed class FittedStudy : IFittable
{
    private static readonly string[] RateFields =
    [
        "failure_rate",
        "failure_rate_per_km",
        "passive_rate",
        "passive_rate_per_km",
        "adverse_rate",
        "adverse_rate_per_km",
    ];

    private readonly Dictionary<string, ElementType> _typeById = [];
    private readonly ConcurrentDictionary<Parameter, FittedField[]> _fields = new();

    /// <param name="study">As read from the document.</param>
    public FittedStudy(Mapping document, Study study)
    {
        Document = document;
        Study = study;
        Types = new StudyTypes(document, study);
        foreach (var type in Types.All.Values)
        {
            foreach (var element in type.Elements)
            {
                WrittenIn Where(string field) =>
                    StudyTypes.Given(element.Own, field) is not null ? WrittenIn.Element
                    : Types.Inherited(type, field) is not null ? WrittenIn.Type
                    : WrittenIn.Settings;
                _typeById[element.Element.Id] = new ElementType(type.Name, Where("switching"), Where("operating_time"));
            }
        }
    }

    public Mapping Document { get; }
    public Study Study { get; }
    public StudyTypes Types { get; }

    public ElementType TypeOf(Element element) => _typeById[element.Id];

    public double? StatedSpread(Parameter parameter)
    {
        var paths = FieldsOf(parameter).Select(field => field.Path).ToList();
        var stated = Study.Uncertainty.FirstOrDefault(input =>
            input.Low > 0 && paths.Exists(path => Covers(path, input.Path))
        );
        return stated is null ? null : Math.Log(stated.High / stated.Low) / (2 * UncertainInput.EndScore);
    }

    public Study With(Fit fit)
    {
        var document = new FitWriter(this, fit).Document.WithField("uncertainty", null);
        return StudyReader.Read(document, new Problems());
    }

    /// <summary>Whether the second path is the first, or a part of it.</summary>
    public static bool Covers(string path, string other) =>
        other == path || other.StartsWith($"{path}.", StringComparison.Ordinal);

    /// <summary>
    /// The fields of a value that all feeders share. Where elements have values of their own, a factor on their type
    /// adjusts them all.
    /// </summary>
    public FittedField[] FieldsOf(Parameter parameter) => _fields.GetOrAdd(parameter, FindFields);

    private FittedField[] FindFields(Parameter parameter)
    {
        var usual = (Document["settings"] is Mapping settings ? StudyTypes.Given(settings, "switching") : null)
            ?? new Scalar(Nodes.Text(new Settings().Switching.Mean));
        if (parameter.Type is null)
            return [new FittedField(null, "switching", usual)];
        var type = Types.All[parameter.Type];
        bool AnyOwn(params string[] fields) =>
            type.Elements.Exists(element => fields.Any(field => StudyTypes.Given(element.Own, field) is not null));
        FittedField[] Inherited(params string[] fields) =>
            [
                .. from field in fields
                let value = Types.Inherited(type, field)
                where value is not null
                select new FittedField(type.Name, field, value),
            ];
        FittedField[] Factor(string field) =>
            [new FittedField(type.Name, field, Nodes.NodeOf(Types.OwnFactor(type, field), default))];
        return parameter.Quantity switch
        {
            Quantity.Rate when AnyOwn([.. RateFields, "time_to_failure"]) || Inherited("time_to_failure").Length > 0 =>
                Factor("rate_factor"),
            Quantity.Rate => Array.FindAll(Inherited(RateFields), field => field.Value > 0),
            Quantity.Repair => AnyOwn("repair") ? Factor("repair_factor") : Inherited("repair"),
            Quantity.Switching =>
            [
                new FittedField(type.Name, "switching", Types.Inherited(type, "switching") ?? usual),
            ],
            _ => Inherited("operating_time"),
        };
    }
}
