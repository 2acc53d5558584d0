using System.Buffers;
using System.Globalization;

namespace DistRel.Formats.Records;

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>A date, a time of day or both, as a cell has them, before the order of day and month is settled.</summary>
/// <param name="Date">Its three numbers as written; zeros for none.</param>
/// <param name="Order">Null where the cell does not show it.</param>
/// <param name="Seconds">Since midnight; null for a date alone.</param>
/// <param name="Offset">The seconds by which the clock is ahead of UTC, if the cell says.</param>
internal readonly record struct Timestamp((int A, int B, int C) Date, DateOrder? Order, int? Seconds, int? Offset)
{
    private const int SecondsPerDay = 86_400;

    private static readonly SearchValues<char> OfANumber = SearchValues.Create("0123456789.,");
    private static readonly DateTime SerialZero = new(1899, 12, 30, 0, 0, 0, DateTimeKind.Unspecified);

    public bool HasDate => Date != default;

    /// <summary>Null for text that is no date and no time.</summary>
    public static Timestamp? Parse(string text)
    {
        var number = text.AsSpan().TrimEnd('h');
        if (text.Length is 0 or > 80)
            return null;
        if (number.ContainsAnyExcept(OfANumber) || number.Count('.') + number.Count(',') > 1)
            return new TimestampWords(text).Read();
        var digits = number.ToString().Replace(',', '.');
        if (!double.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value))
            return null;
        // A worksheet's cell that shows only a time arrives in hours, with its date if it has one.
        if (number.Length < text.Length)
            return value <= 24
                ? new Timestamp(default, null, (int)Math.Round(value * 3600), null)
                : Of(SerialZero, Math.Round(value * 3600), null);
        return OfNumber(value, digits);
    }

    /// <summary>The same for a column of times of day, where 1410 is ten past two.</summary>
    public static Timestamp? ParseTime(string text) =>
        Parse(text.Length is 3 or 4 && text.All(char.IsAsciiDigit) ? text.Insert(text.Length - 2, ":") : text);

    /// <summary>Null where there is no such day.</summary>
    public DateOnly? DayIn(DateOrder order)
    {
        var (year, month, day) = (Order ?? order) switch
        {
            DateOrder.Ymd => Date,
            DateOrder.Dmy => (Date.C, Date.B, Date.A),
            _ => (Date.C, Date.A, Date.B),
        };
        if (year < 100)
            year += year < 70 ? 2000 : 1900;
        var exists = year <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists && HasDate ? new DateOnly(year, month, day) : null;
    }

    // A fraction of a day, a spreadsheet's serial date, a date without separators, or seconds or milliseconds since 1970.
    private static Timestamp? OfNumber(double value, string digits) =>
        value switch
        {
            < 1 => new Timestamp(default, null, (int)SecondsOfSerial(value, digits), null),
            >= 10_000 and < 3_000_000 => Of(SerialZero, SecondsOfSerial(value, digits), null),
            (>= 19e6 and < 22e6) or (>= 19e10 and < 22e10) or (>= 19e12 and < 22e12) => new TimestampWords(
                value.ToString("F0", CultureInfo.InvariantCulture)
            ).Read(),
            >= 3e8 and < 1.99e9 => Of(DateTime.UnixEpoch, Math.Round(value), 0),
            >= 3e11 and < 4e12 => Of(DateTime.UnixEpoch, Math.Round(value / 1000), 0),
            _ => null,
        };

    // Five decimals are almost a second apart, which must not turn five minutes into a sustained interruption.
    private static double SecondsOfSerial(double days, string digits)
    {
        var decimals = digits.Contains('.', StringComparison.Ordinal)
            ? digits.Length - digits.IndexOf('.', StringComparison.Ordinal) - 1
            : 0;
        var seconds = days * SecondsPerDay;
        var minute = Math.Round(seconds / 60) * 60;
        return Math.Abs(seconds - minute) <= SecondsPerDay * Math.Pow(10, -decimals) ? minute : Math.Round(seconds);
    }

    private static Timestamp? Of(DateTime zero, double seconds, int? offset)
    {
        if (seconds >= (DateTime.MaxValue - zero).TotalSeconds)
            return null;
        var moment = zero.AddSeconds(seconds);
        var date = (moment.Year, moment.Month, moment.Day);
        return new Timestamp(date, DateOrder.Ymd, (int)moment.TimeOfDay.TotalSeconds, offset);
    }
}
