using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Results;

namespace DistRel.Cli.Terminal;

/// <summary>An optimisation as tables in the terminal: the frontier, the chosen plan, and its checks.</summary>
internal static class FrontierView
{
    private const int MostRows = 40;
    private const int MostNamed = 2;

    public static void Show(Streams streams, OptimizationResult found)
    {
        ShowFrontier(streams, found);
        ShowPlan(streams, found);
        if (found.Check is { } check)
        {
            var table = new TextTable(OptimizationTexts.CheckHeader);
            foreach (var row in OptimizationTexts.CheckRows(check))
                table.Add(row);
            table.Show(streams);
            streams.Out.WriteLine(OptimizationTexts.CheckTitle(check));
        }

        streams.Out.WriteLine();
        streams.Out.WriteLine(OptimizationTexts.Summary(found));
        if (OptimizationTexts.Robustness(found) is { } robustness)
            streams.Out.WriteLine(robustness);
        streams.Out.WriteLine(OptimizationTexts.Proof(found));
    }

    private static void ShowFrontier(Streams streams, OptimizationResult found)
    {
        var stride = 1 + (found.Frontier.Count - 1) / MostRows;
        var shown = found
            .Frontier.Where((_, i) => i % stride == 0 || i == found.Chosen || i == found.Frontier.Count - 1)
            .ToList();
        var table = new TextTable("Annual cost", OptimizationTexts.Label(found.Goal.Minimize), "Beside the row above ");
        foreach (var (row, point) in shown.Index())
        {
            var step = OptimizationOutput.StepBetween(row == 0 ? [] : shown[row - 1].Choices, point.Choices, MostNamed);
            var mark = found.MeetsTarget == true && point == found.Plan ? " (chosen)" : "";
            table.Add(
                Figures.Of(point.AnnualCost) + mark,
                Figures.Of(point.Value),
                step.Length == 0 ? "as it is" : step
            );
        }

        table.Show(streams);
        if (shown.Count < found.Frontier.Count)
            streams.Out.WriteLine($"{shown.Count} of {found.Frontier.Count:N0} plans; --out writes them all.");
    }

    private static void ShowPlan(Streams streams, OptimizationResult found)
    {
        var choices = found.Plan.Choices;
        if (choices.Count == 0)
            return;
        var table = new TextTable(
            "The chosen plan",
            "Annual cost",
            $"{IndexNames.Label(found.Goal.Index)} saved",
            "Change "
        );
        foreach (var choice in choices.OrderByDescending(choice => choice.Benefit).Take(MostRows))
            table.Add(
                OptimizationOutput.NameOf(choice),
                Figures.Of(choice.AnnualCost),
                choice.Benefit is { } benefit ? Figures.Of(benefit, 4) : "",
                Words.Shorten(choice.Change)
            );
        table.Show(streams);
        var more = choices.Count > MostRows ? $" {choices.Count - MostRows:N0} more are in what --out writes." : "";
        streams.Out.WriteLine($"What a choice saves is what the plan would lose without it alone.{more}");
    }
}
