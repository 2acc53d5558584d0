using System.Globalization;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>Works out an expression while it reads its tokens.</summary>
internal sealed class MatlabExpression(ArraySegment<Token> tokens, MatlabWorkspace workspace)
{
    // From the loosest binding to the tightest. Signs and powers bind tighter still.
    private static readonly string[][] Operators =
    [
        ["||"],
        ["&&"],
        ["|"],
        ["&"],
        ["==", "~=", "!=", "<", "<=", ">", ">="],
        [":"],
        ["+", "-"],
        ["*", "/", ".*", "./"],
    ];

    private int _at;
    private int _depth;

    // What 'end' stands for, within an index.
    private int? _end;

    // Between square brackets a blank starts the next cell, so that [1 -2] has two and [1 - 2] has one.
    private bool _isInMatrix;

    /// <summary>The line of the token that was read last.</summary>
    public int Line { get; private set; }

    private Token Next => _at < tokens.Count ? tokens[_at] : new Token("", Line, FollowsBlank: true);

    public MatlabValue Value()
    {
        var value = Binary(0);
        Expect("");
        return value;
    }

    /// <summary>The rows and columns that (ROWS, COLUMNS) picks, from 0.</summary>
    /// <param name="spareRows">How many rows past the end may be named.</param>
    public (int[] Rows, int[] Columns) Indices(MatlabValue of, int spareRows = 0)
    {
        Expect("(");
        if (Math.Min(of.Rows.Count, of.Width) == 1 && !HasTwoIndices())
        {
            var only = Index((int)of.Count, 0, ")");
            return of.Width == 1 ? (only, [0]) : ([0], only);
        }

        var rows = Index(of.Rows.Count, spareRows, ",");
        var columns = Index(of.Width, 0, ")");
        workspace.Spend((double)rows.Length * columns.Length);
        return (rows, columns);
    }

    private static MatlabValue Apply(string symbol, MatlabValue left, MatlabValue right)
    {
        MatlabValue Test(Func<double, double, bool> holds) =>
            left.Combine(right, (a, b) => holds(a, b) ? 1 : 0) with
            {
                IsLogical = true,
            };
        return symbol switch
        {
            "+" => left.Combine(right, (a, b) => a + b),
            "-" => left.Combine(right, (a, b) => a - b),
            "*" when left.Count == 1 || right.Count == 1 => Apply(".*", left, right),
            "/" when right.Count == 1 => Apply("./", left, right),
            "^" when left.Count == 1 && right.Count == 1 => Apply(".^", left, right),
            ".*" => left.Combine(right, (a, b) => a * b),
            "./" => left.Combine(right, (a, b) => a / b),
            ".^" => left.Combine(right, Math.Pow),
            _ when left.Cells.Concat(right.Cells).Any(double.IsNaN) => throw new CannotFollowException(
                "it compares values that are not known"
            ),
            "==" => Test((a, b) => a == b),
            "~=" or "!=" => Test((a, b) => a != b),
            "<" => Test((a, b) => a < b),
            "<=" => Test((a, b) => a <= b),
            ">" => Test((a, b) => a > b),
            ">=" => Test((a, b) => a >= b),
            "&" or "&&" => Test((a, b) => a != 0 && b != 0),
            "|" or "||" => Test((a, b) => a != 0 || b != 0),
            _ => throw new CannotFollowException("it does no matrix algebra"),
        };
    }

    private bool HasTwoIndices()
    {
        var depth = 0;
        for (var i = _at; i < tokens.Count && depth >= 0; i++)
        {
            if (tokens[i].Text is "(" or "[")
                depth++;
            else if (tokens[i].Text is ")" or "]")
                depth--;
            else if (depth == 0 && tokens[i].Text == ",")
                return true;
        }

        return false;
    }

    private int[] Index(int length, int spare, string closer)
    {
        var outer = _end;
        _end = length;
        var indices = Take(":") ? [.. Enumerable.Range(0, length)] : Nested(isMatrix: false).AsIndices(length + spare);
        _end = outer;
        Expect(closer);
        return indices;
    }

    private MatlabValue Nested(bool isMatrix)
    {
        var wasInMatrix = _isInMatrix;
        _isInMatrix = isMatrix;
        var value = Binary(0);
        _isInMatrix = wasInMatrix;
        return value;
    }

    private MatlabValue Binary(int level)
    {
        if (level == Operators.Length)
            return Signed(takesPowers: true);
        var value = Binary(level + 1);
        while (Operators[level].Contains(Next.Text) && !StartsNextCell())
        {
            var symbol = Read().Text;
            var right = Binary(level + 1);
            workspace.Spend(Math.Max(value.Count, right.Count));
            value = symbol == ":" ? Range(value.Scalar, right.Scalar, level) : Apply(symbol, value, right);
        }

        return value;
    }

