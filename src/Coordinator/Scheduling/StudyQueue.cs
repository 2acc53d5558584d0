using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// The lowest goes first: by priority, then those that have had no turn, then by the time of waiting.
/// </summary>
internal sealed record WaitingStudy(StudyId Study, int Priority, bool HasHadTurn, long Ticket);

/// <summary>The studies that wait for a turn.</summary>
internal sealed class StudyQueue
{
    private readonly Dictionary<StudyId, WaitingStudy> _byId = [];
    private readonly SortedSet<WaitingStudy> _inOrder = new(
        Comparer<WaitingStudy>.Create((a, b) => Rank(a).CompareTo(Rank(b)))
    );
    private long _tickets;

    public WaitingStudy? First => _inOrder.Min;

    public void Add(StudyId study, int priority, bool hasHadTurn)
    {
        var waiting = new WaitingStudy(study, priority, hasHadTurn, _tickets++);
        if (_byId.TryAdd(study, waiting))
            _inOrder.Add(waiting);
    }

    public void Remove(StudyId study)
    {
        if (_byId.Remove(study, out var waiting))
            _inOrder.Remove(waiting);
    }

    private static (int, bool, long) Rank(WaitingStudy study) => (-study.Priority, study.HasHadTurn, study.Ticket);
}
