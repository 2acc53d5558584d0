using DistRel.Formats.Documents;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace DistRel.Cli.Cluster;

/// <summary>One line for each entry: the time, the level unless it is ordinary, the message and its cause.</summary>
internal sealed class TextLogFormatter() : ConsoleFormatter(FormatName)
{
    public const string FormatName = "text";

    private readonly bool _showsStacks = Environment.GetEnvironmentVariable("DISTREL_DEBUG") is not null;

    public override void Write<TState>(
        in LogEntry<TState> logEntry,
        IExternalScopeProvider? scopeProvider,
        TextWriter textWriter
    )
    {
        var level = logEntry.LogLevel switch
        {
            >= LogLevel.Error => "error: ",
            LogLevel.Warning => "warning: ",
            _ => "",
        };
        var message = logEntry.Formatter(logEntry.State, logEntry.Exception);
        if (logEntry.Exception is { } cause)
            message += $" ({cause.GetBaseException().Message})";
        var line = Words.Printable(message.ReplaceLineEndings(" "));
        textWriter.WriteLine($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss}Z {level}{line}");
        if (_showsStacks && logEntry.Exception is not null)
            textWriter.WriteLine(logEntry.Exception);
    }
}
