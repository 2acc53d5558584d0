using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.Drafts;

/// <param name="Type">A type to name in place of the kind.</param>
internal sealed record EndDevice(string Kind, bool IsOpen = false, string? Type = null)
{
    public bool Protects => Kind != "switch";

    /// <summary>Two devices at one end as one: the one that protects, and open if either is.</summary>
    public static EndDevice? Both(EndDevice? a, EndDevice? b)
    {
        if (a is null || b is null)
            return a ?? b;
        var protecting = a.Protects ? a : b;
        return protecting with { IsOpen = a.IsOpen || b.IsOpen };
    }
}

internal sealed record Branch(string From, string To, string? Type)
{
    public double? Km { get; init; }
    public EndDevice? FromDevice { get; init; }
    public EndDevice? ToDevice { get; init; }

    public Conductors? Conductors { get; init; }
    public Windings? Windings { get; init; }

    /// <summary>Null for all three.</summary>
    public string? Phases { get; init; }

    /// <summary>For a branch that is itself a device.</summary>
    public bool IsOpenItself { get; init; }

    /// <summary>For a line on the way to the feeders, which is not the head of one.</summary>
    public bool IsAboveFeeders { get; init; }

    public bool IsOpen => IsOpenItself || FromDevice?.IsOpen == true || ToDevice?.IsOpen == true;
}

/// <summary>
/// A study that an importer is putting together, with the account of what it read, ignored and assumed.
/// </summary>
internal sealed class Draft(string name, Place source)
{
    private readonly List<(string Node, Mapping Fields)> _sources = [];
    private readonly List<(Branch Branch, Mapping Fields)> _branches = [];
    private readonly List<(string Section, string Node, Mapping Fields)> _attached = [];
    private readonly OrderedDictionary<string, OrderedDictionary<string, Node>> _maps = [];
    private readonly Dictionary<string, string> _typeNames = [];
    private readonly Dictionary<string, int> _typeCounts = [];
    private readonly OrderedDictionary<string, int> _ignored = [];
    private readonly OrderedDictionary<string, int> _assumed = [];

    public string Name { get; set; } = name;

    /// <summary>What kind of file was read.</summary>
    public string Origin { get; set; } = "";

    public FlowData Flow { get; } = new();

    public IEnumerable<string> Ignored => _ignored.Select(Counted);
    public IEnumerable<string> Assumed => _assumed.Select(Counted);

    /// <summary>Enough digits for any data, and too few for the noise of a unit's conversion.</summary>
    public static string Hours(double hours) => $"{Nodes.Text(hours)}h";

    public void AddSource(string id, Place place, string node, params IEnumerable<Setting> more) =>
        _sources.Add((node, Nodes.Map(place, [("id", id), ("node", node), .. more])));

    public void AddBranch(string id, Place place, Branch branch, params IEnumerable<Setting> more)
    {
        Setting[] settings =
        [
            ("id", id),
            ("type", branch.Type),
            ("from", branch.From),
            ("to", branch.To),
            ("length_km", branch.Km),
            ("from_device", NameOf(branch.FromDevice, place)),
            ("to_device", NameOf(branch.ToDevice, place)),
            .. more,
            ("normally_open", branch.IsOpenItself ? true : null),
        ];
        _branches.Add((branch, Nodes.Map(place, settings)));
    }

    /// <summary>
    /// Something that stands on one node: an entry of loads, generators, capacitors or nodes, or a bus.
    /// </summary>
    public void AddAt(string section, string node, Place place, params IEnumerable<Setting> settings) =>
        _attached.Add((section, node, Nodes.Map(place, settings)));

    public void AddPosition(string node, Place place, double x, double y) =>
        AddAt("nodes", node, place, ("id", node), ("x", x), ("y", y));

