using System.Globalization;

namespace DistRel.Engine.Results;

/// <summary>Numbers for people to read, with only the digits that they have earned.</summary>
internal static class Figures
{
    /// <summary>An estimate as "0.2482 ± 0.0004", with half the width of its 95% interval.</summary>
    public static string Of(Estimate estimate) =>
        HalfWidth(estimate) is > 0 and var half
            ? $"{Fixed(estimate.Mean, Places(half))} ± {Fixed(half, Places(half))}"
            : Mean(estimate);

    public static string Signed(Estimate difference) => difference.Mean > 0 ? $"+{Of(difference)}" : Of(difference);

    /// <summary>The mean alone, to the place at which it becomes uncertain.</summary>
    public static string Mean(Estimate estimate) =>
        HalfWidth(estimate) is > 0 and var half ? Fixed(estimate.Mean, Places(half)) : Of(estimate.Mean);

    /// <summary>To so many significant digits. An availability such as 0.99958 gets them after its nines.</summary>
    public static string Of(double value, int digits = 5)
    {
        var telling = value is > 0.99 and < 1 ? 1 - value : Math.Abs(value);
        if (value == 0 || Math.Abs(value) < 1e-5)
            return value == 0
                ? "0"
                : value.ToString($"0.{new string('0', Math.Min(digits, 4) - 1)}e0", CultureInfo.InvariantCulture);
        var text = Fixed(value, digits - 1 - (int)Math.Floor(Math.Log10(telling)));
        return text.Contains('.', StringComparison.Ordinal) ? text.TrimEnd('0').TrimEnd('.') : text;
    }

    public static string Percent(double share) => share is > 0 and < 0.0005 ? "<0.1%" : $"{share * 100:0.0}%";

    /// <summary>A share of years with its 95% interval, such as "9.02% (8.97% to 9.08%)".</summary>
    public static string Percent(Estimate share)
    {
        if (share.Ci95 is not var (low, high) || low == high)
            return Percent(share.Mean);
        var places = Math.Max(0, Places(100 * share.HalfWidth));
        return $"{Fixed(100 * share.Mean, places)}% ({Fixed(100 * low, places)}% to {Fixed(100 * high, places)}%)";
    }

    /// <summary>The range from the uncertain inputs, such as "1.72 to 2.15"; empty where there is none.</summary>
    public static string Range(Estimate? estimate) => estimate?.InputRange is var (low, high) ? Range(low, high) : "";

    public static string Range(double low, double high) => $"{Of(low, 3)} to {Of(high, 3)}";

    /// <summary>A probability that was counted among draws, and so is never certain; empty for none.</summary>
    public static string Chance(double? share) =>
        share switch
        {
            null => "",
            < 0.01 => "<1%",
            > 0.99 => ">99%",
            _ => $"{share * 100:0}%",
        };

    public static string Count(double count, string noun)
    {
        var plural = noun.EndsWith('s') || noun.EndsWith("ch", StringComparison.Ordinal) ? $"{noun}es" : $"{noun}s";
        return $"{count:#,0.##} {(count == 1 ? noun : plural)}";
    }

    /// <summary>A length of time in the unit that suits it.</summary>
    public static string Hours(double hours) =>
        hours switch
        {
            0 => "0",
            < 1.0 / 60 => $"{Of(hours * 3600, 3)} s",
            < 1 => $"{Of(hours * 60, 3)} min",
            _ => $"{Of(hours, 4)} h",
        };

    public static string Seconds(double seconds) =>
        seconds switch
        {
            < 10 => $"{seconds:0.0#} s",
            < 90 => $"{seconds:0} s",
            < 5400 => $"{seconds / 60:0} min",
            < 172_800 => $"{seconds / 3600:0.0} h",
            _ => $"{seconds / 86_400:N0} days",
        };

    private static double HalfWidth(Estimate estimate) =>
        estimate.HalfWidth > Math.Abs(estimate.Mean) * 1e-13 ? estimate.HalfWidth : 0;

    // One digit of the uncertainty, or two where the first is a 1 or a 2, since rounding would then change it by too
    // much.
    private static int Places(double uncertainty) => -(int)Math.Floor(Math.Log10(uncertainty / 2.95));

    private static string Fixed(double value, int places) =>
        places >= 0
            ? value.ToString($"N{Math.Min(places, 15)}", CultureInfo.InvariantCulture)
            : (Math.Round(value * Math.Pow(10, places)) * Math.Pow(10, -places)).ToString(
                "N0",
                CultureInfo.InvariantCulture
            );
}
