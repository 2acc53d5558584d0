namespace DistRel.Engine.Model;

/// <summary>How an element fails. Rates are for the whole element, a year of time in service.</summary>
internal sealed record FailureData
{
    public static readonly FailureData None = new();

    public double ActiveRate { get; init; }
    public double PassiveRate { get; init; }
    public double TemporaryRate { get; init; }

    /// <summary>The rate of permanent failures in adverse weather; null when the weather makes no difference.</summary>
    public double? AdverseRate { get; init; }

    public double? AdverseTemporaryRate { get; init; }
    public TimeDistribution? TimeToFailure { get; init; }

    /// <summary>
    /// Whether failures that no rate describes, those of <see cref="TimeToFailure"/> above all, are passive.
    /// </summary>
    public bool FailsPassively { get; init; }

    public TimeDistribution? Repair { get; init; }
    public TimeDistribution? Switching { get; init; }

    /// <summary>Multiplies <see cref="Switching"/>, or the study's time where it has none.</summary>
    public double SwitchingFactor { get; init; } = 1;

    public double MaintenanceRate { get; init; }
    public TimeDistribution? Maintenance { get; init; }

    public bool FailsPermanently => ActiveRate > 0 || PassiveRate > 0 || AdverseRate > 0 || TimeToFailure is not null;
    public bool FailsTemporarily => TemporaryRate > 0 || AdverseTemporaryRate > 0;
    public bool IsEverDown => FailsPermanently || FailsTemporarily || MaintenanceRate > 0;
}
