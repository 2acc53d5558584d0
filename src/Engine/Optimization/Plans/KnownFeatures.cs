using DistRel.Engine.Model;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>
/// What the exact methods have been checked against. Each record is copied field by field and compared with itself, so
/// a study that uses a field which is not listed here is left to the search.
/// </summary>
internal static class KnownFeatures
{
    /// <summary>Whether the elements and settings use only the listed fields. Limits are among those.</summary>
    public static bool AreKnown(Study study, IEnumerable<Component> components) =>
        IsKnown(study.Settings)
        && study.Sources.All(IsKnown)
        && components.SelectMany(PlanChanges.PartsOf).All(IsKnown);

    /// <summary>Whether, besides, supply depends on nothing but what is connected.</summary>
    public static bool AreUnlimited(Study study, IEnumerable<Component> components) =>
        AreKnown(study, components)
        && !study.Settings.UsesPowerFlow
        && components
            .SelectMany(PlanChanges.PartsOf)
            .Concat<Element>(study.Sources)
            .All(element => double.IsInfinity(element.CapacityKw) && element.Phases == Phases.ABC);

    private static bool IsKnown(Settings settings) =>
        settings
        == new Settings
        {
            Switching = settings.Switching,
            MomentaryLimitHours = settings.MomentaryLimitHours,
            CostAtMeanDuration = settings.CostAtMeanDuration,
            ShedIslandLoads = settings.ShedIslandLoads,
            UsesPowerFlow = settings.UsesPowerFlow,
            MinVoltagePu = settings.MinVoltagePu,
            EmergencyRating = settings.EmergencyRating,
            ChecksLimitsHourly = settings.ChecksLimitsHourly,
            CutSetOrder = settings.CutSetOrder,
            CemiThresholds = settings.CemiThresholds,
            CelidSingleHours = settings.CelidSingleHours,
            CelidTotalHours = settings.CelidTotalHours,
        };

    private static bool IsKnown(Source source) =>
        source
        == new Source
        {
            Id = source.Id,
            Node = source.Node,
            Place = source.Place,
            Failure = Known(source.Failure),
            CapacityKw = source.CapacityKw,
            Phases = source.Phases,
            Electrical = source.Electrical,
            VoltageKv = source.VoltageKv,
            VoltagePu = source.VoltagePu,
        };

    private static bool IsKnown(Component component) =>
        component
        == new Component
        {
            Id = component.Id,
            Kind = component.Kind,
            From = component.From,
            To = component.To,
            Place = component.Place,
            Failure = Known(component.Failure),
            CapacityKw = component.CapacityKw,
            Phases = component.Phases,
            Electrical = component.Electrical,
            LengthKm = component.LengthKm,
            OneWay = component.OneWay,
            Device = component.Device is { } device ? Known(device) : null,
            FromDevice = component.FromDevice,
            ToDevice = component.ToDevice,
        };

    private static Device Known(Device device) =>
        new()
        {
            NormallyOpen = device.NormallyOpen,
            OperatingTime = device.OperatingTime,
            SuccessProbability = device.SuccessProbability,
            Reclose = device.Reclose,
            FuseSaving = device.FuseSaving,
        };

    private static FailureData Known(FailureData failure) =>
        new()
        {
            ActiveRate = failure.ActiveRate,
            PassiveRate = failure.PassiveRate,
            TemporaryRate = failure.TemporaryRate,
            AdverseRate = failure.AdverseRate,
            AdverseTemporaryRate = failure.AdverseTemporaryRate,
            TimeToFailure = failure.TimeToFailure,
            FailsPassively = failure.FailsPassively,
            Repair = failure.Repair,
            Switching = failure.Switching,
            SwitchingFactor = failure.SwitchingFactor,
            MaintenanceRate = failure.MaintenanceRate,
            Maintenance = failure.Maintenance,
        };
}
