using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>
/// Turns a document into a checked study. It opens no file: whatever the document names must be in it already.
/// </summary>
internal static class StudyReader
{
    /// <summary>The document's top level, if it is that of a study in a format that this version reads.</summary>
    public static Mapping Root(Node document)
    {
        const string Needs = "starts with 'format: 1' and has 'sources', 'components' and 'loads'";
        if (document is not Mapping root)
        {
            var start = document.Place with { Line = Math.Max(1, document.Place.Line) };
            var isEmpty = document is Scalar { Text: "" };
            throw new StudyException(
                start,
                isEmpty ? $"the file is empty; a study {Needs}" : $"this is not a study, which {Needs}"
            );
        }

        if (root["format"] is Scalar format && Quantities.Whole(format.Text) > Schema.Format)
        {
            var message =
                $"the study is in format {format.Text}, "
                + $"and this version of DistRel reads format {Schema.Format}: upgrade it";
            throw new StudyException(format.Place, message);
        }

        return root;
    }

    /// <exception cref="StudyException">With every error, those already in <paramref name="problems"/> too.</exception>
    public static Study Read(Mapping document, Problems problems)
    {
        var root = new Fields(document, Schema.Study, problems);
        if (!root.Has("format"))
            problems.Error(root.Place, $"a study needs the line 'format: {Schema.Format}'");
        root.Whole("format", Schema.Format, Schema.Format);
        var times = new TimeReader();
        var weather = SettingsReader.Weather(root);
        var elements = new ElementReader(root, times, weather is not null);
        List<T> All<T>(string section, Func<Node, T?> read) => [.. ItemsOf(root, section).Select(read).OfType<T>()];

        var name = root.Text("name") ?? Path.GetFileNameWithoutExtension(root.Place.File) ?? "study";
        var study = new Study
        {
            Name = name,
            Input = new StudyInput(EngineVersion.Full, () => StudyWriter.ToJson(Named(document, name))),
            Thresholds = SettingsReader.RiskThresholds(root),
            Place = root.Place,
            Settings = SettingsReader.Settings(root, times),
            Simulation = SettingsReader.Simulation(root),
            Weather = weather,
            LoadLevels = SettingsReader.LoadLevels(root),
            Sources = All("sources", elements.Source),
            Components = All("components", elements.Component),
            Generators = All("generators", elements.Generator),
            Capacitors = All("capacitors", node => ElectricalReader.Capacitor(node, problems)),
            Loads = All("loads", node => LoadReader.Read(node, problems)),
            Positions = Positions(root),
            Sectors = OwnSectors(root),
            Profiles = Profiles(root),
            Uncertainty = UncertaintyReader.Inputs(root),
            Measured = UncertaintyReader.Measured(root),
        };
        study = study with { Sectors = WithBuiltInSectors(study.Sectors, study.Loads) };
        Check(study, root);
        return study;
    }

    /// <summary>The document with the study's name in it, so that it stands alone.</summary>
    public static Mapping Named(Mapping document, string name) =>
        document.WithField("name", new Scalar(name, document.Place));

    /// <summary>The entries of one of the study's lists. Sources and loads must have some.</summary>
    public static IReadOnlyList<Node> ItemsOf(Fields root, string section)
    {
        var items = root.Items(section);
        if (section is "sources" or "loads" && root[section] is null or Sequence { Items.Count: 0 })
            root.Problems.Error(
                root[section]?.Place ?? root.Place,
                $"a study needs at least one entry under '{section}'"
            );
        return items;
    }

    public static Sector[] OwnSectors(Fields root) =>
        [.. root.Named("sectors").Select(entry => SectorReader.Read(entry, root.Problems))];

    /// <summary>A load may name one of the built-in cost tables as its sector.</summary>
    public static Sector[] WithBuiltInSectors(IReadOnlyList<Sector> own, IEnumerable<Load> loads)
    {
        var others = loads.Select(load => load.Sector).OfType<string>().Except(own.Select(sector => sector.Name));
        return [.. own, .. others.Select(CostTables.Named).OfType<Sector>()];
    }

    public static Profile[] Profiles(Fields root) =>
        [.. root.Named("profiles").Select(entry => SettingsReader.Profile(entry, root.Problems))];

    public static Position[] Positions(Fields root) =>
        [.. root.Items("nodes").Select(node => Position(new Fields(node, Schema.Position, root.Problems)))];

    /// <summary>Checks what holds between the entries.</summary>
    /// <param name="hasCheckedWiring">Its ids and connections are those of a study that has passed.</param>
    /// <exception cref="StudyException">With every error, those met in reading too.</exception>
    public static void Check(Study study, Fields root, bool hasCheckedWiring = false)
    {
        bool IsWhole(string section, int read) =>
            root[section] is null or Sequence && root.Items(section).Count == read;
        foreach (var problem in StudyChecks.Of(study, hasCheckedWiring))
            root.Problems.Add(problem);
        // With a component missing, every load beyond it would be reported as well.
        var isWhole =
            study is { Sources.Count: > 0, Loads.Count: > 0 }
            && IsWhole("sources", study.Sources.Count)
            && IsWhole("components", study.Components.Count)
            && IsWhole("generators", study.Generators.Count)
            && IsWhole("loads", study.Loads.Count);
        foreach (var problem in isWhole && !hasCheckedWiring ? NetworkChecks.Of(study) : [])
            root.Problems.Add(problem);
        root.Problems.ThrowIfAny();
    }

    private static Position Position(Fields fields)
    {
        double Coordinate(string field) =>
            fields.Require(field) ? fields.Read(field, Quantities.Number, "a number") ?? 0 : 0;
        var id = fields.Require("id") ? fields.Text("id") : null;
        return new Position(id ?? "", Coordinate("x"), Coordinate("y"));
    }
}
