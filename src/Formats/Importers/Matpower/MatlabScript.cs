using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>
/// Follows the statements of a case file. One that it cannot work out is refused if it could change the data that is
/// read, and otherwise leaves its variable unknown.
/// </summary>
internal sealed class MatlabScript
{
    private static readonly string[] BlockOpeners = ["if", "for", "parfor", "while", "switch", "try"];
    private static readonly string[] Harmless = ["define_constants", "disp", "fprintf", "warning", "clc", "format"];

    // The columns that the importer cannot do without, from 0.
    private static readonly Dictionary<string, int[]> ColumnsRead = new()
    {
        ["bus"] = [0, 1, 2, 9],
        ["branch"] = [0, 1, 8, 10],
        ["gen"] = [0, 7, 8],
    };

    private readonly string _file;
    private readonly List<Token[]> _statements;
    private readonly MatlabWorkspace _workspace = new();
    private readonly string _output = "mpc";
    private bool _hasReturned;

    public MatlabScript(string file, string text)
    {
        _file = file;
        _statements = MatlabSyntax.Statements(text, file);
        var isFunction = _statements is [[{ Text: "function" }, ..], ..];
        if (_statements is [[{ Text: "function" }, { IsName: true } output, { Text: "=" }, ..], ..])
            _output = output.Text;
        Run(isFunction ? 1 : 0, _statements.Count, depth: 0);
    }

    public static bool Recognises(string text) => text.Contains("mpc.bus", StringComparison.Ordinal);

    /// <summary>The case's bus, branch, gen or baseMVA. In format version 1 each is a variable of its own.</summary>
    public MatlabValue? Matrix(string name) =>
        _workspace.Variables.GetValueOrDefault($"{_output}.{name}") ?? _workspace.Variables.GetValueOrDefault(name);

    private void Run(int from, int to, int depth)
    {
        for (var at = from; at < to && !_hasReturned; at++)
        {
            var statement = _statements[at];
            try
            {
                _workspace.Spend(statement.Length);
                if (BlockOpeners.Contains(statement[0].Text))
                    at = RunBlock(at, depth + 1);
                else
                    Execute(statement);
            }
            catch (CannotFollowException error)
            {
                throw Refusal(statement[0].Line, error);
            }
        }
    }

    /// <returns>The position of the block's end.</returns>
    private int RunBlock(int start, int depth)
    {
        if (depth > Limits.Nesting)
            throw new CannotFollowException($"it is nested deeper than the limit of {Limits.Nesting}");
        var parts = PartsOfBlock(start);
        var head = _statements[start];
        if (head is [{ Text: "for" }, { IsName: true } counter, { Text: "=" }, ..])
        {
            foreach (var column in Evaluate(head, 3).Transposed().Rows)
            {
                _workspace.Variables[counter.Text] = new MatlabValue([column]).Transposed();
                Run(start + 1, parts[^1], depth);
            }
        }
        else if (head[0].Text == "if")
        {
            var taken = parts[..^1].FindIndex(part => Holds(_statements[part]));
            if (taken >= 0)
                Run(parts[taken] + 1, parts[taken + 1], depth);
        }
        else
        {
            throw new CannotFollowException("of blocks it follows only 'if', and 'for NAME = VALUES'");
        }

        return parts[^1];
    }

    // The positions of a block's first statement, of each elseif and else, and of its end.
    private List<int> PartsOfBlock(int start)
    {
        List<int> parts = [start];
        var inner = 0;
        for (var at = start + 1; at < _statements.Count; at++)
        {
            _workspace.Spend(1);
            var word = _statements[at][0].Text;
            var isEnd = word is "end" or "endif" or "endfor" or "endwhile" or "endswitch";
            if (inner == 0 && (isEnd || word is "else" or "elseif"))
                parts.Add(at);
            if (isEnd && inner == 0)
                return parts;
            if (isEnd)
                inner--;
            else if (BlockOpeners.Contains(word))
                inner++;
        }

        throw new CannotFollowException("the block has no end");
    }

