using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Records;

/// <summary>A source, a component, a device at its end or a generator, as it is written.</summary>
/// <param name="End">For a device, the field of the component that holds it.</param>
/// <param name="Own">Its own fields.</param>
internal sealed record WrittenElement(Element Element, string Section, int Index, string? End, Mapping Own)
{
    public string? Type => (Own["type"] as Scalar)?.Text is { Length: > 0 } name ? name : null;
}

/// <summary>The elements that are fitted together.</summary>
/// <param name="Name">The type into which their values are written.</param>
/// <param name="Parent">For a type that has to be added, the one that it inherits from, if any.</param>
internal sealed record FittedType(string Name, bool IsNew, string? Parent, List<WrittenElement> Elements);

/// <summary>Sorts a checked study's elements by the types that a fit can give values to.</summary>
internal sealed class StudyTypes
{
    private static readonly string[] FieldsOfAnAdjustment =
    [
        "type",
        "kind",
        "notes",
        .. RecordSchema.Factors.Select(field => field.Name),
    ];

    private readonly Dictionary<string, Mapping> _written;

    public StudyTypes(Mapping document, Study study)
    {
        var types = (document["types"] as Mapping)?.Entries ?? [];
        _written = types.ToDictionary(type => type.Key, type => type.Value as Mapping ?? new Mapping([]));
        var elements = Elements(document, study).ToList();
        // A value in a type that others inherit from would change those too, so its own elements get a new one.
        var bases = elements.Select(element => BaseOf(element.Type)).Distinct().ToList();
        var inherited = bases.SelectMany(type => Lineage(type).Skip(1)).ToHashSet();
        (string Name, bool IsNew) Target(WrittenElement element) =>
            BaseOf(element.Type) is { } type && !inherited.Contains(type)
                ? (type, false)
                : (FreeName($"fitted {element.Type ?? element.Element.Cause}"), true);
        foreach (var same in elements.GroupBy(Target))
            All[same.Key.Name] = new FittedType(
                same.Key.Name,
                same.Key.IsNew,
                same.Key.IsNew ? same.First().Type : null,
                [.. same]
            );
    }

    public OrderedDictionary<string, FittedType> All { get; } = [];

    public static Node? Given(Mapping fields, string field) =>
        fields[field] is not Scalar { Text: "" } and var value ? value : null;

    public string FreeName(string name) => _written.ContainsKey(name) ? FreeName($"{name}+") : name;

    /// <summary>What the elements of a type inherit for a field.</summary>
    public Node? Inherited(FittedType type, string field) => Inherited(type.IsNew ? type.Parent : type.Name, field);

    /// <summary>The fields of a new type that changes nothing.</summary>
    /// <param name="parent">A type that is written in the study, or another.</param>
    public Mapping HeirOf(string? parent)
    {
        // A type that is named after a kind has that kind, but does not hand it down.
        var isKind =
            parent is not null && Schema.Kinds.Contains(Words.Keyword(parent)) && Inherited(parent, "kind") is null;
        return Nodes.Map(default, ("type", parent), ("kind", isKind ? Words.Keyword(parent!) : null));
    }

    /// <summary>The factor that the type has itself, without those that it inherits.</summary>
    public double OwnFactor(FittedType type, string field) =>
        Quantities.Number((_written.GetValueOrDefault(type.Name)?[field] as Scalar)?.Text ?? "") ?? 1;

    private Node? Inherited(string? type, string field) =>
        Lineage(type).Select(name => Given(_written[name], field)).FirstOrDefault(value => value is not null);

    private IEnumerable<string> Lineage(string? type)
    {
        for (
            ;
            type is not null && _written.TryGetValue(type, out var fields);
            type = (Given(fields, "type") as Scalar)?.Text
        )
            yield return type;
    }

    // A type that only puts factors on another, as an earlier fit's feeders do, is fitted with that one.
    private string? BaseOf(string? type) =>
        Lineage(type)
            .FirstOrDefault(name =>
                Given(_written[name], "type") is null
                || !_written[name].Entries.All(entry => FieldsOfAnAdjustment.Contains(Words.Keyword(entry.Key)))
            );

    private IEnumerable<WrittenElement> Elements(Mapping document, Study study)
    {
        IEnumerable<WrittenElement> Of(string section, IEnumerable<Element> elements) =>
            elements.Select(
                (element, index) =>
                    new WrittenElement(
                        element,
                        section,
                        index,
                        null,
                        (Mapping)((Sequence)document[section]!).Items[index]
                    )
            );
        return Of("components", study.Components)
            .SelectMany(WithDevices)
            .Concat(Of("sources", study.Sources))
            .Concat(Of("generators", study.Generators));
    }

    private IEnumerable<WrittenElement> WithDevices(WrittenElement owner)
    {
        yield return owner;
        var component = (Component)owner.Element;
        foreach (
            var (end, device) in new[] { ("from_device", component.FromDevice), ("to_device", component.ToDevice) }
        )
        {
            if (device is null)
                continue;
            var own = (Given(owner.Own, end) ?? Inherited(owner.Type, end)) switch
            {
                Mapping fields => fields,
                Scalar name when _written.ContainsKey(name.Text) => Nodes.Map(name.Place, ("type", name)),
                _ => Nodes.Map(owner.Own.Place, ("kind", device.Cause)),
            };
            yield return new WrittenElement(device, owner.Section, owner.Index, end, own);
        }
    }
}
