using System.Net;
using System.Reflection;
using System.Text;
using System.Text.Json;
using DistRel.Engine.Reporting;
using DistRel.Engine.Results;

namespace DistRel.Formats.Report;

/// <summary>Puts a report together: the page, its scripts, the chart library and the data, in one file.</summary>
internal static class ReportPage
{
    private static readonly string[] Scripts =
    [
        "elements.js",
        "charts.js",
        "distributions.js",
        "diagram.js",
        "flow.js",
        "network.js",
        "overview.js",
        "ranges.js",
        "frontier.js",
        "sections.js",
    ];

    public static void Write(Stream stream, ReportContent content) =>
        Write(stream, content.Result.Study, ReportData.Of(content));

    public static void WriteComparison(Stream stream, StudyResult a, StudyResult b, ScenarioResult[] pair) =>
        Write(stream, $"{pair[1].Label.Name} compared with {pair[0].Label.Name}", ReportData.OfComparison(a, b, pair));

    /// <param name="scripts">Those of a page of another kind.</param>
    public static void Write(Stream stream, string title, object data, string[]? scripts = null)
    {
        void Put(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
        void Script(Assembly assembly, string name)
        {
            Put("<script>");
            Copy(assembly, name, stream);
            Put("</script>\n");
        }

        var own = typeof(ReportPage).Assembly;
        var heading = WebUtility.HtmlEncode(title);
        const string Policy =
            "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";
        Put("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">");
        Put("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        Put($"<meta http-equiv=\"Content-Security-Policy\" content=\"{Policy}\">\n");
        Put($"<link rel=\"icon\" href=\"data:,\"><title>{heading}</title><style>");
        Copy(own, "report/report.css", stream);
        Put($"</style></head><body><main><h1>{heading}</h1>");
        Put("<noscript>This report needs JavaScript.</noscript></main>\n");
        Put("<script id=\"data\" type=\"application/json\">");
        JsonSerializer.Serialize(stream, data, PageJson.Options);
        Put("</script>\n");
        var plotly = Assembly.Load("Plotly.NET");
        var library = plotly
            .GetManifestResourceNames()
            .Single(name => name.EndsWith(".min.js", StringComparison.Ordinal));
        Script(plotly, $"{library}.LICENSE.txt");
        Script(plotly, library);
        foreach (var script in scripts ?? Scripts)
            Script(own, $"report/{script}");
        Put("</body></html>\n");
    }

    private static void Copy(Assembly assembly, string name, Stream target)
    {
        using var source = assembly.GetManifestResourceStream(name)!;
        source.CopyTo(target);
    }
}
