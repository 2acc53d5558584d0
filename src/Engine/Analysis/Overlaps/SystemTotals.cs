using DistRel.Engine.Network;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>
/// The sums behind the system's SAIFI, SAIDI and EENS: customer interruptions, customer hours and kWh, a year.
/// </summary>
internal readonly record struct SystemTotals(double Interruptions, double Hours, double Kwh)
{
    public static readonly string[] Names = ["SAIFI", "SAIDI", "EENS"];

    /// <summary>In the order of <see cref="Names"/>.</summary>
    public double[] Values => [Interruptions, Hours, Kwh];

    public static SystemTotals operator +(SystemTotals a, SystemTotals b) =>
        new(a.Interruptions + b.Interruptions, a.Hours + b.Hours, a.Kwh + b.Kwh);

    public static SystemTotals operator -(SystemTotals a, SystemTotals b) =>
        new(a.Interruptions - b.Interruptions, a.Hours - b.Hours, a.Kwh - b.Kwh);

    public static SystemTotals Of(Size size, LoadTotal each) =>
        new(size.Customers * each.Interruptions, size.Customers * each.Hours, size.Kw * each.LevelHours);

    /// <param name="loads">In tree order.</param>
    public static SystemTotals Of(Grid grid, LoadTotal[] loads)
    {
        var totals = default(SystemTotals);
        foreach (var (i, load) in grid.Loads.Index())
            totals += Of(Size.Of(load), loads[i]);
        return totals;
    }
}
