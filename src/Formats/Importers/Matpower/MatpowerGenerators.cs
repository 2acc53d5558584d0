using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>A case's generators. Those on a reference bus stand for its source.</summary>
/// <param name="table">Null for a case that has none.</param>
internal sealed class MatpowerGenerators(Draft draft, Matrix? table)
{
    public bool IsEmpty => Rows.Count == 0;

    private IReadOnlyList<SheetRow> Rows => table?.Rows ?? [];
    private ILookup<string, SheetRow> Running => field ??= Rows.Where(IsOn).ToLookup(row => table!.Bus(row));

    public bool RunsAt(string bus) => Running.Contains(bus);

    /// <summary>The voltage that the bus's first running generator holds; 0 where there is none.</summary>
    public double SetPointAt(string bus) =>
        Running[bus].Select(row => table!.Electrical(row, 5, "Vg")).FirstOrDefault();

    public void AddAll(HashSet<string> sources, Func<string, bool> holdsVoltage)
    {
        foreach (var (i, row) in Rows.Index().Where(row => !sources.Contains(table!.Bus(row.Item))))
        {
            if (IsOn(row) && holdsVoltage(table!.Bus(row)))
                draft.Flow.WarnOfHeldVoltage($"gen_{i + 1}", table.At(row));
            Add($"gen_{i + 1}", table!, row);
        }
    }

    private bool IsOn(SheetRow row) => table!.Optional(row, 7, "gen_status", "status") is not <= 0;

    private void Add(string id, Matrix units, SheetRow row)
    {
        var (bus, place) = (units.Bus(row), units.At(row));
        var isUnlimited = units.Text(row, 8, "Pmax").Equals("Inf", StringComparison.OrdinalIgnoreCase);
        var capacityKw = IsOn(row) && !isUnlimited ? units.Number(row, 8, "Pmax") * 1000 : 0;
        var (kw, kvar) = (units.Electrical(row, 1, "Pg") * 1000, units.Electrical(row, 2, "Qg") * 1000);
        if (capacityKw > 0)
        {
            var output = draft.Output(id, place, kw, kvar, capacityKw);
            draft.AddAt("generators", bus, place, [("id", id), ("node", bus), ("capacity_kw", capacityKw), .. output]);
            draft.Assume("generators never fail, feed in their Pg and Qg at all times, and can carry an island");
        }
        else if (IsOn(row) && kw >= 0 && (kw, kvar) != (0, 0))
        {
            draft.AddFeedIn(id, place, bus, kw, kvar);
        }
        else
        {
            draft.Ignore("generators that are off, or have no finite Pmax");
        }
    }
}
