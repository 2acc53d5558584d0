using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// Turns what a script defined into a study, with the failure data that OpenDSS's own RelCalc would use.
/// </summary>
internal sealed class DssImporter(DssScript script, string file, Problems problems)
{
    private readonly DssCircuit _circuit = script.Circuit;
    private readonly Draft _draft = new(script.Circuit.Name ?? "", new Place(file, 0)) { Origin = "an OpenDSS script" };

    public Draft Read()
    {
        if (_circuit.Name is null)
            throw new StudyException(
                new Place(file, 1),
                "the script defines no circuit; import the master file, which has 'New Circuit'"
            );
        var topology = new DssTopology(_circuit, _draft, problems);
        foreach (var source in _circuit.Of("vsource").Where(source => source.IsEnabled))
            _draft.AddSource(source.Id, source.Place, source.Terminal(1).Bus);
        foreach (var branch in topology.Branches)
            AddBranch(branch, topology);
        foreach (var unit in _circuit.Of("load", "generator"))
        {
            var bus = unit.Terminal(1).Bus;
            if (!unit.IsEnabled || !topology.IsMetered(bus) || KwOf(unit) < 0)
                _draft.Ignore("loads and generators that are disabled, negative, or outside the meters' zones");
            else if (unit.Kind == "load")
                AddLoad(unit, bus);
            else
                AddGenerator(unit, bus);
        }

        foreach (var (bus, (x, y, place)) in _circuit.Positions)
            _draft.AddPosition(bus, place, x, y);
        Account();
        return _draft;
    }

    private static double KwOf(DssObject unit) =>
        unit.Kind == "generator"
            ? unit.Number("kw") ?? 1000
            : unit.Latest("kw", "kva", "xfkva", "kwh") switch
            {
                "kva" => unit.Number("kva")!.Value * Math.Abs(unit.Number("pf") ?? 0.88),
                "xfkva" => unit.Number("xfkva")!.Value
                    * (unit.Number("allocationfactor") ?? 0.5)
                    * Math.Abs(unit.Number("pf") ?? 0.88),
                "kwh" => unit.Number("kwh")!.Value / (Math.Max(1, unit.Number("kwhdays") ?? 30) * 24),
                _ => unit.Number("kw") ?? 10,
            };

    private void AddLoad(DssObject load, string bus)
    {
        _draft.AddAt(
            "loads",
            bus,
            load.Place,
            ("id", load.Name),
            ("node", bus),
            ("customers", load.Number("numcust") ?? 1),
            ("average_kw", KwOf(load))
        );
        _draft.Assume("a load's nominal kW is its average");
        if (load.Text("numcust") is null)
            _draft.Assume("loads with no NumCust are one customer, as in OpenDSS");
        if (load.Number("relweight") is not (null or 1))
            _draft.Ignore("RelWeight of loads");
    }

    private void AddGenerator(DssObject unit, string bus)
    {
        _draft.AddAt(
            "generators",
            bus,
            unit.Place,
            ("id", unit.Id),
            ("node", bus),
            ("capacity_kw", KwOf(unit)),
            ("start", "1h")
        );
        _draft.Assume("generators never fail, and can carry an island after 1 h");
    }

