using System.Buffers.Binary;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class LimitTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_huge_file_is_refused()
    {
        using (var file = File.Create(_scratch["huge.yaml"]))
            file.SetLength(Limits.FileBytes + 1);

        Assert.Contains("larger than the limit of 500 MB", Refusal(_scratch["huge.yaml"]));
    }

    [Theory]
    [InlineData("deep.yaml")]
    [InlineData("deep.json")]
    public void Deep_nesting_is_refused(string name) =>
        Assert.Contains(
            "nested deeper than the limit of 32",
            Refusal(_scratch.Write(name, $"{{\"name\": {new string('[', 100_000)}"))
        );

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable
            .Range(1, 12)
            .Select(level => $"a{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 10))}]\n");

        Assert.Contains(
            "aliases stand for more than the limit",
            Refusal(_scratch.Write("aliases.yaml", "a0: &a0 x\n" + string.Concat(levels)))
        );
    }

    [Fact]
    public async Task A_workbook_that_unpacks_to_too_much_is_refused()
    {
        await Distrel.Run("new", _scratch["study.xlsx"]);
        var bytes = File.ReadAllBytes(_scratch["study.xlsx"]);
        // The unpacked size of the last entry in the archive's directory.
        BinaryPrimitives.WriteUInt32LittleEndian(
            bytes.AsSpan(bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24),
            (uint)Limits.UnpackedWorkbookBytes
        );

        Assert.Contains("unpacks to more than the limit of 1,000 MB", Refusal(_scratch.Write("study.xlsx", bytes)));
    }

    [Theory]
    [InlineData(Limits.IncludeDepth + 2, 1, "deeper than the limit of 50")]
    [InlineData(20, 2, "more than the limit of 100,000 times")]
    public void Includes_that_go_too_deep_or_multiply_are_refused(int depth, int times, string cause)
    {
        for (var level = 0; level <= depth; level++)
            _scratch.Write(
                $"{level}.dss",
                level == depth ? "" : string.Concat(Enumerable.Repeat($"Redirect {level + 1}.dss\n", times))
            );

        Assert.Contains(cause, Assert.Throws<StudyException>(() => Samples.Import(_scratch["0.dss"])).Message);
    }

    private static string Refusal(string path) => Assert.Throws<StudyException>(() => Studies.Load(path)).Message;
}
