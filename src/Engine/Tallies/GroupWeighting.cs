namespace DistRel.Engine.Tallies;

internal static class GroupWeighting
{
    /// <summary>Adds a load's totals to a group's, for each lane that is a plain weighted sum of loads.</summary>
    public static void Add(Span<double> group, ReadOnlySpan<double> load, Size size)
    {
        group[(int)GroupSum.CustomerInterruptions] += size.Customers * load[(int)LoadSum.Interruptions];
        group[(int)GroupSum.CustomerHours] += size.Customers * load[(int)LoadSum.Hours];
        group[(int)GroupSum.Energy] += size.Kw * load[(int)LoadSum.Energy];
        group[(int)GroupSum.KvaInterruptions] += size.Kva * load[(int)LoadSum.Interruptions];
        group[(int)GroupSum.KvaHours] += size.Kva * load[(int)LoadSum.Hours];
        if (load.Length <= (int)LoadSum.Operations)
            return;
        group[(int)GroupSum.CustomerOperations] += size.Customers * load[(int)LoadSum.Operations];
        group[(int)GroupSum.CustomerEvents] += size.Customers * load[(int)LoadSum.Events];
        group[(int)GroupSum.CostSustained] += size.Kw * load[(int)LoadSum.CostSustained];
        group[(int)GroupSum.CostMomentary] += size.Kw * load[(int)LoadSum.CostMomentary];
        AddPlanned(group, load, size);
    }

    public static void AddPlanned(Span<double> group, ReadOnlySpan<double> load, Size size)
    {
        if (load.Length <= (int)LoadSum.PlannedInterruptions)
            return;
        group[(int)GroupSum.PlannedInterruptions] += size.Customers * load[(int)LoadSum.PlannedInterruptions];
        group[(int)GroupSum.PlannedHours] += size.Customers * load[(int)LoadSum.PlannedHours];
        group[(int)GroupSum.PlannedEnergy] += size.Kw * load[(int)LoadSum.PlannedEnergy];
    }
}
