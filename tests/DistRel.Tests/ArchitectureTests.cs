using System.Text.RegularExpressions;
using DistRel.Tests.Support;

namespace DistRel.Tests;

/// <summary>Holds the compiled code to docs/architecture.md.</summary>
public sealed class ArchitectureTests
{
    private static readonly string[] Assemblies =
    [
        "DistRel.Engine",
        "DistRel.Formats",
        "DistRel.Shared",
        "DistRel.Worker",
        "DistRel.Coordinator",
        "distrel",
    ];

    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs", "architecture.md"));
    private static readonly List<Use> Uses = [.. Assemblies.SelectMany(Dependencies.Of)];

    // As namespaces, in the page's order.
    private static readonly List<string> Folders =
    [
        .. Matches(Page, @"(?m)^\| `([\w/]+)` \|").Select(folder => $"DistRel.{folder.Replace('/', '.')}"),
    ];

    [Fact]
    public void The_page_lists_every_folder_and_no_other() =>
        Assert.Equal(Uses.Select(use => use.FromNamespace).Distinct().Order(), Folders.Order());

    /// <summary>Since the folders stand in one order, this rules out every circle between namespaces too.</summary>
    [Fact]
    public void No_folder_uses_one_that_the_page_puts_after_it() =>
        Assert.Empty(Uses.FindAll(use => Folders.IndexOf(use.ToNamespace) > Folders.IndexOf(use.FromNamespace)));

    [Fact]
    public void The_engine_uses_no_actors_files_or_network()
    {
        // Tallies are written to streams that others open.
        const string Forbidden =
            @"^(Akka\.|System\.Net\.|System\.Console|System\.IO\.(File|Directory|Path|Stream(Reader|Writer)|MemoryMapped|Random))";
        static bool IsForbidden(Use use) => Regex.IsMatch(use.Of, Forbidden);

        Assert.Empty(UsesBy("Engine").FindAll(IsForbidden));
        Assert.Contains(UsesBy("Formats"), IsForbidden);
        Assert.Contains(UsesBy("Worker"), IsForbidden);
    }

    [Theory]
    [InlineData("Formats")]
    [InlineData("Shared")]
    [InlineData("Worker")]
    [InlineData("Coordinator")]
    [InlineData("Cli")]
    public void A_project_uses_just_those_types_of_the_engine_that_the_page_names(string project)
    {
        var named = Matches(Matches(Page, $@"(?m)^\| {project} \|(.+)").Single(), @"`(\w+)`");

        var used = UsesBy(project)
            .Where(use => Regex.IsMatch(use.ToNamespace, @"^DistRel\.Engine\.(?!Model$|Results$)"))
            .Select(use => use.Of.Split('.')[^1]);

        Assert.Equal(string.Join(", ", named.Order()), string.Join(", ", used.Distinct().Order()));
    }

    [Fact]
    public void Every_type_that_the_page_names_exists()
    {
        var types = Uses.Select(use => use.By.Split('.')[^1]).Concat(Folders.Select(folder => folder.Split('.')[^1]));
        string[] others = [nameof(ArchitectureTests), nameof(RandomNetworks), "Page"];

        Assert.Empty(Matches(Page, @"`([A-Z]\w+)`").Except(types).Except(others));
    }

    private static List<Use> UsesBy(string project) =>
        Uses.FindAll(use => use.By.StartsWith($"DistRel.{project}.", StringComparison.Ordinal));

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Groups[1].Value);
}