    private void AddBranch(DssBranch branch, DssTopology topology)
    {
        var first = branch.Units[0];
        var failing =
            branch.Fails && topology.IsMetered(branch)
                ? branch.Units.FindAll(unit => DssBranch.RateOf(unit) != 0 && DssBranch.RepairOf(unit) != 0)
                : [];
        if (branch.Fails && !topology.IsMetered(branch))
            _draft.Ignore("the failures of branches outside the meters' zones, as in OpenDSS");
        var rate = failing.Sum(DssBranch.RateOf);
        var repair =
            rate == 0
                ? null
                : Draft.Hours(failing.Sum(unit => DssBranch.RateOf(unit) * DssBranch.RepairOf(unit)) / rate);
        var kind = first.Kind switch
        {
            "line" => "line",
            "transformer" or "autotrans" => "transformer",
            _ => "other",
        };
        var km =
            kind == "line" ? (first.Number("length") ?? 1) * (DssBranch.UnitOf(first, _circuit) ?? 1) : (double?)null;
        Setting rateField =
            rate == 0 ? ("failure_rate", null)
            : km > 0 ? ("failure_rate_per_km", rate / km)
            : ("failure_rate", rate);
        var type = _draft.Type(
            $"{(kind == "other" ? first.Kind : kind)}{(rate == 0 ? "_never_fails" : "")}",
            first.Place,
            ("kind", kind),
            rateField,
            ("repair", repair)
        );
        var isReversed = topology.IsFedFromItsToEnd(branch);
        _draft.AddBranch(
            branch.Id,
            first.Place,
            new Branch(branch.From, branch.To, type)
            {
                Km = km,
                FromDevice = EndDevice.Both(isReversed ? null : branch.Protection, branch.FromSwitch),
                ToDevice = EndDevice.Both(isReversed ? branch.Protection : null, branch.ToSwitch),
            }
        );
        if (kind == "line" && DssBranch.UnitOf(first, _circuit) is null)
            _draft.Assume("lengths with no unit are written as km, which changes no failure rate");
        if (branch.Fails && topology.IsMetered(branch))
            AccountForDefaults(first, kind);
    }

    private void AccountForDefaults(DssObject unit, string kind)
    {
        var assumed = (kind, unit.Text("faultrate"), unit.Text("pctperm")) switch
        {
            ("line", null, null) =>
                "lines with no faultrate fail permanently 0.02 times a year for each unit of their length",
            ("line", null, _) =>
                "lines with a pctperm but no faultrate have 0.1 faults a year for each unit of their length",
            ("line", _, null) => "on lines with a faultrate but no pctperm, 20% of the faults are permanent",
            ("transformer", _, null) => "transformers with no pctperm never fail",
            ("transformer", null, _) => "transformers with no faultrate have 0.007 faults a year",
            (_, null, _) => "series reactors and capacitors with no faultrate have 0.0005 faults a year",
            _ => null,
        };
        if (assumed is not null)
            _draft.Assume($"{assumed}: OpenDSS's default");
        if (DssBranch.RateOf(unit) == 0)
            return;
        if (unit.Number("repair") is null)
            _draft.Assume(
                kind == "transformer"
                    ? "transformers with no repair time take 3 h, like lines; OpenDSS gives them none"
                    : "repairs with no time take 3 h: OpenDSS's default"
            );
        else if (unit.Number("repair") == 0)
            _draft.Ignore("the failures of branches with repair=0, which RelCalc counts in SAIFI");
    }

    private void Account()
    {
        _draft.Assume("manual switching takes 1 h, where RelCalc restores nothing by switching", 0);
        _draft.Ignore("temporary faults, reclosing settings, impedances and phases", 0);
        if (
            _circuit.Of("linecode").Count(code => code.Latest("faultrate", "pctperm", "repair") is not null)
            is > 0
                and var codes
        )
            _draft.Ignore("failure data on line codes, which OpenDSS ignores too", codes);
        if (_circuit.Of("energymeter").Count(meter => meter.Number("int_rate") > 0) is > 0 and var meters)
            _draft.Ignore("Int_Rate of meters; give the source a failure_rate for it", meters);
        var others = _circuit
            .Objects.Values.Where(each => !DssClasses.Properties.ContainsKey(each.Kind))
            .CountBy(each => each.Kind);
        foreach (
            var (what, counts) in new[]
            {
                ("objects of class", others),
                ("commands and properties", script.Skipped),
            }.Where(list => list.Item2.Any())
        )
            _draft.Ignore(
                $"{what}: {string.Join(", ", counts.Take(30).Select(entry => $"{Words.Shorten(entry.Key)} ({entry.Value:N0})"))}",
                0
            );
    }
}
