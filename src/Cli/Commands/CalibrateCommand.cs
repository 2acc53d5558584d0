using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Calibration;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Records;
using DistRel.Formats.Studies;

namespace DistRel.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Streams streams)
    {
        var command = new Command("calibrate", "Fit a study's failure rates and times to a utility's own records.");
        var input = new StudyOptions(command);
        var log = new Option<string>("--log") { HelpName = "LOG", Description = "The outage log to fit to." };
        var measured = new Option<string>("--measured")
        {
            HelpName = "TABLE",
            Description = "In place of a log, a table with the columns feeder, saifi, saidi and perhaps year.",
        };
        var target = new Option<string>("--out")
        {
            HelpName = "NEW",
            Description = "The fitted study to write. Without it, the fit is only shown.",
        };
        var storms = new Option<bool>("--with-major-events") { Description = "Fit to a log's major event days too." };
        var json = new Option<bool>("--json")
        {
            Description = "Print the fit as JSON, and nothing else, on standard output.",
        };
        foreach (var option in (Option[])[log, measured, target, storms, json])
            command.Add(option);
        var reading = new LogOptions(command);
        var saving = new SaveOptions(command);
        command.SetAction(arguments =>
        {
            var (logPath, tablePath, path) = (
                arguments.GetValue(log),
                arguments.GetValue(measured),
                arguments.GetValue(target)
            );
            if (logPath is null == tablePath is null)
                throw new CommandException("give either --log LOG or --measured TABLE", ExitCode.BadInput);
            var records = (logPath ?? tablePath)!;
            if (path is not null)
                CheckTarget(path, input.PathOf(arguments), records);
            var (sweep, document) = input.ReadWithDocument(arguments, streams);
            var study = new FittedStudy(document, sweep.Base);
            var files = input.Files(arguments, new Problems());
            var choices = reading.Choices(arguments);
            var calibrated = logPath is null
                ? new Calibrator(study).To(Measured(records, choices, files))
                : new Calibrator(study).To(LogReader.Read(records, choices, files), arguments.GetValue(storms));

            var written = new FitWriter(study, calibrated.Fit);
            if (path is not null)
                saving.Save(
                    arguments,
                    Checked(written.WithRecords(calibrated.Years)),
                    path,
                    Comments(calibrated, input.PathOf(arguments), records)
                );
            if (arguments.GetValue(json))
                streams.WriteBytes(stream => CalibrationWriter.Write(stream, calibrated, written.Values));
            else
                CalibrationView.Show(streams, sweep.Base.Name, calibrated, written.Values);
            streams.Report([
                .. files.Problems.Warnings,
                .. calibrated.Warnings.Select(each => new Problem(new Place(records, 0), each, IsWarning: true)),
            ]);
            streams.Report(
                path is null
                    ? "Nothing was written; --out NEW writes the fitted study."
                    : $"Wrote {path}. Next: distrel run {path}"
            );
        });
        return command;
    }

    private static List<MeasuredYear> Measured(string path, LogChoices choices, TextFiles files)
    {
        var years = FeederTables.Measured(path, choices.Table, choices.DurationUnitHours, files);
        years.RemoveAll(each => each.Year < choices.From?.Year || each.Year > choices.To?.Year);
        return years.Count > 0
            ? years
            : throw new StudyException(new Place(path, 0), "the table has no figures to fit to");
    }

    // Not even --force replaces what the fit came from.
    private static void CheckTarget(string path, params string[] inputs)
    {
        static string Whole(string name)
        {
            var file = new FileInfo(
                Path.HasExtension(name) && !Directory.Exists(name) ? name : Path.Combine(name, StudyDocument.InFolder)
            );
            return (file.Exists ? file.ResolveLinkTarget(returnFinalTarget: true) ?? file : file).FullName;
        }

        if (inputs.Any(input => input.Length > 0 && Whole(input) == Whole(path)))
            throw new CommandException(
                $"--out {path} would replace what is being fitted; give another name",
                ExitCode.BadInput
            );
    }

    private static Mapping Checked(Mapping document)
    {
        SweepReader.Read(document, new Problems());
        return document;
    }

    private static string[] Comments(Calibrated calibrated, string study, string records) =>
        [
            $"{Path.GetFileName(Path.TrimEndingDirectorySeparator(study))}, fitted by 'distrel calibrate' to {Path.GetFileName(records)}:",
            $"{calibrated.Basis}.",
            "'uncertainty' has the 95% range of each fitted value, and 'measured' the indices of the records.",
        ];
}
