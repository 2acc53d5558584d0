using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlScalar = YamlDotNet.Core.Events.Scalar;

namespace DistRel.Formats.Documents;

/// <summary>
/// Writes a document as people write studies: a block for each section, and a line for each entry in it.
/// </summary>
internal static partial class YamlWriter
{
    /// <param name="isText">
    /// Whether a field holds text, which is quoted where another program would take it for a number or a flag.
    /// </param>
    public static void Write(
        TextWriter writer,
        Mapping document,
        IEnumerable<string> comments,
        Func<string, bool> isText
    )
    {
        foreach (var comment in comments)
            writer.Write($"# {Words.Printable(comment)}".TrimEnd() + "\n");
        foreach (var (index, entry) in document.Entries.Index())
        {
            if (index > 0 && entry.Value is not Scalar)
                writer.Write('\n');
            WriteDocument(writer, new Mapping([entry]), 0, isText);
        }
    }

    /// <summary>A value on one line, as a cell or an option takes it.</summary>
    public static string OneLine(Node value)
    {
        if (value is Scalar scalar)
            return scalar.Text.Length == 0 ? "null" : scalar.Text;
        using var writer = new StringWriter();
        WriteDocument(writer, value, 2, _ => false);
        return writer.ToString().Trim();
    }

    private static void WriteDocument(TextWriter writer, Node root, int depth, Func<string, bool> isText)
    {
        var emitter = new Emitter(
            writer,
            new EmitterSettings(2, int.MaxValue, false, 1024, indentSequences: true, newLine: "\n")
        );
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(emitter, root, depth, asText: false, isText);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
    }

    private static void Emit(Emitter emitter, Node node, int depth, bool asText, Func<string, bool> isText)
    {
        switch (node)
        {
            case Scalar { Text: var text }:
                var mustQuote = text is "null" or "~" or "<<" || (asText && LooksTyped().IsMatch(text));
                emitter.Emit(
                    new YamlScalar(
                        default,
                        default,
                        text.Length == 0 ? "null" : text,
                        mustQuote ? ScalarStyle.DoubleQuoted : ScalarStyle.Any,
                        true,
                        true
                    )
                );
                break;
            case Sequence list:
                emitter.Emit(
                    new SequenceStart(default, default, true, depth < 2 ? SequenceStyle.Block : SequenceStyle.Flow)
                );
                foreach (var item in list.Items)
                    Emit(emitter, item, depth + 1, asText, isText);
                emitter.Emit(new SequenceEnd());
                break;
            case Mapping map:
                emitter.Emit(
                    new MappingStart(default, default, true, depth < 2 ? MappingStyle.Block : MappingStyle.Flow)
                );
                foreach (var (key, value, _) in map.Entries)
                {
                    Emit(emitter, new Scalar(key), depth + 1, asText: depth == 1, isText);
                    Emit(emitter, value, depth + 1, isText(key), isText);
                }

                emitter.Emit(new MappingEnd());
                break;
        }
    }

    [GeneratedRegex(
        @"^([-+]?[0-9.][0-9._:eExXoO+-]*|0x[0-9a-f]+|y|n|yes|no|on|off|true|false|null|[-+]?\.inf|\.nan)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LooksTyped();
}
