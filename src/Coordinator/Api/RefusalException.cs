namespace DistRel.Coordinator.Api;

/// <summary>An operation that cannot be done as asked.</summary>
/// <param name="status">The HTTP status that says why.</param>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;
}
