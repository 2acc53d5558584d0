using System.CommandLine;
using System.Globalization;
using DistRel.Cli.Terminal;
using DistRel.Formats.Records;

namespace DistRel.Cli.Commands;

/// <summary>The options that say how a utility's records are to be read.</summary>
internal sealed class LogOptions
{
    private readonly Option<string[]> _columns = new("--column")
    {
        HelpName = "FIELD=HEADER",
        Description =
            $"The column of a field, such as start=dateOff. A log's are {string.Join(", ", LogColumns.Fields.Select(field => field.Name))}. "
            + "May be repeated.",
    };
    private readonly Option<string> _sheet = new("--sheet")
    {
        HelpName = "NAME",
        Description = "The workbook's sheet. Default: the one whose header fits.",
    };
    private readonly Option<DateOrder?> _order = new("--date-order")
    {
        HelpName = "dmy|mdy|ymd",
        Description = "The order of day, month and year, where the dates do not show it.",
    };
    private readonly Option<string> _unit = new("--duration-unit")
    {
        HelpName = "UNIT",
        Description = "s, min, h or d: the unit of durations, or of SAIDI, where the header names none.",
    };
    private readonly Option<string[]> _planned = new("--planned-cause")
    {
        HelpName = "CAUSE",
        Description = "A cause that means planned work. May be repeated.",
    };
    private readonly Option<string> _from = Day("--from", "first");
    private readonly Option<string> _to = Day("--to", "last");

    public LogOptions(Command command)
    {
        foreach (var option in (Option[])[_columns, _sheet, _order, _unit, _planned, _from, _to])
            command.Add(option);
    }

    public LogChoices Choices(ParseResult arguments)
    {
        var unit = arguments.GetValue(_unit);
        var choices = new LogChoices(new TableChoices(arguments.GetValue(_columns) ?? [], arguments.GetValue(_sheet)))
        {
            Order = arguments.GetValue(_order),
            DurationUnitHours = unit is null
                ? null
                : RecordCells.UnitHours(unit) ?? throw Bad("--duration-unit takes s, min, h or d"),
            PlannedCauses = arguments.GetValue(_planned) ?? [],
            From = DayOf(arguments, _from, "-01-01"),
            To = DayOf(arguments, _to, "-12-31"),
        };
        return choices.From > choices.To ? throw Bad("--from is after --to") : choices;
    }

    private static Option<string> Day(string name, string which) =>
        new(name)
        {
            HelpName = "DATE",
            Description = $"The {which} day or year of the log to take, such as 2024-07-01 or 2024.",
        };

    private static DateOnly? DayOf(ParseResult arguments, Option<string> option, string restOfYear)
    {
        if (arguments.GetValue(option) is not { } text)
            return null;
        text += text.Length == 4 ? restOfYear : "";
        return DateOnly.TryParseExact(
            text,
            "yyyy-MM-dd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var day
        )
            ? day
            : throw Bad($"{option.Name} takes a day such as 2024-07-01, or a year");
    }

    private static CommandException Bad(string message) => new(message, ExitCode.BadInput);
}
