using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Model;
using DistRel.Shared;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace DistRel.Cli.Cluster;

/// <summary>A node's log, and its exporters if any. Disposing of it sends what they still hold.</summary>
internal sealed class Monitoring(ILoggerFactory logs, IDisposable[] exporters) : IDisposable
{
    public ILoggerFactory Logs => logs;

    public void Dispose()
    {
        Array.ForEach(exporters, exporter => exporter.Dispose());
        logs.Dispose();
    }
}

/// <summary>Where a node's log, traces and metrics go.</summary>
internal sealed class MonitoringOptions
{
    private readonly Option<string> _format = new("--log-format")
    {
        Description = "The form of the log, on standard error.",
        DefaultValueFactory = _ => TextLogFormatter.FormatName,
    };
    private readonly Option<string> _collector = new("--otlp")
    {
        HelpName = "URL",
        Description = "Send OpenTelemetry traces and metrics to this collector, by OTLP over HTTP.",
    };

    public MonitoringOptions(Command command)
    {
        command.Add(_format.AcceptOnlyFromAmong(TextLogFormatter.FormatName, ConsoleFormatterNames.Json));
        command.Add(_collector);
    }

    /// <summary>The same options, for a node that this one starts.</summary>
    public string[] PassOn(ParseResult arguments)
    {
        string[] format = [_format.Name, arguments.GetRequiredValue(_format)];
        return arguments.GetValue(_collector) is { } url ? [.. format, _collector.Name, url] : format;
    }

    public Monitoring Start(ParseResult arguments, string role)
    {
        var exporters = arguments.GetValue(_collector) is { } url ? Export(url, role) : [];
        return new Monitoring(
            LoggerFactory.Create(logging => Configure(logging, arguments.GetRequiredValue(_format))),
            exporters
        );
    }

    private static void Configure(ILoggingBuilder logging, string format)
    {
        logging.AddFilter("Microsoft", LogLevel.Warning);
        // The command reports a server that cannot start.
        logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        logging.AddConsoleFormatter<TextLogFormatter, ConsoleFormatterOptions>();
        logging.AddJsonConsole(json =>
        {
            json.UseUtcTimestamp = true;
            json.TimestampFormat = "O";
        });
        logging.AddConsole(console =>
        {
            console.FormatterName = format;
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            // A reader that has stalled must not stall the node.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
    }

    private static IDisposable[] Export(string url, string role)
    {
        if (
            !Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var root)
            || root.Scheme is not ("http" or "https")
        )
            throw new CommandException($"'{url}' is not a URL such as http://127.0.0.1:4318", ExitCode.BadInput);
        var resource = ResourceBuilder
            .CreateDefault()
            .AddService($"distrel-{role}", serviceVersion: EngineVersion.Full);
        var traces = Sdk.CreateTracerProviderBuilder()
            .SetResourceBuilder(resource)
            .AddSource(Telemetry.Name, "Microsoft.AspNetCore")
            .AddOtlpExporter(exporter => Aim(exporter, "v1/traces"));
        var metrics = Sdk.CreateMeterProviderBuilder()
            .SetResourceBuilder(resource)
            .AddMeter(Telemetry.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
            .AddOtlpExporter(exporter => Aim(exporter, "v1/metrics"));
        return [traces.Build(), metrics.Build()];

        void Aim(OtlpExporterOptions exporter, string route)
        {
            exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
            exporter.Endpoint = new Uri(root, route);
        }
    }
}
