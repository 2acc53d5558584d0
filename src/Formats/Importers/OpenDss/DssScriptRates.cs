using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The failure data that OpenDSS's own RelCalc would use.</summary>
internal sealed class DssScriptRates(DssCircuit circuit, DssTopology topology, Draft draft)
{
    /// <summary>
    /// Permanent failures a year: faultrate × pctperm, and for a line times its length as written, in whatever unit.
    /// </summary>
    public static double RateOf(DssObject unit)
    {
        var (faults, percent, length) = unit switch
        {
            DssLine line => (0.1, 20.0, line.Length),
            DssTransformer => (0.007, 0, 1),
            _ => (0.0005, 100, 1),
        };
        return (unit.Number("faultrate") ?? faults) * (unit.Number("pctperm") ?? percent) / 100 * length;
    }

    /// <summary>A meter's zone ends before a branch that is open, so RelCalc does not count its failures.</summary>
    public bool Counts(DssBranch branch) => branch.Fails && !branch.IsOpen && topology.IsMetered(branch);

    public Branch Describe(DssBranch branch)
    {
        var first = branch.Units[0];
        var km = first is DssLine line ? line.Length * (line.UnitKm ?? 1) : (double?)null;
        if (first is DssLine { UnitKm: null })
            draft.Assume("lengths with no unit are written as km, which changes no failure rate");
        if (Counts(branch))
            AccountForDefaults(first);
        else if (branch.Fails)
            draft.Ignore("the failures of branches that are open or outside the meters' zones, as in OpenDSS");
        var failing = branch.Units.FindAll(unit => Counts(branch) && RateOf(unit) != 0 && RepairOf(unit) != 0);
        return new Branch(branch.From, branch.To, TypeOf(first, failing, km)) { Km = km };
    }

    /// <summary>The failures of the supply, which a meter gives as Int_Rate and Int_Duration.</summary>
    public Setting[] OfSource()
    {
        var meters = circuit.Of("energymeter").Where(meter => meter.IsEnabled).ToList();
        var failing = meters.FindAll(meter => meter.Number("int_rate") > 0);
        if (
            failing is [var only]
            && meters.Count == 1
            && topology.Sources.Count == 1
            && only.Number("int_duration") > 0
        )
            return
            [
                ("failure_rate", only.Number("int_rate")),
                ("repair", Draft.Hours(only.Number("int_duration")!.Value)),
            ];
        foreach (var meter in failing)
            circuit.Warnings.Add(
                "int_rate",
                meter,
                "has an Int_Rate, which is followed only with an Int_Duration, one meter and one source; "
                    + "give the source a failure_rate for it"
            );
        return [];
    }

    private static double RepairOf(DssObject unit) => unit.Number("repair") ?? 3;

    private string TypeOf(DssObject first, List<DssObject> failing, double? km)
    {
        var kind = first switch
        {
            DssLine => "line",
            DssTransformer => "transformer",
            _ => "other",
        };
        var name = kind == "other" ? first.Kind : kind;
        var rate = failing.Sum(RateOf);
        if (rate == 0)
            return draft.Type($"{name}_never_fails", first.Place, ("kind", kind), ("failure_rate", 0));
        var repair = Draft.Hours(failing.Sum(unit => RateOf(unit) * RepairOf(unit)) / rate);
        Setting rateField = km > 0 ? ("failure_rate_per_km", rate / km) : ("failure_rate", rate);
        return draft.Type(name, first.Place, ("kind", kind), rateField, ("repair", repair));
    }

    private void AccountForDefaults(DssObject unit)
    {
        var assumed = (unit, unit.Text("faultrate"), unit.Text("pctperm")) switch
        {
            (DssLine, null, null) =>
                "lines with no faultrate fail permanently 0.02 times a year for each unit of their length",
            (DssLine, null, _) =>
                "lines with a pctperm but no faultrate have 0.1 faults a year for each unit of their length",
            (DssLine, _, null) => "on lines with a faultrate but no pctperm, 20% of the faults are permanent",
            (DssTransformer, _, null) => "transformers with no pctperm never fail",
            (DssTransformer, null, _) => "transformers with no faultrate have 0.007 faults a year",
            (_, null, _) => "series reactors and capacitors with no faultrate have 0.0005 faults a year",
            _ => null,
        };
        if (assumed is not null)
            draft.Assume($"{assumed}: OpenDSS's default");
        if (RateOf(unit) == 0)
            return;
        if (unit.Number("repair") is null)
        {
            draft.Assume(
                unit is DssTransformer
                    ? "transformers with no repair time take 3 h, like lines; OpenDSS gives them none"
                    : "repairs with no time take 3 h: OpenDSS's default"
            );
        }
        else if (unit.Number("repair") == 0)
        {
            draft.Ignore("the failures of branches with repair=0, which RelCalc counts in SAIFI");
            circuit.Warnings.Add(
                "repair",
                unit,
                "has repair=0, so its failures are left out; RelCalc counts them in SAIFI"
            );
        }
    }
}
