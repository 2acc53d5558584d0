namespace DistRel.Engine.Tallies;

internal static class GroupSums
{
    /// <summary>Adds a load's totals to a group's, for each lane that is a plain weighted sum of loads.</summary>
    public static void Add(Span<double> group, ReadOnlySpan<double> load, Size size)
    {
        group[(int)GroupLane.CustomerInterruptions] += size.Customers * load[(int)LoadLane.Interruptions];
        group[(int)GroupLane.CustomerHours] += size.Customers * load[(int)LoadLane.Hours];
        group[(int)GroupLane.Energy] += size.Kw * load[(int)LoadLane.Energy];
        group[(int)GroupLane.KvaInterruptions] += size.Kva * load[(int)LoadLane.Interruptions];
        group[(int)GroupLane.KvaHours] += size.Kva * load[(int)LoadLane.Hours];
        if (load.Length <= (int)LoadLane.Operations)
            return;
        group[(int)GroupLane.CustomerOperations] += size.Customers * load[(int)LoadLane.Operations];
        group[(int)GroupLane.CustomerEvents] += size.Customers * load[(int)LoadLane.Events];
        group[(int)GroupLane.CostSustained] += size.Kw * load[(int)LoadLane.CostSustained];
        group[(int)GroupLane.CostMomentary] += size.Kw * load[(int)LoadLane.CostMomentary];
        AddPlanned(group, load, size);
    }

    public static void AddPlanned(Span<double> group, ReadOnlySpan<double> load, Size size)
    {
        if (load.Length <= (int)LoadLane.PlannedInterruptions)
            return;
        group[(int)GroupLane.PlannedInterruptions] += size.Customers * load[(int)LoadLane.PlannedInterruptions];
        group[(int)GroupLane.PlannedHours] += size.Customers * load[(int)LoadLane.PlannedHours];
        group[(int)GroupLane.PlannedEnergy] += size.Kw * load[(int)LoadLane.PlannedEnergy];
    }
}
