using System.Globalization;
using DistRel.Coordinator.Scheduling;
using DistRel.Formats.Documents;

namespace DistRel.Coordinator.Api;

/// <param name="Arguments">Their names. Only those of 'list' may be left out.</param>
/// <param name="Run">Takes the value of each argument by its name, and gives what to print as JSON.</param>
internal sealed record OperatorCommand(
    string Name,
    string[] Arguments,
    Func<Operations, Func<string, string?>, Task<object>> Run
);

/// <summary>
/// The study commands of the Petabridge.Cmd adapter. They need none of its packages, so they are tested.
/// </summary>
internal static class OperatorCommands
{
    public static IReadOnlyList<OperatorCommand> All { get; } =
    [
        new OperatorCommand("list", ["state", "name", "after", "limit"], List),
        new OperatorCommand("progress", ["id"], (operations, value) =>
            Task.FromResult<object>(operations.Progress(value("id")!))
        ),
        Change("pause", StudyState.Paused),
        Change("resume", StudyState.Running),
        Change("cancel", StudyState.Cancelled),
        new OperatorCommand("delete", ["id"], async (operations, value) => await operations.Delete(value("id")!)),
        new OperatorCommand("backup", ["file"], Backup),
    ];

    private static OperatorCommand Change(string name, StudyState state) =>
        new(name, ["id"], async (operations, value) => await operations.Change(value("id")!, state));

    private static Task<object> List(Operations operations, Func<string, string?> value)
    {
        int? limit = value("limit") is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;
        var filter = new StudyFilter(value("state"), value("name"), value("after"), limit);
        return Task.FromResult<object>(operations.List(filter));
    }

    // The port has no authentication, so no file is ever replaced through it.
    private static async Task<object> Backup(Operations operations, Func<string, string?> value)
    {
        var path = Path.GetFullPath(value("file")!);
        if (Path.Exists(path))
            throw new RefusalException(409, $"'{path}' exists already");
        await using var copy = await operations.Backup();
        AtomicFile.Write(path, copy.CopyTo);
        return path;
    }
}
