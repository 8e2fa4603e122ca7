namespace Pando.EndToEnd.Portable;

/// <summary>Each command on <c>examples/shop</c>, checked out with CRLF as Windows users have it.</summary>
public sealed class ShopTests : IDisposable
{
    private readonly Repo _repo = Repo.Shop().CloneTo("crlf", crlf: true);

    /// <summary>One test, so that the example is built once.</summary>
    [Fact]
    public void Every_command_works()
    {
        FindsTheGraphAndWhatChanged();
        TestsAndRestores();
        FailsTheTestsThatAnEditBreaks();
        Checks();
        Releases();
        Assert.Equal("", _repo.Git("status", "--porcelain"));
    }

    public void Dispose() => _repo.Dispose();

    private void FindsTheGraphAndWhatChanged()
    {
        Assert.Contains("Shop.Orders > Shop.Catalog", _repo.Edges());
        Assert.Contains("\"Shop.Orders\" -> \"Shop.Catalog\"", _repo.Pando("graph", "--format", "dot").Exits(0).Out);
        Assert.Empty(_repo.Affected());

        var status = _repo.Touch("src/Shop.Catalog/Product.cs").Pando("status").Exits(0);
        Assert.Contains("    src/Shop.Catalog/Product.cs", status.Lines);
        Assert.Contains("1 modified, 3 more affected, of 8 projects", status.Lines);
        _repo.Reset();
    }

    private void TestsAndRestores()
    {
        const string Assembly = "src/Shop.Money/bin/Debug/net10.0/Shop.Money.dll";
        var first = _repo.Run("test");
        Assert.Equal(
            ["@shop/price-format:test", "@shop/storefront:test", "Shop.Money.Tests:test", "Shop.Orders.Tests:test"],
            first.IdsWhere("task", "test")
        );
        var built = File.ReadAllBytes(_repo.PathOf(Assembly));

        Assert.Equal(first.Misses, _repo.Delete("src/Shop.Money/bin").Run("test").Hits);
        Assert.Equal(built, File.ReadAllBytes(_repo.PathOf(Assembly)));
    }

    private void FailsTheTestsThatAnEditBreaks()
    {
        _repo.Replace("tests/Shop.Money.Tests/AmountTests.cs", "Assert.Equal", "Assert.NotEqual");

        // Without this switch, a failing test overflows the stack under Wine.
        _repo.Write(
            "tests/Shop.Money.Tests/runtimeconfig.template.json",
            """{"configProperties": {"Switch.System.Reflection.ForceEmitInvoke": true}}"""
        );

        var run = _repo.Run(1, "test", "--affected");

        Assert.Equal(["Shop.Money.Tests:test"], run.IdsWhere("task", "test"));
        Assert.Equal(["Shop.Money.Tests:test"], run.IdsWhere("status", "error"));
        _repo.Reset();
    }

    private void Checks()
    {
        _repo.Replace("src/Shop.Money/Amount.cs", "public ", "public   ");

        _repo.Check(1, "-p", "Shop.Money", "--except", "audit");

        Assert.Equal(["Shop.Money:formatter"], _repo.Manifest("FAIL"));
        Assert.Contains("Shop.Money:compiler", _repo.Manifest("PASS"));
        Assert.Empty(_repo.Reset().Rules(0));
    }

    private void Releases()
    {
        var version = _repo.Read("VERSION").Trim();

        _repo.Pando("release", "libraries").Exits(0);

        Assert.True(_repo.Has($"dist/libraries-{version}/Shop.Money/Shop.Money.{version}.nupkg"));
        Assert.NotEmpty(Directory.GetFiles(_repo.PathOf($"dist/libraries-{version}/@shop/price-format")));
    }
}
