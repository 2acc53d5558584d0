using DistRel.Engine.Reporting;
using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Formats.Report;

/// <summary>An optimisation as the frontier's script takes it.</summary>
internal static class FrontierData
{
    /// <param name="network">That of the one diagram; null where it is drawn feeder by feeder, or not at all.</param>
    public static object Of(OptimizationResult found, NetworkOutline? network)
    {
        var choices = found.Frontier.SelectMany(point => point.Choices).DistinctBy(KeyOf).ToList();
        var numbers = choices.Index().ToDictionary(each => KeyOf(each.Item), each => each.Index);
        var nodes = (network?.Nodes ?? []).Index().ToLookup(node => node.Item.Name, node => node.Index);
        var index = found.Goal.Index;
        return new
        {
            Index = new
            {
                Label = OptimizationTexts.Label(found.Goal.Minimize),
                Unit = IndexNames.Unit(index),
                IsTime = index == "saidi",
            },
            BenefitIn = IndexNames.Label(index),
            Summary = $"{OptimizationTexts.Summary(found)} {OptimizationTexts.Proof(found)}",
            found.Goal.Target,
            found.Chosen,
            Choices = choices.Select(choice => new
            {
                choice.Option,
                choice.At,
                Cost = choice.AnnualCost,
                choice.Change,
                Nodes = choice.Nodes.SelectMany(name => nodes[name]),
            }),
            Plans = found.Frontier.Select(point => new
            {
                Cost = point.AnnualCost,
                point.Value,
                point.Bound,
                Choices = point.Choices.Select(choice => numbers[KeyOf(choice)]),
                Benefits = point.Choices.Select(choice => choice.Benefit),
            }),
            Check = found.Check is { } check
                ? new
                {
                    Title = OptimizationTexts.CheckTitle(check),
                    Header = OptimizationTexts.CheckHeader,
                    Rows = OptimizationTexts.CheckRows(check),
                }
                : null,
            Robustness = OptimizationTexts.Robustness(found),
        };
    }

    private static (string, string?) KeyOf(TakenChoice choice) => (choice.Option, choice.At);
}
