using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace DistRel.Shared;

/// <summary>The nodes' traces and metrics. They cost next to nothing unless an exporter listens.</summary>
internal static class Telemetry
{
    public const string Name = "DistRel";

    private static readonly Meter Meter = new(Name);

    public static ActivitySource Traces { get; } = new(Name);

    public static Counter<long> YearsMerged { get; } =
        Meter.CreateCounter<long>("distrel.years.merged", "{year}", "The years that the coordinator has merged.");

    public static Counter<long> StudiesEnded { get; } =
        Meter.CreateCounter<long>("distrel.studies.ended", "{study}", "The studies that have ended, by their state.");

    public static Histogram<double> BatchSeconds { get; } =
        Meter.CreateHistogram<double>("distrel.batch.duration", "s", "The thread time of a worker's batches.");

    public static Activity? Trace(string step, StudyId study) =>
        Traces.StartActivity(step)?.SetTag("distrel.study", study.Value);

    public static Activity? Trace(string step, BatchId batch) =>
        Trace(step, batch.Job.Study)
            ?.SetTag("distrel.scenario", batch.Job.Scenario)
            .SetTag("distrel.batch", batch.Index);
}
