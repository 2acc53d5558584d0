using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>The variables of a case file, MATPOWER's names for its columns, and a few functions.</summary>
internal sealed class MatlabWorkspace
{
    // Each list numbers its names from 1.
    private static readonly string[] Constants =
    [
        "PQ PV REF NONE",
        "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
    ];

    private long _work;

    public MatlabWorkspace()
    {
        foreach (var (index, name) in Constants.SelectMany(list => list.Split(' ').Index()))
            Variables[name] = MatlabValue.Of(index + 1);
        Variables["pi"] = MatlabValue.Of(Math.PI);
        Variables["true"] = MatlabValue.Of(1) with { IsLogical = true };
        Variables["false"] = MatlabValue.Of(0) with { IsLogical = true };
        Variables["Inf"] = MatlabValue.Of(double.PositiveInfinity);
        Variables["inf"] = MatlabValue.Of(double.PositiveInfinity);
        Variables["NaN"] = MatlabValue.Of(double.NaN);
    }

    /// <summary>By their whole names, such as mpc.bus. One whose value could not be worked out is null.</summary>
    public Dictionary<string, MatlabValue?> Variables { get; } = [];

    public bool IsExhausted => _work > Limits.CaseSteps;

    public static bool IsConstant(string name) => Constants.Any(list => list.Split(' ').Contains(name));

    public static MatlabValue Call(string name, List<MatlabValue> arguments) =>
        (name, arguments) switch
        {
            ("size", [var of, var side]) => MatlabValue.Of(side.Scalar == 1 ? of.Rows.Count : of.Width),
            ("length", [var of]) => MatlabValue.Of(Math.Max(of.Rows.Count, of.Width)),
            ("find", [{ Width: 1 } of]) => Found(of),
            (_, [var of]) when FunctionOfEach(name) is { } function => of.Map(function),
            _ => throw new CannotFollowException($"'{Words.Shorten(name)}' is not known to it"),
        };

    /// <summary>Counts values that are about to be worked on, so that no loop or range goes on without end.</summary>
    public void Spend(double steps)
    {
        _work += steps <= Limits.CaseSteps ? (long)steps : Limits.CaseSteps + 1;
        if (IsExhausted)
            throw new CannotFollowException($"the code takes more than the limit of {Limits.CaseSteps:N0} steps");
    }

    private static MatlabValue Found(MatlabValue column)
    {
        var rows = (column with { IsLogical = true }).AsIndices(column.Rows.Count);
        return new MatlabValue([.. rows.Select(row => new[] { row + 1.0 })]);
    }

    private static Func<double, double>? FunctionOfEach(string name) =>
        name switch
        {
            "sqrt" => Math.Sqrt,
            "abs" => Math.Abs,
            "exp" => Math.Exp,
            "log" => Math.Log,
            "sin" => Math.Sin,
            "cos" => Math.Cos,
            "tan" => Math.Tan,
            "asin" => Math.Asin,
            "acos" => Math.Acos,
            "atan" => Math.Atan,
            _ => null,
        };
}
