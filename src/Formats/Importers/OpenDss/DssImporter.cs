using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Turns what a script defined into a study.</summary>
internal sealed class DssImporter
{
    // Failures a year for each km, and in all, beyond which a script's lines are taken to have no real failure data.
    private const double MostPerKm = 5;
    private const double LeastToMatter = 0.05;

    private readonly DssCircuit _circuit;
    private readonly Draft _draft;
    private readonly DssTopology _topology;
    private readonly DssScriptRates _scriptRates;
    private readonly DssCatalogueRates _catalogueRates;
    private readonly DssFlowData _flow;
    private readonly bool _usesCatalogue;

    private DssImporter(DssCircuit circuit, Draft draft, ImportOptions options)
    {
        _circuit = circuit;
        _draft = draft;
        _topology = new DssTopology(circuit, draft);
        _scriptRates = new DssScriptRates(circuit, _topology, draft);
        _catalogueRates = new DssCatalogueRates(circuit, draft, options.LengthUnit);
        _flow = new DssFlowData(circuit, _topology, draft);
        _usesCatalogue = options.UsesCatalogue;
    }

    public static Draft Read(string path, string text, TextFiles files, ImportOptions options)
    {
        var script = DssScript.Run(path, text, files);
        var name = script.Circuit.Name
            ?? throw new StudyException(
                new Place(path, 1),
                "the script defines no circuit; import the master file, which has 'New Circuit'"
            );
        var draft = new Draft(name, new Place(path, 0)) { Origin = "an OpenDSS script" };
        var importer = new DssImporter(script.Circuit, draft, options);
        importer.AddAll();
        importer.Account(script);
        return draft;
    }

    private void AddAll()
    {
        var failures = _usesCatalogue ? [] : _scriptRates.OfSource();
        foreach (var source in _topology.Sources)
        {
            _draft.AddSource(source.Id, source.Place, source.Bus(1), [.. _flow.OfSource(source), .. failures]);
            if (source.Values.ContainsKey("bus2") && source.Bus(2) != source.Bus(1))
                _circuit.Warnings.Add(
                    "bus2",
                    source,
                    "stands between two buses, but is taken to supply the first alone"
                );
        }

        _topology.Branches.ForEach(AddBranch);
        new DssLoads(_circuit, _topology, _flow, _draft).AddAll();
        _flow.AddShunts();
        foreach (var (bus, (x, y, place)) in _circuit.Positions)
            _draft.AddPosition(bus, place, x, y);
    }

    private void AddBranch(DssBranch branch)
    {
        var isMetered = _topology.IsMetered(branch);
        var described = _usesCatalogue ? _catalogueRates.Describe(branch, isMetered) : _scriptRates.Describe(branch);
        var isReversed = _topology.IsFedFromItsToEnd(branch);
        var withDevices = described with
        {
            FromDevice = EndDevice.Both(isReversed ? null : branch.Protection, branch.FromSwitch),
            ToDevice = EndDevice.Both(isReversed ? branch.Protection : null, branch.ToSwitch),
            IsAboveFeeders = !isMetered,
        };
        // A bank of regulators may begin with the jumper of its common phase, and then has a line's type.
        var kind = branch.Units[0] is not DssTransformer && branch.Transformers.Any() ? "transformer" : null;
        _draft.AddBranch(branch.Id, branch.Units[0].Place, _flow.WithImpedance(withDevices, branch), ("kind", kind));
    }

    private void Account(DssScript script)
    {
        _draft.Assume("manual switching takes 1 h, where RelCalc restores nothing by switching", 0);
        _draft.Ignore("temporary faults and reclosing settings", 0);
        _draft.Assume("the phases of a branch share its load evenly, and loads draw constant power", 0);
        if (_usesCatalogue)
            _catalogueRates.Account();
        else
            WarnOfImplausibleRates();
        var codes = _circuit
            .Of("linecode")
            .Count(code => code.Values.Keys.Any(key => key is "faultrate" or "pctperm" or "repair"));
        if (codes > 0)
            _draft.Ignore("failure data on line codes, which OpenDSS ignores too", codes);
        var idleSources = _circuit.Of("vsource").Count - _topology.Sources.Count;
        if (idleSources > 0)
            _draft.Ignore("sources that are disabled or open; --reserve makes one a reserve", idleSources);
        var unread = _circuit.Objects.Values.Where(each => !DssClasses.Properties.ContainsKey(each.Kind));
        IgnoreAll("objects of class", [.. unread.CountBy(each => each.Kind)]);
        IgnoreAll("commands", [.. script.Skipped]);
    }

    private void IgnoreAll(string what, List<KeyValuePair<string, int>> counts)
    {
        var listed = counts.Take(30).Select(entry => $"{Words.Shorten(entry.Key)} ({entry.Value:N0})");
        if (counts.Count > 0)
            _draft.Ignore($"{what}: {string.Join(", ", listed)}", 0);
    }

    private void WarnOfImplausibleRates()
    {
        bool IsImplausible(DssLine line)
        {
            var isStatedWithoutUnit = line.Values.ContainsKey("faultrate") && line.UnitKm is null;
            var km = isStatedWithoutUnit ? line.Length : _catalogueRates.KmOf(line);
            return DssScriptRates.RateOf(line) > MostPerKm * km;
        }

        var lines = _topology
            .Branches.Where(_scriptRates.Counts)
            .SelectMany(branch => branch.Units)
            .OfType<DssLine>()
            .Where(IsImplausible)
            .ToList();
        var rate = lines.Sum(DssScriptRates.RateOf);
        if (rate < LeastToMatter)
            return;
        _circuit.Warnings.Add(
            "rates",
            lines.MaxBy(DssScriptRates.RateOf)!,
            $"is the worst of {lines.Count:N0} lines that fail {rate:#,0.##} times a year in all, since OpenDSS counts "
                + "faultrate for each unit of length as written. For typical rates on true lengths, "
                + "import with --failure-data catalogue"
        );
    }
}
