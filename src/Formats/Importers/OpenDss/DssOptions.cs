namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The options of a circuit that bear on a study.</summary>
internal sealed class DssOptions
{
    public bool AllowsDuplicates { get; set; }
    public double LoadMultiplier { get; set; } = 1;
    public double Year { get; set; }
    public double GrowthPercent { get; set; } = 2.5;
    public double Hertz { get; set; } = 60;
    public bool AreControlsOn { get; set; } = true;

    /// <summary>The nominal voltages between phases, in kV.</summary>
    public double[] VoltageBases { get; set; } = [];

    /// <summary>Loads grow from year 1 on.</summary>
    public double Growth => Year == 0 ? 1 : Math.Pow(1 + GrowthPercent / 100, Year - 1);
}
