using System.Globalization;

namespace DistRel.Formats.Records;

/// <summary>
/// Reads a written date and time piece by piece. The runtime's own parser would settle day and month by a culture, one
/// cell at a time, and fill in whatever is missing from today's date.
/// </summary>
internal sealed class TimestampWords(string text)
{
    // English, German, French, Spanish, Portuguese, Italian and Dutch, by their first letters.
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene", "gen"],
        ["feb", "fév", "fev"],
        ["mar", "mär", "mrz", "maa", "mrt"],
        ["apr", "avr", "abr"],
        ["may", "mai", "mag", "mei"],
        ["jun", "juin", "giu"],
        ["jul", "juil", "lug"],
        ["aug", "aoû", "aou", "ago"],
        ["sep", "set"],
        ["oct", "okt", "out", "ott"],
        ["nov"],
        ["dec", "dez", "déc", "dic"],
    ];

    private static readonly HashSet<string> Fillers =
    [
        .. "t at of de um uhr h hrs st nd rd th 년 월 일 年 月 日".Split(' '),
        .. "mon tue tues wed thu thur thurs fri sat sun".Split(' '),
        .. "monday tuesday wednesday thursday friday saturday sunday".Split(' '),
    ];

    // In hours. A name that several zones share does no harm, since only the change from start to end matters.
    private static readonly Dictionary<string, double> Zones = (
        "z 0,utc 0,gmt 0,wet 0,west 1,bst 1,cet 1,cest 2,mez 1,mesz 2,eet 2,eest 3,kst 9,jst 9,aest 10,aedt 11,"
        + "acst 9.5,acdt 10.5,awst 8,nzst 12,nzdt 13,nst -3.5,ndt -2.5,brt -3,ast -4,adt -3,est -5,edt -4,cst -6,"
        + "cdt -5,mst -7,mdt -6,pst -8,pdt -7,akst -9,akdt -8,hst -10"
    )
        .Split(',')
        .Select(zone => zone.Split(' '))
        .ToDictionary(zone => zone[0], zone => double.Parse(zone[1], CultureInfo.InvariantCulture));

    private int _at;
    private (int A, int B, int C) _date;
    private int _numbers;
    private int _month;
    private bool _isYearFirst;
    private int? _seconds;
    private int? _offset;
    private bool? _isAfternoon;

    private bool HasDate => _numbers == (_month > 0 ? 2 : 3);

    public Timestamp? Read()
    {
        while (_at < text.Length && text[_at] != '[')
        {
            var letter = text[_at];
            var isRead =
                char.IsAsciiDigit(letter) ? ReadNumber()
                : char.IsLetter(letter) ? ReadWord()
                : letter is '+' or '-' or '−' && HasDate && _seconds is not null ? ReadOffset()
                : Skip(
                    letter is '-' or '/' or '.' or ',' or ':' or '_' or '\'' or '(' or ')' || char.IsWhiteSpace(letter)
                );
            if (!isRead)
                return null;
        }

        if (_isAfternoon is { } isAfternoon && _seconds < 13 * 3600)
            _seconds = _seconds % (12 * 3600) + (isAfternoon ? 12 * 3600 : 0);
        if (!HasDate)
            return _numbers + _month == 0 && _seconds is not null
                ? new Timestamp(default, null, _seconds, _offset)
                : null;
        var order =
            _isYearFirst ? DateOrder.Ymd
            : _month > 0 ? DateOrder.Dmy
            : (DateOrder?)null;
        return new Timestamp(_month > 0 ? (_date.A, _month, _date.B) : _date, order, _seconds, _offset);
    }

    private bool Skip(bool isSeparator)
    {
        _at++;
        return isSeparator;
    }

    private int DigitsAt(int start)
    {
        var end = start;
        while (end < text.Length && char.IsAsciiDigit(text[end]))
            end++;
        return end - start;
    }

    private int Take(int digits)
    {
        var value = 0;
        for (; digits > 0; digits--)
            value = 10 * value + text[_at++] - '0';
        return value;
    }

    private bool TakeMark(string marks)
    {
        var isThere = _at < text.Length && marks.Contains(text[_at], StringComparison.Ordinal) && DigitsAt(_at + 1) > 0;
        _at += isThere ? 1 : 0;
        return isThere;
    }

    private bool ReadNumber()
    {
        var digits = DigitsAt(_at);
        var isClock = digits <= 2 && _at + digits < text.Length && text[_at + digits] == ':';
        // In 01JAN19:14:10:00, the first colon ends the year.
        if (HasDate || (isClock && !(_month > 0 && char.IsLetter(text[_at - 1]))))
            return _seconds is null && ReadClock(digits);
        if (_numbers == 0 && digits is 8 or 12 or 14)
        {
            _date = (Take(4), Take(2), Take(2));
            _numbers = 3;
            _isYearFirst = true;
            return true;
        }

        if (digits is 3 or > 4)
            return false;
        _isYearFirst |= _numbers == 0 && digits == 4;
        var value = Take(digits);
        _date = _numbers++ switch
        {
            0 => _date with { A = value },
            1 => _date with { B = value },
            _ => _date with { C = value },
        };
        return true;
    }

    private bool ReadClock(int digits)
    {
        if (digits is 5 or > 6)
            return false;
        var hour = Take(digits == 3 ? 1 : Math.Min(digits, 2));
        int Next(bool isRunOn) => isRunOn || TakeMark(":.h") ? Take(Math.Min(2, DigitsAt(_at))) : 0;
        var minute = Next(digits > 2);
        var second = Next(digits > 4);
        if (TakeMark(".,:"))
        {
            second += text[_at] >= '5' ? 1 : 0;
            _at += DigitsAt(_at);
        }

        _seconds = 3600 * hour + 60 * minute + second;
        return minute < 60 && second <= 60 && _seconds <= 24 * 3600;
    }

    private bool ReadOffset()
    {
        var sign = text[_at++] == '+' ? 1 : -1;
        var digits = DigitsAt(_at);
        if (digits is 0 or > 4)
            return false;
        var hours = Take(digits > 2 ? digits - 2 : digits);
        var minutes = digits > 2 || TakeMark(":") ? Take(Math.Min(2, DigitsAt(_at))) : 0;
        _offset = sign * (3600 * hours + 60 * minutes);
        return hours <= 14 && minutes < 60;
    }

    private bool ReadWord()
    {
        var start = _at;
        while (_at < text.Length && char.IsLetter(text[_at]))
            _at++;
        var word = text[start.._at].ToLowerInvariant();
        if (word is "am" or "a" or "오전" or "上午" or "午前" or "pm" or "p" or "오후" or "下午" or "午後")
            _isAfternoon = word is "pm" or "p" or "오후" or "下午" or "午後";
        else if (Zones.TryGetValue(word, out var hours))
            _offset ??= (int)(hours * 3600);
        else if (!Fillers.Contains(word) && !(word == "m" && _isAfternoon is not null))
            return _month == 0 && (_month = MonthOf(word)) > 0;
        return true;
    }

    private static int MonthOf(string word) =>
        1
        + Array.FindIndex(Months, starts =>
            Array.Exists(starts, start => word.StartsWith(start, StringComparison.Ordinal))
        );
}
