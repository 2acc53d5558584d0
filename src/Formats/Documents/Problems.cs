using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

/// <summary>Gathers errors and warnings, each once, so that a user sees all of them in one go.</summary>
internal sealed class Problems
{
    private readonly HashSet<Problem> _seen = [];
    private readonly List<Problem> _all = [];
    private readonly HashSet<Problem> _omissions = [];

    /// <summary>
    /// Counts an error each time it is met, so a reader can tell whether the part it has just read was sound.
    /// </summary>
    public int Errors { get; private set; }

    public IReadOnlyList<Problem> Warnings => [.. InOrder().Where(problem => problem.IsWarning)];

    public void Error(Place place, string message) => Add(new Problem(place, message));

    public void Warn(Place place, string message) => Add(new Problem(place, message, IsWarning: true));

    /// <summary>Warns of input that was left out. The warning stays beside any errors, which it may explain.</summary>
    public void WarnOfOmission(Place place, string message)
    {
        Warn(place, message);
        _omissions.Add(new Problem(place, message, IsWarning: true));
    }

    public void Add(Problem problem)
    {
        Errors += problem.IsWarning ? 0 : 1;
        if (_seen.Add(problem))
            _all.Add(problem);
    }

    /// <exception cref="StudyException">There are errors.</exception>
    public void ThrowIfAny()
    {
        if (Errors > 0)
            throw new StudyException([
                .. InOrder().Where(problem => !problem.IsWarning || _omissions.Contains(problem)),
            ]);
    }

    private IEnumerable<Problem> InOrder() =>
        _all.GroupBy(problem => problem.Place.File).SelectMany(file => file.OrderBy(problem => problem.Place.Line));
}
