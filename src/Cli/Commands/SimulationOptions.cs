using System.CommandLine;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Commands;

/// <summary>The options that stand in for the study's simulation section.</summary>
internal sealed class SimulationOptions
{
    private readonly Option<string> _years = new("--years")
    {
        HelpName = "N",
        Description = "The years to simulate; with --precision, the most.",
    };
    private readonly Option<string> _seed = new("--seed") { HelpName = "N", Description = "Fixes the random numbers." };

    private readonly Option<string> _precision = new("--precision")
    {
        HelpName = "SHARE",
        Description =
            "Simulate until the 95% intervals of SAIFI, SAIDI, EENS and ECOST "
            + "are within this share of the means, such as 0.5%.",
    };

    private readonly Option<bool> _reduce = new("--variance-reduction")
    {
        Description = "Sample only overlaps of failures: far tighter means, but no distributions.",
    };

    public SimulationOptions(
        Command command,
        string usualYears = "1e6",
        string usualSeed = "one is chosen and reported"
    )
    {
        _years.Description += $" Default: {usualYears}.";
        _seed.Description += $" Default: {usualSeed}.";
        command.Add(_years);
        command.Add(_precision);
        command.Add(_seed);
        command.Add(_reduce);
    }

    /// <summary>
    /// Writes the options into the document. Either of --years and --precision replaces both of the study's own.
    /// </summary>
    public Mapping Apply(ParseResult arguments, Mapping document)
    {
        var setsLength = (arguments.GetValue(_years) ?? arguments.GetValue(_precision)) is not null;
        foreach (var option in new[] { _years, _precision, _seed })
        {
            var text = arguments.GetValue(option);
            var place = new Place($"{option.Name} {text}", 0);
            if (text is not null && text.Trim().Length == 0)
                throw new StudyException(place, "the value is missing");
            if (text is not null || (setsLength && option != _seed))
                document = Overrides.Set(
                    document,
                    $"simulation.{option.Name[2..]}",
                    new Scalar(text?.Trim() ?? "", place),
                    place
                );
        }

        return arguments.GetValue(_reduce)
            ? Overrides.Set(document, "simulation.variance_reduction", new Scalar("true"), new Place(_reduce.Name, 0))
            : document;
    }
}
