using DistRel.Engine.Model;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>Turns a case's per-unit values into volts, ohms and kvar.</summary>
internal sealed class MatpowerFlowData
{
    // Any voltage gives the same flow in per unit, so a case may leave it out.
    private const double AssumedKv = 10;
    private const double UsualMva = 100;
    private const double CineldiMva = 10;

    private readonly Draft _draft;
    private readonly double _baseMva;

    /// <param name="baseMva">Null where neither the case nor the user gives it.</param>
    public MatpowerFlowData(Draft draft, Dictionary<TableKind, Matrix> tables, double? baseMva)
    {
        _draft = draft;
        _baseMva = baseMva ?? AssumedBase(tables);
    }

    /// <summary>Notes the bus's nominal voltage, and adds its shunt.</summary>
    public void ReadBus(Matrix table, SheetRow row, string bus)
    {
        var kv = table.Optional(row, 9, "base_kV");
        if (kv is not > 0)
            _draft.Assume($"buses with no baseKV are at {AssumedKv} kV, which changes amps but no voltage in per unit");
        _draft.Flow.NominalKv[bus] = kv is > 0 ? kv.Value : AssumedKv;
        _draft.AddCapacitor($"shunt_{bus}", table.At(row), bus, table.Electrical(row, 5, "Bs") * 1000);
        if (table.Electrical(row, 4, "Gs") != 0)
            _draft.Ignore("the conductance of shunts, Gs");
    }

    /// <summary>As in MATPOWER, the set point of a generator on the bus goes before the bus's own voltage.</summary>
    public void AddSource(Matrix buses, SheetRow row, double setPoint)
    {
        var (bus, place) = (buses.Bus(row), buses.At(row));
        var pu = new[] { setPoint, buses.Electrical(row, 7, "Vm") }.FirstOrDefault(value => value != 0, 1);
        _draft.AddSource($"source_{bus}", place, bus, _draft.Flow.OfSource($"source_{bus}", place, bus, pu));
    }

    public Branch WithImpedance(Branch branch, Matrix table, SheetRow row, bool isTransformer)
    {
        var r = table.Electrical(row, 2, "br_r", "r") / _baseMva;
        var x = table.Electrical(row, 3, "br_x", "x") / _baseMva;
        var b = table.Electrical(row, 4, "br_b", "b") * _baseMva;
        var mva = table.Electrical(row, 5, "rate_A");
        double? kva = mva is 0 or double.PositiveInfinity ? null : mva * 1000;
        if (table.Electrical(row, 9, "shift", "angle") != 0)
            _draft.Ignore("the phase shifts of transformers, which matter only in loops");
        if (isTransformer)
        {
            var ratio = table.Optional(row, 8, "tap", "ratio") is { } given and not 0 ? given : 1;
            return branch with
            {
                Windings = new Windings(1 / ratio, r, x) { B = b, RatingKva = kva },
            };
        }

        var ohms = Math.Pow(_draft.Flow.NominalKv[branch.To], 2);
        return branch with { Conductors = new Conductors(r * ohms, x * ohms, b / ohms * 1e6) { RatingKva = kva } };
    }

    private double AssumedBase(Dictionary<TableKind, Matrix> tables)
    {
        var name = tables[TableKind.Branch].Name;
        if (
            Path.GetFileName(name).Contains("cineldi", StringComparison.OrdinalIgnoreCase)
            || tables.Keys.Any(kind => kind >= TableKind.BranchExtra)
        )
        {
            _draft.Assume(
                $"impedances are in per unit of {CineldiMva} MVA, as CINELDI's are; --base-mva gives another",
                0
            );
            return CineldiMva;
        }

        _draft.Flow.Warn(
            new Place(name, 0),
            $"the case gives no baseMVA, so its impedances are taken to be in per unit of {UsualMva} MVA; "
                + "if they are not, give --base-mva"
        );
        return UsualMva;
    }
}
