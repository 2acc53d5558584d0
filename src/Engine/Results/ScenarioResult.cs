namespace DistRel.Engine.Results;

/// <param name="Case">The named scenario that it belongs to, or "base".</param>
/// <param name="Values">What the sweep varied, by path.</param>
/// <param name="AnnualCost">What the scenario costs each year beyond the base case, if the study says.</param>
internal sealed record ScenarioLabel(
    string Case,
    IReadOnlyList<(string Path, string Value)> Values,
    double? AnnualCost = null
)
{
    public const string BaseCase = "base";

    public string Name =>
        Values.Count == 0
            ? Case
            : string.Join(
                ", ",
                Values.Select(value => $"{value.Path}={value.Value}").Prepend(Case).Skip(Case == BaseCase ? 1 : 0)
            );
}

/// <summary>The indices of a feeder or a load in one scenario, without the spread of their annual values.</summary>
internal sealed record NamedIndices(string Name, Indices Indices);

/// <summary>The system's indices in one scenario, and by how much each exceeds the base case's.</summary>
internal sealed record ScenarioResult(ScenarioLabel Label, Indices System, Indices Difference)
{
    public IReadOnlyList<NamedIndices> Feeders { get; init; } = [];

    /// <summary>Empty unless the sweep asks for them.</summary>
    public IReadOnlyList<NamedIndices> Loads { get; init; } = [];

    /// <summary>The probability, given the uncertain inputs, that it saves more ECOST than it costs.</summary>
    public double? ChanceItPays { get; init; }

    /// <summary>What it saves in ECOST each year less what it costs, where the study states a cost.</summary>
    public Estimate? NetBenefit =>
        Label.AnnualCost is { } cost && Difference.TryGetValue("ecost", out var change)
            ? new Estimate(-change.Mean - cost)
            {
                StdError = change.StdError,
                Ci95 = change.Ci95 is var (low, high) ? (-high - cost, -low - cost) : null,
                InputRange = change.InputRange is var (least, most) ? (-most - cost, -least - cost) : null,
            }
            : null;

    public static ScenarioResult OfBase(ScenarioLabel label, Indices system) => new(label, system, []);

    /// <summary>For results that share no random numbers, or have none: their variances simply add.</summary>
    public static ScenarioResult Unpaired(ScenarioLabel label, Indices system, Indices baseCase)
    {
        var differences = new Indices();
        foreach (var (key, own) in system.Where(index => baseCase.ContainsKey(index.Key)))
        {
            var other = baseCase[key];
            static double Both(double a, double b) => Math.Sqrt(a * a + b * b);
            var mean = own.Mean - other.Mean;
            var half = Both(own.HalfWidth, other.HalfWidth);
            differences[key] = (own.StdError ?? other.StdError) is null
                ? new Estimate(mean)
                : new Estimate(mean)
                {
                    StdError = Both(own.StdError ?? 0, other.StdError ?? 0),
                    Ci95 = (mean - half, mean + half),
                };
        }

        return new ScenarioResult(label, system, differences);
    }
}