    private bool Holds(Token[] condition)
    {
        if (condition[0].Text == "else")
            return condition.Length == 1
                ? true
                : throw new CannotFollowException("'else' must be a statement of its own");
        var value = Evaluate(condition, 1);
        if (value.Cells.Any(double.IsNaN))
            throw new CannotFollowException("the condition's value is not known");
        return value.Count > 0 && value.Cells.All(cell => cell != 0);
    }

    private void Execute(Token[] statement)
    {
        var word = statement[0].Text;
        var equals = Array.FindIndex(statement, token => token.Text == "=");
        if (word is "return" or "function" or "end" or "endfunction")
            _hasReturned = true;
        else if (equals > 0 && statement[0].IsName)
            Assign(statement, equals);
        else if (equals > 0 && word == "[")
            AssignSeveral(statement, equals);
        else if (!Harmless.Contains(word) && !(statement.Length == 1 && _workspace.Variables.ContainsKey(word)))
            throw new CannotFollowException($"'{Words.Shorten(word)}' is not known to it");
    }

    // MATPOWER's idx_bus, idx_brch and idx_gen give names to the columns, which are known already.
    private void AssignSeveral(Token[] statement, int equals)
    {
        var namesColumns = statement[^1].Text.StartsWith("idx_", StringComparison.Ordinal);
        foreach (var name in statement[..equals].Where(token => token.IsName).Select(token => token.Text))
        {
            if (IsData(name))
                throw new CannotFollowException("it cannot work out several values at once");
            if (!namesColumns || !MatlabWorkspace.IsConstant(name))
                _workspace.Variables[name] = null;
        }
    }

    private void Assign(Token[] statement, int equals)
    {
        var name = statement[0].Text;
        var isEmptyStart =
            statement[(equals + 1)..] is [{ Text: "struct" }] or [{ Text: "struct" }, { Text: "(" }, { Text: ")" }];
        if (name == _output && isEmptyStart && Matrix("bus") is null)
            return;
        var right = new MatlabExpression(new ArraySegment<Token>(statement)[(equals + 1)..], _workspace);
        try
        {
            if (equals > 1)
                AssignPart(name, new ArraySegment<Token>(statement)[1..equals], right);
            else
                _workspace.Variables[name] = CopyOf(right.Value());
        }
        catch (CannotFollowException error) when (!_workspace.IsExhausted)
        {
            if (IsData(name))
                throw Refusal(Math.Max(right.Line, statement[0].Line), error);
            _workspace.Variables[name] = null;
        }
    }

    private MatlabValue CopyOf(MatlabValue value)
    {
        _workspace.Spend(value.Count);
        return value with { Rows = value.Rows.ConvertAll(row => row.ToArray()) };
    }

    private void AssignPart(string name, ArraySegment<Token> left, MatlabExpression right)
    {
        if (_workspace.Variables.GetValueOrDefault(name) is not { } target || left[^1].Text != ")")
            throw new CannotFollowException($"it cannot set this part of '{Words.Shorten(name)}'");
        var (rows, columns) = new MatlabExpression(left, _workspace).Indices(target, spareRows: 1);
        var read = ColumnsRead.GetValueOrDefault(name.Split('.')[^1]);
        MatlabValue value;
        try
        {
            value = right.Value();
        }
        catch (CannotFollowException) when (read?.Intersect(columns).Any() == false && !_workspace.IsExhausted)
        {
            value = MatlabValue.Of(double.NaN);
        }

        if (value.Count == 0 && columns.Length == target.Width)
            _workspace.Variables[name] = target.WithoutRows([.. rows]);
        else
            target.SetPart(rows, columns, value);
    }

    private bool IsData(string name) =>
        name == _output || ColumnsRead.Keys.Any(matrix => name == matrix || name == $"{_output}.{matrix}");

    private MatlabValue Evaluate(Token[] statement, int from) =>
        new MatlabExpression(new ArraySegment<Token>(statement)[from..], _workspace).Value();

    private StudyException Refusal(int line, CannotFollowException error) =>
        new(
            new Place(_file, line),
            $"this line changes the case's data, or may, and the importer cannot follow it: {error.Message}; "
                + "mend it, or save the case with MATPOWER's savecase and import that"
        );
}
