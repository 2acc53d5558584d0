using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// Where studies are between their turns. The actors hold nothing that cannot be had from here again after a restart.
/// </summary>
internal interface IStudyStorage
{
    /// <summary>The studies that are running, oldest first.</summary>
    List<StudyStatus> Running();

    /// <summary>The study as it was last saved; null if it is over. This may take seconds.</summary>
    IStudyWork? Open(StudyId study);

    /// <summary>Makes its progress known, without saving it.</summary>
    void Show(IStudyWork work);

    void Save(IStudyWork work);

    /// <summary>Keeps the result of a study that is done or cancelled.</summary>
    void Finish(IStudyWork work);

    void Fail(StudyId study, StudyFailure failure);
}