    private bool StartsNextCell() =>
        _isInMatrix
        && Next is { Text: "+" or "-", FollowsBlank: true }
        && _at + 1 < tokens.Count
        && !tokens[_at + 1].FollowsBlank;

    // FIRST:LAST, or FIRST:STEP:LAST.
    private MatlabValue Range(double first, double second, int level)
    {
        var (step, last) = Take(":") ? (second, Binary(level + 1).Scalar) : (1, second);
        var count = Math.Max(0, Math.Floor((last - first) / step + 1e-9) + 1);
        workspace.Spend(count);
        return new MatlabValue([
            [.. Enumerable.Range(0, (int)count).Select(i => first + i * step)],
        ]);
    }

    private MatlabValue Signed(bool takesPowers)
    {
        _depth++;
        if (_depth > Limits.Nesting)
            throw new CannotFollowException($"it is nested deeper than the limit of {Limits.Nesting}");
        MatlabValue value;
        if (Take("-"))
            value = Signed(takesPowers).Map(cell => -cell);
        else if (Take("+"))
            value = Signed(takesPowers);
        else if (Take("~") || Take("!"))
            value = Apply("==", Signed(takesPowers), MatlabValue.Of(0));
        else
            value = takesPowers ? Power() : Primary();
        _depth--;
        return value;
    }

    private MatlabValue Power()
    {
        var value = Primary();
        while (Next.Text is "^" or ".^" or "'")
        {
            workspace.Spend(value.Count);
            var symbol = Read().Text;
            value = symbol == "'" ? value.Transposed() : Apply(symbol, value, Signed(takesPowers: false));
        }

        return value;
    }

    private MatlabValue Primary()
    {
        var token = Read();
        if (token.Text == "[")
            return Matrix();
        if (token.Text == "end" && _end is { } end)
            return MatlabValue.Of(end);
        if (token.IsName)
            return Named(token.Text);
        if (double.TryParse(token.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return MatlabValue.Of(number);
        if (token.Text != "(")
            throw Unexpected(token);
        var inner = Nested(isMatrix: false);
        Expect(")");
        return inner;
    }

    private MatlabValue Named(string name)
    {
        var hasArguments = Next.Text == "(" && !(_isInMatrix && Next.FollowsBlank);
        if (workspace.Variables.TryGetValue(name, out var variable))
        {
            if (variable is null)
                throw new CannotFollowException($"the value of '{Words.Shorten(name)}' is not known to it");
            if (!hasArguments)
                return variable;
            var (rows, columns) = Indices(variable);
            return variable.Part(rows, columns) with { IsLogical = variable.IsLogical };
        }

        var arguments = new List<MatlabValue>();
        if (hasArguments && Take("("))
        {
            for (; !Take(")"); Take(","))
                arguments.Add(Nested(isMatrix: false));
        }

        workspace.Spend(arguments.Sum(argument => argument.Count));
        return MatlabWorkspace.Call(name, arguments);
    }

    private MatlabValue Matrix()
    {
        var matrix = new MatlabValue([]);
        var areLogical = true;
        while (!Take("]"))
        {
            var line = Next.Line;
            var parts = PartsOfRow();
            if (parts.Exists(part => part.Rows.Count != parts[0].Rows.Count))
                throw new CannotFollowException("the parts of this row differ in height");
            areLogical &= parts.TrueForAll(part => part.IsLogical);
            for (var i = 0; parts.Count > 0 && i < parts[0].Rows.Count; i++)
            {
                double[] row = [.. parts.SelectMany(part => part.Rows[i])];
                if (matrix.Rows.Count > 0 && row.Length != matrix.Width)
                    throw new CannotFollowException(
                        $"this row has {row.Length} values, and the first has {matrix.Width}"
                    );
                matrix.Rows.Add(row);
                matrix.Lines.Add(line);
            }

            Take(";");
        }

        return matrix with
        {
            IsLogical = areLogical,
        };
    }

    private List<MatlabValue> PartsOfRow()
    {
        var parts = new List<MatlabValue>();
        while (Next.Text is not (";" or "]"))
        {
            var part = Nested(isMatrix: true);
            workspace.Spend(part.Count);
            if (part.Count > 0)
                parts.Add(part);
            if (!Take(",") && !Next.FollowsBlank && Next.Text is not (";" or "]"))
                throw Unexpected(Next);
        }

        return parts;
    }

    private Token Read()
    {
        var token = Next;
        Line = token.Line;
        _at++;
        return token;
    }

    private bool Take(string symbol)
    {
        var isNext = Next.Text == symbol;
        if (isNext)
            Read();
        return isNext;
    }

    private void Expect(string symbol)
    {
        if (!Take(symbol))
            throw Unexpected(Next);
    }

    private static CannotFollowException Unexpected(Token token) =>
        new(
            token.Text.Length == 0 ? "the expression stops short" : $"it cannot read '{Words.Shorten(token.Text)}' here"
        );
}
