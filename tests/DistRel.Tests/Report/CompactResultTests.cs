using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using DistRel.Engine.Model;
using DistRel.Formats.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Report;

public class CompactResultTests
{
    [Fact]
    public async Task The_compact_form_holds_the_same_text_and_gives_the_same_report()
    {
        using var scratch = new Scratch();
        string[] run = ["run", Repository.Case("rbts2-a"), "--years", "1000", "--out", scratch.Folder, "--json"];
        await Distrel.Run(run);
        var compact = await Distrel.Run([.. run, "--compact"]);
        Assert.False(File.Exists(scratch["result.json"]));
        using (
            var text = new StreamReader(
                new GZipStream(File.OpenRead(scratch["result.json.gz"]), CompressionMode.Decompress)
            )
        )
            Assert.Equal(compact.Out, await text.ReadToEndAsync());
        Assert.InRange(new FileInfo(scratch["result.json.gz"]).Length, 1, compact.Out.Length / 4);

        Assert.Equal(0, (await Distrel.Run("report", scratch.Folder, "--out", scratch["again.html"])).Code);
        Assert.Equal(File.ReadAllText(scratch["report.html"]), File.ReadAllText(scratch["again.html"]));

        var cut = scratch.Write("cut.json.gz", File.ReadAllBytes(scratch["result.json.gz"])[..5000]);
        var refused = await Distrel.Run("compare", scratch.Folder, cut);
        Assert.Equal(2, refused.Code);
        Assert.Contains("cut short", refused.Error, StringComparison.Ordinal);

        await Distrel.Run(run);
        Assert.False(File.Exists(scratch["result.json.gz"]));
    }

    [Fact]
    public async Task The_compact_form_needs_a_folder()
    {
        var refused = await Distrel.Run("analyze", Repository.Case("rbts2-a"), "--compact");
        Assert.Equal(2, refused.Code);
        Assert.Contains("give --out", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_result_is_read_from_a_stream_whatever_the_order_of_its_keys_and_wherever_a_buffer_ends()
    {
        var json = Studies.Case("rbts2-a").Simulate(1000).ToJson();
        var reversed = new JsonObject(
            JsonNode.Parse(json).AsObject().Reverse().Select(key => KeyValuePair.Create(key.Key, key.Value.DeepClone()))
        ).ToJsonString();
        Assert.Equal(json, ResultReader.Read(reversed, "result").ToJson());
        // The first buffer of 65,536 bytes ends at each of the first places in a section that is read by its members.
        var loads = json.IndexOf("\"loads\"", StringComparison.Ordinal);
        var first = json.IndexOf("\"format\"", StringComparison.Ordinal);
        Assert.All(Enumerable.Range(0, 60), place =>
        {
            var padding = new string(' ', 65_536 - ((place % 2 == 0 ? loads : first) + place / 2) % 65_536);
            Assert.Equal(json, ResultReader.Read(padding + json, "result").ToJson());
        });
    }

    [Theory]
    [InlineData("""{"loads": {"P": 1}, "format": 2, "method": "analytic"}""", "in format 2")]
    [InlineData("""{"loads": {"P": {}}}""", "not a DistRel result")]
    [InlineData("""{"format": 1, "method": "analytic"} {}""", "not valid JSON")]
    [InlineData("""{"format": 1, "loads": {"P": """, "not valid JSON")]
    [InlineData("", "not valid JSON")]
    public void What_is_not_a_result_of_this_format_is_refused_as_such(string text, string cause)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var refusal = Assert.Throws<StudyException>(() => ResultReader.Read(stream, "result"));
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }
}
