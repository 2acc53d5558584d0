using DistRel.Engine;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats;

/// <summary>
/// Builds or changes a study in code. It is immutable: each method returns a new builder, so one network can be the
/// start of many. The common fields are parameters; <see cref="Set"/> reaches every other field of the study file.
/// </summary>
public sealed class StudyBuilder
{
    private static readonly Place InCode = new("study", 0);

    private readonly Mapping _document;
    private readonly IReadOnlyList<Problem> _warnings;

    // What has been done to it, oldest first: "remove" with an id, "add" with a section and an entry, or "set" with a
    // path and a value.
    private readonly (string Verb, string Target, Node Value)[] _steps;

    /// <summary>Starts an empty study with the given title.</summary>
    public StudyBuilder(string name)
        : this(Nodes.Map(InCode, ("format", Schema.Format), ("name", name)), [], []) { }

    private StudyBuilder(Mapping document, IReadOnlyList<Problem> warnings, (string, string, Node)[] steps)
    {
        _document = document;
        _warnings = warnings;
        _steps = steps;
    }

    /// <summary>Starts from a study in any of its forms, with its sweep.</summary>
    /// <exception cref="StudyException">The study cannot be read.</exception>
    public static StudyBuilder Open(string path)
    {
        var problems = new Problems();
        var document = StudyDocument.Load(path, new TextFiles(problems), []);
        problems.ThrowIfAny();
        return new StudyBuilder(document, problems.Warnings, []);
    }

    /// <summary>Adds a source that never fails.</summary>
    public StudyBuilder AddSource(string id, string node) => AddEntry("sources", ("id", id), ("node", node));

    /// <summary>Adds a line between two nodes. Nodes exist by being named.</summary>
    /// <param name="failureRate">Short circuits a year, on the whole line.</param>
    /// <param name="repairHours">The mean of an exponential time.</param>
    /// <param name="fromDevice">"breaker", "recloser", "fuse" or "switch", as is <paramref name="toDevice"/>.</param>
    public StudyBuilder AddLine(
        string id,
        string from,
        string to,
        double failureRate,
        double repairHours,
        string? fromDevice = null,
        string? toDevice = null
    ) =>
        AddEntry(
            "components",
            ("id", id),
            ("from", from),
            ("to", to),
            ("failure_rate", failureRate),
            ("repair", repairHours),
            ("from_device", fromDevice),
            ("to_device", toDevice)
        );

    /// <summary>Adds a normally open switch.</summary>
    public StudyBuilder AddTie(string id, string from, string to) =>
        AddEntry("components", ("id", id), ("kind", "switch"), ("from", from), ("to", to), ("normally_open", true));

    /// <summary>Adds a load.</summary>
    /// <param name="sector">
    /// For its costs: one of the study's sectors, or a built-in table such as "yun_residential".
    /// </param>
    public StudyBuilder AddLoad(string id, string node, double customers, double averageKw, string? sector = null) =>
        AddEntry(
            "loads",
            ("id", id),
            ("node", node),
            ("customers", customers),
            ("average_kw", averageKw),
            ("sector", sector)
        );

    /// <summary>Adds a generator that never fails, and starts at once.</summary>
    public StudyBuilder AddGenerator(string id, string node, double capacityKw) =>
        AddEntry("generators", ("id", id), ("node", node), ("capacity_kw", capacityKw));

    /// <summary>Changes any value, as <c>--set</c> does.</summary>
    /// <param name="path">Such as "components.L1.switching" or "weather".</param>
    /// <param name="value">
    /// A number, a flag, or text as in a study file, such as "30min". Null removes what is there.
    /// </param>
    /// <exception cref="StudyException">The path names nothing.</exception>
    public StudyBuilder Set(string path, object? value)
    {
        var node = NodeOf(value, path);
        return After(Overrides.Set(_document, path, node, node.Place), ("set", path, node));
    }

