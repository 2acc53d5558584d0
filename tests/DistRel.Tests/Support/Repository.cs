namespace DistRel.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    /// <summary>A study from the examples or from the tests' own cases.</summary>
    public static string Case(string name) =>
        new[] { "examples", "tests/DistRel.Tests/Cases", "tests/DistRel.Tests/Cases/Meeting" }
            .Select(folder => PathOf(folder, $"{name}.yaml"))
            .First(File.Exists);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "DistRel.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}

/// <summary>A folder that is deleted with the test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("distrel-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
