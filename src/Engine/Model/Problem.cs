namespace DistRel.Engine.Model;

/// <summary>Where something was written: a file or an option, and a line from 1, or 0 where there is none.</summary>
/// <param name="Column">For a value that was taken from a user's own table, the header of its column.</param>
internal readonly record struct Place(string? File, int Line, string? Column = null)
{
    public Place WholeFile => new(File, 0);

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File ?? "study";
}

internal sealed record Problem(Place Place, string Message, bool IsWarning = false)
{
    /// <summary>A name from the input, cut to a length that a message can carry, with no control characters.</summary>
    public static string Shorten(string name)
    {
        var kept = name.Length > 60 ? name[..57] + "..." : name;
        return string.Concat(kept.Select(letter => char.IsControl(letter) ? '?' : letter));
    }

    public override string ToString() => $"{Place}: {(IsWarning ? "warning" : "error")}: {InColumn}{Message}";

    private string InColumn => Place.Column is null ? "" : $"column '{Shorten(Place.Column)}': ";
}

/// <summary>Bad input. The message has a line for every error that was found, with its file, line and cause.</summary>
public sealed class StudyException : Exception
{
    internal StudyException(IReadOnlyList<Problem> problems)
        : base(string.Join(Environment.NewLine, problems)) => Problems = problems;

    internal StudyException(Place place, string message)
        : this([new Problem(place, message)]) { }

    internal IReadOnlyList<Problem> Problems { get; }
}
