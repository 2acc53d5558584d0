using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Formats.Documents;
using DistRel.Formats.Records;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Cli.Commands;

internal static class HistoryCommand
{
    public static Command Create(Streams streams)
    {
        var source = new Argument<string>("LOG") { Description = "The outage log: a CSV file or a workbook." };
        var customers = new Option<string>("--customers")
        {
            HelpName = "N|TABLE",
            Description = "The customers served: a number, or a table of them by feeder, by year or both.",
        };
        var study = new Option<string>("--study")
        {
            HelpName = "STUDY",
            Description = "Take each feeder's customers from this study.",
        };
        var limit = new Option<string>("--momentary-limit")
        {
            HelpName = "TIME",
            Description = "The longest interruption that is momentary. Default: the study's, or 5min.",
        };
        var command = new Command("history", "Work out the IEEE 1366 indices of an outage log.")
        {
            source,
            customers,
            study,
            limit,
        };
        var reading = new LogOptions(command);
        var encoding = new EncodingOption(command);
        var output = new OutputOptions(command, "history.json");
        command.SetAction(arguments =>
        {
            var files = encoding.Files(arguments, new Problems());
            var network = arguments.GetValue(study) is { } path
                ? StudyAt(path, encoding.Files(arguments, new Problems()))
                : null;
            var served = Served(arguments.GetValue(customers), network, files);
            var limitHours = LimitOf(arguments.GetValue(limit))
                ?? (network?.Settings ?? new Settings()).MomentaryLimitHours;
            var log = LogReader.Read(arguments.GetRequiredValue(source), reading.Choices(arguments), files);
            string[] inputs = [arguments.GetRequiredValue(source), arguments.GetValue(customers) ?? "."];
            output.Deliver(arguments, streams, new History(log, served, limitHours), files.Problems.Warnings, inputs);
        });
        return command;
    }

    private static Study StudyAt(string path, TextFiles files) =>
        StudyReader.Read(StudyDocument.Load(path, files, []), files.Problems);

    private static double? LimitOf(string? text) =>
        text is null ? null
        : Quantities.Hours(text) is >= 0 and var hours && (hours == 0 || Quantities.Number(text) is null) ? hours
        : throw new CommandException("--momentary-limit takes a time with its unit, such as 3min", ExitCode.BadInput);

    // What --customers says goes before what the study does.
    private static List<CustomerCount> Served(string? given, Study? study, TextFiles files)
    {
        const string Needed =
            "give the customers served, as --customers N, or --customers TABLE or --study STUDY for each feeder's";
        List<CustomerCount> counts = study is null ? [] : [.. History.CustomersOf(study)];
        if (given is null)
            return counts.Count > 0 ? counts : throw new CommandException(Needed, ExitCode.BadInput);
        return RecordCells.Count(given.Replace("_", "", StringComparison.Ordinal)) switch
        {
            null => [.. FeederTables.Customers(given, files), .. counts],
            >= 1 and var count => [new CustomerCount(null, null, count), .. counts],
            _ => throw new CommandException("--customers must be at least 1", ExitCode.BadInput),
        };
    }
}
