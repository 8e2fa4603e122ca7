using System.Text.RegularExpressions;
using Pando.Cli;

namespace Pando.EndToEnd.Docs;

/// <summary>The commands and configs of the docs work in <c>examples/shop</c>.</summary>
public sealed partial class ExampleTests : IDisposable
{
    private readonly Repo _repo = Repo.Shop();

    /// <summary>One test, so that the example is built and checked once.</summary>
    [Fact]
    public void The_example_passes_and_the_docs_work_in_it()
    {
        PassesAndIsAllHitsTheSecondTime();
        RunsEveryCommandAndConfigOfTheDocs();
    }

    public void Dispose() => _repo.Dispose();

    private void PassesAndIsAllHitsTheSecondTime()
    {
        var first = _repo.Run("test");
        Assert.Equal(
            ["@shop/price-format:test", "@shop/storefront:test", "Shop.Money.Tests:test", "Shop.Orders.Tests:test"],
            first.IdsWhere("task", "test")
        );
        Assert.Equal(first.Misses, _repo.Run("test").Hits);
        Assert.Equal(
            ["Shop.Orders.Tests:test"],
            _repo.Touch("src/Shop.Catalog/Product.cs").Run("test", "--affected", "--dry-run").IdsWhere("task", "test")
        );
        var checks = _repo.Reset().Check(0);
        Assert.Contains("Shop.Api:formatter", checks.IdsWhere("status", "ok"));
        Assert.Equal(checks.IdsWhere("status", "ok"), _repo.Check(0).Hits);
        Assert.Equal("", _repo.Git("status", "--porcelain"));
    }

    private void RunsEveryCommandAndConfigOfTheDocs()
    {
        var blocks = Directory
            .GetFiles(Path.Join(Repository.Root, "docs"))
            .Append(Path.Join(Repository.Root, "README.md"))
            .Order()
            .SelectMany(page => Block().Matches(File.ReadAllText(page)))
            .ToLookup(block => block.Groups["language"].Value, block => block.Groups["text"].Value);
        var commands = blocks["sh"]
            .SelectMany(text => text.Split('\n'))
            .Where(line => line.StartsWith("pando ", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(commands);
        _repo.Install("pando", "exec $PANDO \"$@\"");
        commands.ForEach(command => _repo.Sh(command));
        foreach (
            var example in HelpExamples
                .All.Select(example => example.Line)
                .Except(commands)
                .Where(line => !line.Contains(" watch "))
        )
        {
            _repo.Commit().Sh(example);
        }

        _repo.Write("greet.mjs", blocks["js"].Single());
        foreach (var config in blocks["yaml"])
        {
            _repo
                .Write("../extra.yaml", config)
                .Run([
                    "build",
                    .. TaskName().Matches(config).Select(name => name.Value),
                    "--dry-run",
                    "--config",
                    "../extra.yaml",
                ]);
        }
        _repo.Write("../extra.yaml", blocks["yaml"].Single(config => config.Contains("greet")));
        Assert.Contains(
            "Hello, Shop.Api",
            _repo.Pando("run", "Shop.Api:greet", "--config", "../extra.yaml").Exits(0).Lines
        );
    }

    [GeneratedRegex("^```(?<language>\\w+)\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"(?<=\Atasks:\n(?:.*\n)*  )\w+(?=:)")]
    private static partial Regex TaskName();
}