    /// <summary>Removes a source, a component, a load or a generator.</summary>
    /// <exception cref="StudyException">Nothing has the id.</exception>
    public StudyBuilder Remove(string id)
    {
        var node = new Scalar(id, InCode);
        return After(SweepReader.Remove(_document, node), ("remove", id, node));
    }

    /// <summary>Sweeps a value over a list. Several such lists make a grid.</summary>
    /// <param name="path">As for <see cref="Set"/>, and so are the values.</param>
    public StudyBuilder Vary(string path, params object?[] values)
    {
        var list = new Sequence(Array.ConvertAll(values, value => NodeOf(value, path)), InCode);
        return After(SweepReader.Vary(_document, path, list), ("set", "sweep", list));
    }

    /// <summary>Adds a scenario to the sweep, to be compared with the base case as that finally stands.</summary>
    /// <param name="change">
    /// Makes the scenario from this builder. Its removals apply first, then its additions, then its values.
    /// </param>
    /// <param name="annualCost">What it costs each year beyond the base case.</param>
    public StudyBuilder AddScenario(string name, Func<StudyBuilder, StudyBuilder> change, double? annualCost = null)
    {
        var steps = change(new StudyBuilder(_document, _warnings, []))._steps.ToLookup(step => step.Verb);
        var additions = steps["add"].GroupBy(step => step.Target, step => step.Value);
        var values = steps["set"]
            .Aggregate(new Mapping([], InCode), (all, step) =>
                all.With(step.Target, null).With(step.Target, step.Value)
            );
        var scenario = Nodes.Map(
            InCode,
            ("name", name),
            ("annual_cost", annualCost),
            ("remove", ListOf(steps["remove"].Select(step => step.Value))),
            ("add", new Mapping([.. additions.Select(section => new Entry(section.Key, ListOf(section)))], InCode)),
            ("set", values)
        );
        var sweep = SweepReader.Add(
            _document["sweep"] as Mapping ?? new Mapping([], InCode),
            "scenarios",
            [scenario],
            InCode
        );
        return After(_document.WithField("sweep", sweep), ("set", "sweep", sweep));
    }

    /// <summary>
    /// Lets <see cref="ReliabilityStudy.Optimize"/> put a device on the supply end of any line. <see cref="Set"/> gives
    /// the goal, such as "optimize.budget" and "optimize.minimize", and options of any other kind.
    /// </summary>
    /// <param name="device">"breaker", "recloser", "fuse", "switch", or one of the study's types.</param>
    /// <param name="annualCost">Of each one.</param>
    /// <param name="maxCount">The most in a plan.</param>
    public StudyBuilder AddDeviceOption(string device, double annualCost, int? maxCount = null)
    {
        var option = DeviceOptions.OnEveryLine(device, annualCost, maxCount, InCode);
        var section = SweepReader.Add(
            _document["optimize"] as Mapping ?? new Mapping([], InCode),
            "options",
            [option],
            InCode
        );
        return After(_document.WithField("optimize", section), ("set", "optimize", section));
    }

    /// <summary>Checks the study and all its scenarios.</summary>
    /// <exception cref="StudyException">With every error.</exception>
    public ReliabilityStudy Build()
    {
        var problems = new Problems();
        var sweep = SweepReader.Read(_document, problems);
        return new ReliabilityStudy(
            sweep,
            [.. _warnings, .. problems.Warnings],
            OptionReader.Later(_document, sweep.Base)
        );
    }

    private static Sequence ListOf(IEnumerable<Node> items) => new([.. items], InCode);

    private static Node NodeOf(object? value, string path) =>
        value is string text
            ? YamlReader.Read(text, path, hasLines: false)
            : Nodes.NodeOf(value ?? "", new Place(path, 0));

    private StudyBuilder AddEntry(string section, params Setting[] fields)
    {
        var entry = Nodes.Map(InCode, fields);
        return After(SweepReader.Add(_document, section, [entry], InCode), ("add", section, entry));
    }

    private StudyBuilder After(Mapping document, (string, string, Node) step) =>
        new(document, _warnings, [.. _steps, step]);
}
