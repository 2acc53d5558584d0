using DistRel.Coordinator.Scheduling;
using Prometheus;

namespace DistRel.Coordinator.Api;

internal static class Metrics
{
    public static async Task Write(Stream output, Operations operations)
    {
        var overview = await operations.Overview();
        var studies = operations.List(new StudyFilter());
        var members = await operations.Members();
        var registry = Prometheus.Metrics.NewCustomRegistry();
        var metrics = Prometheus.Metrics.WithCustomRegistry(registry);
        var workers = Array.FindAll(members, member => member is { Name: not null, Reachable: true });
        metrics.CreateGauge("distrel_workers", "Workers that are reachable.").Set(workers.Length);
        metrics.CreateGauge("distrel_worker_threads", "Their threads.").Set(workers.Sum(worker => worker.Threads));
        metrics
            .CreateGauge("distrel_years_per_second", "The years simulated each second, lately.")
            .Set(overview.RatesOfNodes.Values.Sum());
        metrics
            .CreateGauge("distrel_studies_unsaved", "Studies whose progress or result could not be stored.")
            .Set(studies.Count(s => s.Warning is not null));
        metrics.CreateCounter("distrel_batches_total", "Tallies received.").IncTo(overview.BatchesMerged);
        metrics
            .CreateCounter("distrel_batches_taken_back_total", "Batches that a node did not confirm in time.")
            .IncTo(overview.BatchesTakenBack);
        metrics
            .CreateCounter("distrel_merge_seconds_total", "The coordinator's time on tallies and new orders.")
            .IncTo(overview.BusySeconds);
        var byState = metrics.CreateGauge("distrel_studies", "Studies by their state.", "state");
        foreach (var state in Enum.GetValues<StudyState>())
            byState.WithLabels(state.ToString().ToLowerInvariant()).Set(studies.Count(study => study.State == state));
        var done = metrics.CreateGauge(
            "distrel_study_years_done",
            "The years merged, for each study that is not over.",
            "study"
        );
        foreach (var study in studies.Where(study => !study.IsOver))
            done.WithLabels(study.Id).Set(study.YearsDone);
        await registry.CollectAndExportAsTextAsync(output);
    }
}
