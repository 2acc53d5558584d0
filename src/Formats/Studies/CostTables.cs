using DistRel.Engine.Model;

namespace DistRel.Formats.Studies;

/// <summary>The built-in damage functions, for each kW of average load.</summary>
internal static class CostTables
{
    private const string YunOrigin =
        "Yun and Kim (2003), Table 2, from Canadian surveys, in US dollars as published in 2003";
    private const string ChoiOrigin =
        "Choi et al., Table 1, from KERI's 2005 survey of Korean industry, in dollars of 2005";

    private static readonly double[] YunHours = [0.5 / 3600, 15.0 / 3600, 1.0 / 60, 20.0 / 60, 1, 4, 8];
    private static readonly double[] ChoiHours = [3.0 / 3600, 1.0 / 60, 5.0 / 60, 0.5, 1, 4, 8];

    public static IReadOnlyList<Sector> All { get; } =
    [
        Yun("residential", 0.00068, 0.0052, 0.021, 0.093, 0.482, 4.914, 15.69),
        Yun("commercial", 0.02932, 0.2198, 0.881, 2.969, 8.552, 31.32, 83.01),
        Yun("office", 0.15912, 1.1923, 4.778, 9.878, 21.06, 68.83, 119.2),
        Yun("industrial", 0.05412, 0.4055, 1.625, 3.868, 9.085, 25.16, 55.81),
        Choi("textile", 8.421, 8.724, 9.5, 13.935, 16.952, 22.881, 34.388, 39.768),
        Choi("paper", 1.66, 1.678, 1.781, 2.1, 2.619, 9.017, 15.381, 22.055),
        Choi("chemicals", 39.806, 50.294, 52.042, 61.505, 70.181, 84.372, 98.95, 115.854),
        Choi("electronics", 80.335, 120.718, 174.493, 230.076, 229.5, 299.369, 405.556, 430.514),
        Choi("food", 22.783, 44.747, 78.02, 128.504, 182.49, 410.426, 896.906, 1103.595),
        Choi("metal", 12.886, 18.706, 33.359, 63.288, 111.716, 210.649, 420.882, 554.733),
        Choi("machinery", 11.594, 15.95, 26.605, 59.443, 106.757, 229.865, 399.013, 619.161),
        Choi("electric_machinery", 7.7, 13.634, 21.47, 45.794, 86.786, 226.114, 388.452, 604.103),
        Choi("audio_visual", 9.647, 12.709, 23.045, 53.517, 92.411, 215.753, 337.946, 448.962),
        Choi("motor_vehicles", 23.699, 36.683, 49.706, 83.612, 120.061, 206.528, 351.617, 560.296),
        Choi("other_transport", 9.316, 12.862, 15.782, 39.42, 66.047, 142.871, 253.682, 298.673),
    ];

    public static Sector? Named(string name) => All.FirstOrDefault(table => table.Name == name);

    private static Sector Yun(string name, params double[] costs) =>
        new($"yun_{name}", YunHours, costs, Interpolation.Linear, 0) { Origin = YunOrigin };

    private static Sector Choi(string name, params double[] costs) =>
        new($"choi_{name}", ChoiHours, costs[..^1], Interpolation.Step, costs[^1]) { Origin = ChoiOrigin };
}
