using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;

namespace DistRel.Cli.Commands;

/// <summary>The options that stand in for the study's section 'optimize'.</summary>
internal sealed class GoalOptions
{
    private readonly Option<string[]> _add = new("--add")
    {
        HelpName = "DEVICE",
        Description =
            "Try this kind or type of device on every line, in place of the study's options. May be repeated.",
    };

    private readonly Option<string[]> _count = new("--count")
    {
        HelpName = "N",
        Description = "The most to place. Give it once for all, or once for each --add.",
    };

    private readonly Option<string[]> _cost = new("--cost")
    {
        HelpName = "COST",
        Description = "The annual cost of a device, once for each --add. Default: devices are counted.",
    };

    private readonly Option<bool> _noExact = new("--no-exact")
    {
        Description = "Use the search alone, with no exact method.",
    };

    private readonly Option<string>[] _fields =
    [
        new("--minimize")
        {
            HelpName = "INDEX",
            Description = "eens, saifi, saidi, maifi, ecost or total_cost. Default: eens.",
        },
        new("--budget") { HelpName = "COST", Description = "The most annual cost." },
        new("--target") { HelpName = "VALUE", Description = "Choose the cheapest plan whose value is no higher." },
        new("--effort")
        {
            HelpName = "FACTOR",
            Description = "A factor on the work that each method may do. Default: 1.",
        },
    ];

    public GoalOptions(Command command)
    {
        foreach (var option in (Option[])[_add, _count, _cost, .. _fields, _noExact])
            command.Add(option);
    }

    /// <summary>Writes the options into the document. --add replaces the study's options, and its budget too.</summary>
    public Mapping Apply(ParseResult arguments, Mapping document)
    {
        void Set(string field, Node value) =>
            document = Overrides.Set(document, $"optimize.{field}", value, value.Place);
        var devices = arguments.GetValue(_add) ?? [];
        var counts = ValuesOf(arguments, _count);
        var costs = ValuesOf(arguments, _cost);
        var isSharedCount = counts.Length == 1 && devices.Length > 1;
        if (devices.Length == 0 && counts.Length + costs.Length > 0)
            throw new CommandException("--count and --cost go with --add", ExitCode.BadInput);
        if (costs.Length > 0 && (costs.Length != devices.Length || isSharedCount))
            throw new CommandException(
                "give one --cost for each --add, and a --budget or one --count for each",
                ExitCode.BadInput
            );
        if (counts.Length > 1 && counts.Length != devices.Length)
            throw new CommandException("give --count once for all, or once for each --add", ExitCode.BadInput);
        if (devices.Length > 0)
        {
            var isLimited = arguments.GetValue(_fields[1]) is not null || arguments.GetValue(_fields[2]) is not null;
            if (counts.Length + costs.Length == 0 && !isLimited)
                throw new CommandException(
                    "--add needs a --count, a --budget, a --target or a --cost",
                    ExitCode.BadInput
                );

            // With no costs, the count of all is the budget.
            Node Option(string device, int i) =>
                DeviceOptions.OnEveryLine(
                    device,
                    costs.ElementAtOrDefault(i),
                    counts.ElementAtOrDefault(isSharedCount ? 0 : i)
                        ?? (costs.Length == 0 ? new Scalar($"{OptionReader.MostChoices}") : null),
                    new Place($"--add {device}", 0)
                );
            var place = new Place("--add", 0);
            Set("options", new Sequence([.. devices.Select(Option)], place));
            Set("budget", isSharedCount ? counts[0] : new Scalar("", place));
        }

        foreach (var option in _fields)
        {
            if (arguments.GetValue(option) is { } text)
                Set(option.Name[2..], ValueOf(option, text));
        }

        if (arguments.GetValue(_noExact))
            Set("exact", new Scalar("false", new Place(_noExact.Name, 0)));
        return document;
    }

    private static Scalar[] ValuesOf(ParseResult arguments, Option<string[]> option) =>
        Array.ConvertAll(arguments.GetValue(option) ?? [], text => ValueOf(option, text));

    private static Scalar ValueOf(Option option, string text)
    {
        var place = new Place($"{option.Name} {text}", 0);
        return text.Trim().Length > 0
            ? new Scalar(text.Trim(), place)
            : throw new StudyException(place, "the value is missing");
    }
}
