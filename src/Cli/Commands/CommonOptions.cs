using System.CommandLine;

namespace DistRel.Cli.Commands;

internal static class CommonOptions
{
    public static Option<int> Threads(Command command)
    {
        var threads = new Option<int>("--threads")
        {
            HelpName = "N",
            Description = "The threads that do the work.",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        };
        command.Add(threads.Within(1, 4096));
        return threads;
    }

    public static Option<int> Within(this Option<int> option, int least, int most)
    {
        option.Validators.Add(given =>
        {
            if (
                given.Tokens is [var token]
                && int.TryParse(token.Value, out var value)
                && (value < least || value > most)
            )
                given.AddError($"{option.Name} must be from {least} to {most}.");
        });
        return option;
    }
}
