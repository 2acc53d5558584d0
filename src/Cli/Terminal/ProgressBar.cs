using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Cli.Terminal;

/// <summary>One line on standard error that is drawn over and over, and wiped at the end.</summary>
internal sealed class ProgressBar(TextWriter error, Func<int> columns) : IDisposable
{
    private const int Cells = 12;
    private int _drawn;

    /// <summary>Null where standard error is not a terminal.</summary>
    public static ProgressBar? On(Streams streams) =>
        streams.ErrorIsTerminal ? new ProgressBar(streams.Error, () => Console.WindowWidth) : null;

    public void Show(StudyStatus status)
    {
        if (status.Search is { } search)
        {
            Show(search, status.State == StudyState.Paused ? "paused" : "searching");
            return;
        }

        var share = (double)status.YearsDone / status.YearsExpected;
        var left = status.State == StudyState.Paused ? "paused" : "waiting";
        if (status.SecondsLeft is { } seconds)
            left = $"{Figures.Seconds(Math.Ceiling(seconds))} left";
        Show(
            share,
            left,
            $"SAIDI {Figures.Of(status.Saidi.ToEstimate())}",
            $"SAIFI {Figures.Of(status.Saifi.ToEstimate())}",
            $"{status.YearsDone:N0} years"
        );
    }

    public void Show(SearchProgress search, string state = "searching") =>
        Show(
            search.Share(),
            state,
            $"{OptimizationTexts.Label(search.Minimize)} {Figures.Of(search.Best)}",
            $"{search.PlansTried:N0} plans"
        );

    public void Dispose() => Draw("");

    private void Show(double share, string state, params string[] figures)
    {
        var bar = new string('█', (int)(share * Cells)).PadRight(Cells, '░');
        var percent = $"{Math.Floor(share * 100)}%".PadLeft(4);
        string[] parts = [$"{bar} {percent}  {state}", .. figures];
        // A line that wraps could not be drawn over.
        var width = columns();
        var room = (width > 0 ? width : 80) - 1;
        Draw(parts.Aggregate((line, part) => line.Length + 2 + part.Length <= room ? $"{line}  {part}" : line));
    }

    private void Draw(string line)
    {
        if (_drawn + line.Length > 0)
            error.Write($"\r{line.PadRight(_drawn)}{(line.Length == 0 ? "\r" : "")}");
        _drawn = line.Length;
    }
}
