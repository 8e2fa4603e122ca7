namespace Pando.Tests.Workspaces;

/// <summary>Which projects and tasks the selection flags choose.</summary>
public class SelectionTests
{
    private const string Selectors = """
        settings:
          defaultSelector: libs
          selectors:
            libs: {tags: [shared]}
            short: {include: ["...", "co"], exclude: [lib]}
            listed: [tool, "c*"]
            every: All
        tasks:
        """;

    [Theory]
    [InlineData("-p app,core -p tool", "app core tool")]
    [InlineData("-p *o*", "core tool")]
    [InlineData("-p {app,lib}", "app lib")]
    [InlineData("-e app -e tool", "core lib")]
    [InlineData("--tag shared,scope:api", "app core lib")]
    [InlineData("--tag shared --exclude-tag scope:api", "core")]
    [InlineData("--tag absent", "")]
    [InlineData("--kind Custom --path libs", "core lib")]
    [InlineData("--kind node", "")]
    [InlineData("--dependency core", "lib")]
    [InlineData("--dependency core --recursive", "app lib")]
    [InlineData("--dependent app", "lib")]
    [InlineData("--dependent app --recursive -e lib", "core")]
    [InlineData("--only-roots", "app tool")]
    [InlineData("--only-roots --path libs", "")]
    [InlineData("--all --base main", "app core lib tool")]
    [InlineData("--partitions 1", "app core lib tool")]
    [InlineData("--partitions 2 --partition 2 -e app", "lib")]
    public void Flags_narrow_each_other_and_values_add_up(string flags, string expected) =>
        Assert.Equal(expected, string.Join(' ', new InMemoryRepo(Samples.Chain).List(flags.Split(' '))));

    [Theory]
    [InlineData("--tag scope:api", "lib")]
    [InlineData("--all", "app core lib tool")]
    [InlineData("-p tool", "tool")]
    [InlineData("-s short", "app")]
    [InlineData("-s short,listed -e core", "app tool")]
    [InlineData("-s every", "app core lib tool")]
    public void The_default_selector_applies_until_a_flag_says_where_to_start(string flags, string expected)
    {
        var repo = new InMemoryRepo(Samples.Chain.Replace("tasks:", Selectors));
        Assert.Equal(
            expected.Split(' ').Select(name => $"{name}:build"),
            repo.Plan(["build", "--no-deps", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Order()
        );
        Assert.Equal(["tool:build"], repo.Plan("tool:build"));
        Assert.Equal(4, repo.List().Length);
    }
}
