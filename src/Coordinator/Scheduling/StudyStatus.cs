using System.Text.Json;
using System.Text.Json.Serialization;
using DistRel.Engine.Results;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

internal enum StudyState
{
    Running,
    Paused,
    Done,
    Cancelled,
    Failed,
}

internal sealed record Interval(double Mean, double HalfWidth)
{
    public static Interval Of(Estimate estimate) => new(estimate.Mean, estimate.HalfWidth);

    public Estimate ToEstimate() => new(Mean) { Ci95 = (Mean - HalfWidth, Mean + HalfWidth) };
}

/// <summary>What one node has done for a study since the coordinator started.</summary>
internal sealed record WorkerShare(string Node, long Years, double Share);

/// <summary>
/// A study as operators see it and as the store keeps it. Years are of all its scenarios, and estimates of its base
/// case.
/// </summary>
internal sealed record StudyStatus(string Id, string Name, StudyState State, DateTimeOffset Submitted)
{
    public const int MostInputWarnings = 20;

    public static JsonSerializerOptions Json { get; } = Configure(new JsonSerializerOptions());

    /// <summary>A study of higher priority takes the threads first.</summary>
    public int Priority { get; init; }

    /// <summary>Whether DistRel made the id up. Null for a study from a version that did not say.</summary>
    public bool? IdIsRandom { get; init; }

    public DateTimeOffset? Ended { get; init; }
    public long YearsDone { get; init; }

    /// <summary>The years that workers have simulated of batches that are not finished.</summary>
    public double YearsUnderWay { get; init; }

    public long YearsExpected { get; init; }
    public int Scenarios { get; init; } = 1;
    public int ScenariosDone { get; init; }

    /// <summary>The time for which it has been simulating.</summary>
    public double Seconds { get; init; }

    public double YearsPerSecond { get; init; }
    public double? SecondsLeft =>
        State == StudyState.Running && YearsPerSecond > 0 ? (YearsExpected - YearsDone) / YearsPerSecond : null;
    public Interval Saifi { get; init; } = new(0, 0);
    public Interval Saidi { get; init; } = new(0, 0);
    public Interval Eens { get; init; } = new(0, 0);

    /// <summary>Set for an optimisation, which has no years or estimates.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SearchProgress? Search { get; init; }

    public IReadOnlyList<WorkerShare> Workers { get; init; } = [];

    /// <summary>The first warnings that 'distrel check' would give of it.</summary>
    public IReadOnlyList<string> InputWarnings { get; init; } = [];

    /// <summary>Why it failed.</summary>
    public string? Error { get; init; }

    /// <summary>Why it is not being saved just now.</summary>
    public string? Warning { get; init; }

    [JsonIgnore]
    public bool IsOver => State > StudyState.Paused;

    [JsonIgnore]
    public StudyId Key => new(Id, Submitted.UtcTicks);

    [JsonIgnore]
    public string StateName => State.ToString().ToLowerInvariant();

    /// <summary>The most threads that the workers had at once while it ran.</summary>
    [JsonIgnore]
    public int Threads { get; init; }

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.WriteIndented = true;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower));
        return options;
    }
}
