using System.Text;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Terminal;

/// <summary>Standard output, for results, and standard error, for progress and problems.</summary>
internal sealed class Streams(Stream output, TextWriter error, bool outIsTerminal = false, bool errorIsTerminal = false)
    : IDisposable
{
    // Past this many, warnings are the same few slips over and over.
    private const int MostWarnings = 20;

    public TextWriter Out { get; } = new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true);
    public TextWriter Error => error;
    public bool OutIsTerminal => outIsTerminal;
    public bool ErrorIsTerminal => errorIsTerminal;

    public static Streams OfConsole()
    {
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UTF8Encoding(false);
        var isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        return new Streams(
            Console.OpenStandardOutput(),
            Console.Error,
            !Console.IsOutputRedirected && !isDumb,
            !Console.IsErrorRedirected && !isDumb
        );
    }

    public void WriteBytes(Action<Stream> write)
    {
        Out.Flush();
        write(output);
        output.Flush();
    }

    public void Report(string message)
    {
        Out.Flush();
        error.WriteLine(Words.Printable(message));
    }

    public void Report(IReadOnlyList<Problem> problems)
    {
        var shown = problems.All(problem => problem.IsWarning) ? MostWarnings : int.MaxValue;
        foreach (var problem in problems.Take(shown))
            Report(problem.ToString());
        if (problems.Count > shown)
            Report($"... and {problems.Count - shown:N0} more warnings");
    }

    public void Dispose() => Out.Dispose();
}
