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
        var start = document.Place with { Line = Math.Max(1, document.Place.Line) };
        if (document is not Mapping root)
        {
            throw new StudyException(
                start,
                document is Scalar { Text: "" }
                    ? "the file is empty; a study starts with 'format: 1' and has 'sources', 'components' and 'loads'"
                    : "this is not a study, which starts with 'format: 1' and has 'sources', 'components' and 'loads'"
            );
        }

        if (root["format"] is Scalar format && Quantities.Whole(format.Text) > Schema.Format)
            throw new StudyException(
                format.Place,
                $"the study is in format {format.Text}, and this version of DistRel reads format {Schema.Format}: upgrade it"
            );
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
        var isWhole = true;
        List<T> All<T>(string section, Func<Node, T?> read, bool isNeeded = false)
        {
            var items = root.Items(section);
            if (isNeeded && root[section] is null or Sequence { Items.Count: 0 })
                problems.Error(
                    root[section]?.Place ?? root.Place,
                    $"a study needs at least one entry under '{section}'"
                );
            List<T> all = [.. items.Select(read).OfType<T>()];
            isWhole &= all.Count == items.Count && (all.Count > 0 || !isNeeded) && root[section] is null or Sequence;
            return all;
        }

        var name = root.Text("name") ?? Path.GetFileNameWithoutExtension(root.Place.File) ?? "study";
        var study = new Study
        {
            Name = name,
            Input = new StudyInput(EngineVersion.Full, () =>
                StudyWriter.ToJson(document.WithField("name", new Scalar(name, document.Place)))
            ),
            Thresholds = SettingsReader.RiskThresholds(root),
            Place = root.Place,
            Settings = SettingsReader.Settings(root, times),
            Simulation = SettingsReader.Simulation(root),
            Weather = weather,
            LoadLevels = SettingsReader.LoadLevels(root),
            Sources = All("sources", elements.Source, isNeeded: true),
            Components = All("components", elements.Component),
            Generators = All("generators", elements.Generator),
            Loads = All("loads", node => Load(new Fields(node, Schema.Load, problems)), isNeeded: true),
            Positions = [.. root.Items("nodes").Select(node => Position(new Fields(node, Schema.Position, problems)))],
            Sectors = [.. root.Named("sectors").Select(entry => SectorReader.Read(entry, problems))],
            Profiles = [.. root.Named("profiles").Select(entry => SettingsReader.Profile(entry, problems))],
        };
        var builtIn = study
            .Loads.Select(load => load.Sector)
            .OfType<string>()
            .Except(study.Sectors.Select(sector => sector.Name));
        study = study with { Sectors = [.. study.Sectors, .. builtIn.Select(CostTables.Named).OfType<Sector>()] };

        // With a component missing, every load beyond it would be reported as well.
        foreach (var problem in StudyChecks.Of(study).Concat(isWhole ? NetworkChecks.Of(study) : []))
            problems.Add(problem);
        problems.ThrowIfAny();
        return study;
    }

    private static Position Position(Fields fields)
    {
        double Coordinate(string field) =>
            (fields.Require(field) ? fields.Read(field, Quantities.Number, "a number") : null) ?? 0;
        return new Position((fields.Require("id") ? fields.Text("id") : null) ?? "", Coordinate("x"), Coordinate("y"));
    }

    private static Load? Load(Fields fields)
    {
        var hasId = fields.Require("id");
        var hasNode = fields.Require("node");
        var load = new Load
        {
            Id = fields.Text("id") ?? "",
            Node = fields.Text("node") ?? "",
            Place = fields.Place,
            Customers = fields.Number("customers") ?? 1,
            AverageKw = fields.Number("average_kw") ?? 0,
            ConnectedKva = fields.Number("connected_kva"),
            Sector = fields.Text("sector"),
            Feeder = fields.Text("feeder"),
            Profile = fields.Text("profile"),
            Priority = (int?)fields.Whole("priority", 0, 1_000_000) ?? int.MaxValue,
        };
        if (!fields.Has("average_kw"))
            fields.Problems.Warn(
                fields.Place with
                {
                    Line = 0,
                },
                "some loads have no 'average_kw', so they add nothing to energy and cost"
            );
        return hasId && hasNode && load is { Id.Length: > 0, Node.Length: > 0 } ? load : null;
    }
}
