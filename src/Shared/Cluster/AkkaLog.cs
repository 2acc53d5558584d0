using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Event;
using Microsoft.Extensions.Logging;
using LogLevel = Microsoft.Extensions.Logging.LogLevel;

namespace DistRel.Shared.Cluster;

internal sealed class LogSetup(ILogger logger) : Setup
{
    public ILogger Logger => logger;
}

/// <summary>
/// Passes Akka's log on to the node's. Akka repeats itself twice a second about a peer that is away, so each of its
/// sentences is let through once a minute.
/// </summary>
internal sealed partial class AkkaLog : ReceiveActor
{
    private const long QuietMilliseconds = 60_000;
    private const int ComparedLetters = 60;

    private readonly ILogger _logger = Context.System.Settings.Setup.Get<LogSetup>().Value.Logger;
    private readonly HashSet<string> _said = [];
    private long _forgetAt;

    public AkkaLog()
    {
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<Error>(error => WriteOnce(LogLevel.Error, error));
        Receive<Warning>(warning => WriteOnce(LogLevel.Warning, warning));
        Receive<LogEvent>(other => Write(_logger, LogLevel.Information, other.Message, null));
    }

    [LoggerMessage("Akka: {Text}")]
    private static partial void Write(ILogger logger, LogLevel level, object text, Exception? cause);

    private void WriteOnce(LogLevel level, LogEvent entry)
    {
        if (Environment.TickCount64 >= _forgetAt)
        {
            _said.Clear();
            _forgetAt = Environment.TickCount64 + QuietMilliseconds;
        }

        var letters = $"{entry.Message}".Where(char.IsLetter).Take(ComparedLetters);
        if (_said.Add(string.Concat(letters)))
            Write(_logger, level, entry.Message, entry.Cause);
    }
}
