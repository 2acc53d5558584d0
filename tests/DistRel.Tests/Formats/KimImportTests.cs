using DistRel.Formats.Documents;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class KimImportTests : IDisposable
{
    // The data of Kim (2015), Figure 4.
    internal const string Figure4 = """
        % 데이터 시작 =====
        모의시간 = 1e8
        노드개수 = 5
        전원점 = [ 1 ]
        부하점 = [ 3 4 ]

        요소개수 = 7
        요소데이터 = [ 1 2 w 1000 1000 w 30 100
                        2 3 w 1000 1000 w 30 100
                        3 4 w 1000 1000 w 30 100
                        2 5 w 1000 1000 w 30 100
                        5 4 w 1000 1000 w 30 100
                        1 4 w 1000 1000 w 30 100
                        2 3 w 1000 1000 w 30 100 ]

        % 데이터 끝 =====
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("cp949")]
    public async Task The_papers_input_file_gives_the_meshed_example(string encoding)
    {
        var source = _scratch.Write(
            "input.txt",
            TextFiles.Named(encoding).GetBytes(Figure4.ReplaceLineEndings("\r\n"))
        );
        Assert.Equal(0, (await Distrel.Run("import", source, "--out", _scratch["study.yaml"])).Code);
        var study = Studies.Load(_scratch["study.yaml"]);
        Assert.Equal(11_416, study.Simulation.Years);
        Assert.Equal(
            Studies.Case("meshed").Analyze().At("loads/load2/frequency"),
            study.Analyze().At("loads/load2/frequency")
        );
    }

    [Theory]
    [InlineData("요소개수 = 7", "요소개수 = 8", ":7: error: '요소개수' is 8")]
    [InlineData("3 4 w 1000 1000 w 30 100", "3 4 w 1000 w 30 100", ":10: error: an element is")]
    [InlineData("5 4 w", "5 9 w", ":12: error: '9' is not a node")]
    [InlineData("1 4 w 1000 1000", "1 4 w 1000 0", ":13: error: distribution 'time_to_failure': a Weibull")]
    public async Task A_slip_in_it_is_named_and_nothing_is_written(string sound, string broken, string error)
    {
        var outcome = await Distrel.Run(
            "import",
            _scratch.Write("input.txt", Figure4.Replace(sound, broken)),
            "--out",
            _scratch["study.yaml"]
        );
        Assert.Equal(2, outcome.Code);
        Assert.Contains(error, outcome.Error);
        Assert.False(File.Exists(_scratch["study.yaml"]));
    }
}
