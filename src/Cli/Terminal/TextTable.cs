using DistRel.Formats.Documents;
using Spectre.Console;

namespace DistRel.Cli.Terminal;

/// <summary>
/// A table with rules and colour on a terminal, and in plain aligned columns when piped. Cells are text, never markup.
/// </summary>
/// <param name="header">A name that ends in a space is of a column that is aligned left.</param>
internal sealed class TextTable(params string[] header)
{
    private readonly List<string[]> _rows = [];

    public void Add(params IEnumerable<string> cells) => _rows.Add([.. cells.Select(Words.Printable)]);

    public void Show(Streams streams)
    {
        streams.Out.WriteLine();
        if (streams.OutIsTerminal)
            ShowStyled(streams.Out);
        else
            ShowPlain(streams.Out);
    }

    private bool IsLeft(int column) => column == 0 || header[column].EndsWith(' ');

    private void ShowPlain(TextWriter output)
    {
        string[][] rows = [Array.ConvertAll(header, name => name.Trim()), .. _rows];
        var widths = header.Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        string Padded(string cell, int column) =>
            IsLeft(column) ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
        foreach (var row in rows)
            output.WriteLine(string.Join("  ", row.Select(Padded)).TrimEnd());
    }

    private void ShowStyled(TextWriter output)
    {
        output.Flush();
        var table = new Table().Border(TableBorder.Horizontal).BorderColor(Color.Grey);
        foreach (var (column, name) in header.Index())
            table.AddColumn(
                new TableColumn(new Text(name.Trim(), new Style(decoration: Decoration.Bold)))
                {
                    Alignment = IsLeft(column) ? Justify.Left : Justify.Right,
                    Padding = new Padding(0, 0, 1, 0),
                }
            );
        foreach (var row in _rows)
            table.AddRow(
                row.Select((cell, column) => new Text(cell, column == 0 ? new Style(Color.Teal) : Style.Plain))
            );
        AnsiConsole.Write(table);
    }
}