    /// <summary>
    /// A source that takes over after switching. It gets a tie of its own unless an open point already keeps its node
    /// apart.
    /// </summary>
    public void AddReserve(string name)
    {
        var place = new Place($"--reserve {Words.Shorten(name)}", 0);
        var nodes = _branches.SelectMany(branch => new[] { branch.Branch.From, branch.Branch.To }).Distinct().ToList();
        var node = nodes.Find(other => other == name)
            ?? nodes.Find(other => other.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new StudyException(place, $"there is no such bus{Words.Suggest(name, nodes)}");
        var voltage = Flow.OfSource($"reserve_{node}", place, node, pu: 1);
        if (Reached(throughOpen: false).ContainsKey(node))
        {
            AddBranch(
                $"reserve_{node}_tie",
                place,
                new Branch($"reserve_{node}", node, null) { IsOpenItself = true },
                ("kind", "switch")
            );
            AddSource($"reserve_{node}", place, $"reserve_{node}", voltage);
        }
        else
        {
            AddSource($"reserve_{node}", place, node, voltage);
        }
    }

    /// <summary>Gives a breaker to the first line on each way from a source that has passed no protection.</summary>
    public void AddHeadBreakers()
    {
        var at = Enumerable
            .Range(0, _branches.Count)
            .Where(i => !_branches[i].Branch.IsOpen)
            .SelectMany(i => new[] { _branches[i].Branch.From, _branches[i].Branch.To }, (i, node) => (i, node))
            .ToLookup(end => end.node, end => end.i);
        var unprotected = _sources.Select(entry => entry.Node).ToHashSet();
        var pending = new Queue<string>(unprotected);
        while (pending.TryDequeue(out var node))
        {
            foreach (var i in at[node])
            {
                var (branch, fields) = _branches[i];
                var isForward = branch.From == node;
                var (near, far) = isForward
                    ? (branch.FromDevice, branch.ToDevice)
                    : (branch.ToDevice, branch.FromDevice);
                var next = isForward ? branch.To : branch.From;
                if (near?.Protects == true || fields["kind"] is Scalar { Text: "breaker" or "recloser" or "fuse" })
                    continue;
                if (branch is { Km: not null, IsAboveFeeders: false })
                {
                    _branches[i] = (
                        branch,
                        fields.With(isForward ? "from_device" : "to_device", new Scalar("breaker", fields.Place))
                    );
                    Assume("feeders with no protection have a breaker at the head of their first line");
                }
                else if (far?.Protects != true && unprotected.Add(next))
                {
                    pending.Enqueue(next);
                }
            }
        }
    }

    public void Set(string section, string key, object value)
    {
        _maps.TryAdd(section, []);
        _maps[section][key] = Nodes.NodeOf(value, source);
    }

    /// <summary>
    /// The name of a type with these fields: the given one for the first such, and numbered for those that differ.
    /// </summary>
    public string Type(string name, Place place, params IEnumerable<Setting> settings)
    {
        var fields = Nodes.Map(place, settings);
        var key = $"{name} {System.Text.Encoding.UTF8.GetString(StudyWriter.ToJson(fields))}";
        if (_typeNames.TryGetValue(key, out var known))
            return known;
        var unique = name;
        while (_maps.GetValueOrDefault("types")?.ContainsKey(unique) == true)
        {
            _typeCounts[name] = _typeCounts.GetValueOrDefault(name, 1) + 1;
            unique = $"{name}_{_typeCounts[name]}";
        }

        Set("types", unique, fields);
        _typeNames[key] = unique;
        return unique;
    }

    /// <param name="count">How many things it concerns; 0 where that makes no sense.</param>
    public void Ignore(string what, int count = 1) => _ignored[what] = _ignored.GetValueOrDefault(what) + count;

    public void Assume(string what, int count = 1) => _assumed[what] = _assumed.GetValueOrDefault(what) + count;

    /// <summary>Leaves out, and accounts for, what no source can reach. Call it once.</summary>
    public Mapping ToDocument()
    {
        var supplied = Reached(throughOpen: false);
        var connected = Reached(throughOpen: true);
        var lists = new OrderedDictionary<string, List<Node>>();
        void Take(string section, Mapping fields, bool isReached)
        {
            if (isReached)
            {
                lists.TryAdd(section, []);
                lists[section].Add(fields);
            }
            else if (section != "nodes")
            {
                Ignore($"{section} that no source reaches");
            }
        }

        foreach (var (_, fields) in _sources)
            Take("sources", fields, isReached: true);
        foreach (var (branch, fields) in _branches)
        {
            var isFedAtItsToEnd = ReferenceEquals(connected.GetValueOrDefault(branch.From), branch);
            Take("components", Flow.Completed(fields, branch, isFedAtItsToEnd), connected.ContainsKey(branch.From));
        }

        foreach (var (section, node, fields) in _attached)
            Take(section, fields, (section == "loads" ? supplied : connected).ContainsKey(node));

        var sections = new List<Entry>();
        foreach (var (section, map) in _maps)
        {
            var entries = map.Select(entry => new Entry(entry.Key, entry.Value));
            sections.Add(new Entry(section, new Mapping([.. entries], source)));
        }

        sections.AddRange(lists.Select(list => new Entry(list.Key, new Sequence(list.Value, source))));
        var heading = Nodes.Map(source, ("format", Schema.Format), ("name", Name));
        var inOrder = sections.OrderBy(section => Schema.Study.Fields.IndexOf(section.Key));
        return new Mapping([.. heading.Entries, .. inOrder], source);
    }

    private string? NameOf(EndDevice? device, Place place) =>
        device is { IsOpen: true }
            ? Type($"open_{device.Kind}", place, ("kind", device.Kind), ("normally_open", true))
            : device?.Type ?? device?.Kind;

    // Each node that the sources reach, with the branch that feeds it. Closed branches are followed before open ones.
    private Dictionary<string, Branch?> Reached(bool throughOpen)
    {
        var at = _branches
            .Select(entry => entry.Branch)
            .Where(branch => throughOpen || !branch.IsOpen)
            .SelectMany(branch => new[] { branch.From, branch.To }, (branch, node) => (node, branch))
            .ToLookup(end => end.node, end => end.branch);
        var reached = throughOpen
            ? Reached(throughOpen: false)
            : _sources.Select(entry => entry.Node).Distinct().ToDictionary(node => node, Branch? (_) => null);
        var pending = new Queue<string>(reached.Keys);
        while (pending.TryDequeue(out var node))
        {
            foreach (var branch in at[node])
            {
                var next = branch.From == node ? branch.To : branch.From;
                if (reached.TryAdd(next, branch))
                    pending.Enqueue(next);
            }
        }

        return reached;
    }

    private static string Counted(KeyValuePair<string, int> note) =>
        note.Value > 0 ? $"{note.Key} ({note.Value:N0})" : note.Key;
}
