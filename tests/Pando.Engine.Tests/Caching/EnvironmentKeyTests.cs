using Pando.Engine.Caching.Keys;
using Pando.Model.Inputs;

namespace Pando.Engine.Tests.Caching;

/// <summary>The environment is that of the test's own process, which has a PATH on every system.</summary>
public class EnvironmentKeyTests
{
    [Theory]
    [InlineData("", true)]
    [InlineData("envInputs: ['!OTHER_*']", true)]
    [InlineData("envInputs: ['!P*']", false)]
    [InlineData("env: {PATH: /bin}", false)]
    public void A_variable_counts_unless_it_is_left_out_or_the_task_sets_it(string keys, bool isCounted) =>
        Assert.Equal(isCounted, ListNames(keys).Contains("PATH", StringComparer.OrdinalIgnoreCase));

    [Theory]
    [InlineData("envInputs: []")]
    [InlineData("envInputs: [FLAVOUR]")]
    [InlineData("envInputs: [VITE_*, '!VITE_PORT']")]
    public void A_list_of_variables_replaces_the_whole_environment(string keys) => Assert.Empty(ListNames(keys));

    [Fact]
    public void What_describes_the_terminal_or_the_login_does_not_count() =>
        Assert.Empty(ListNames("").Intersect(["HOME", "PWD", "TERM", "SHLVL", "USER", "USERNAME"]));

    [Fact]
    public void No_value_is_shown()
    {
        var parts = CreateParts("");

        Assert.NotEmpty(parts);
        Assert.All(parts, part => Assert.Null(part.DisplayValue));
    }

    private static string[] ListNames(string keys) => [.. CreateParts(keys).Select(part => part.Name)];

    private static KeyParts CreateParts(string keys)
    {
        var repo = new FakeRepo("lib:").Configure($"tasks:\n  build:\n    cache: auto\n    {keys}");
        using var workspace = repo.Open();
        var parts = new KeyParts();
        EnvironmentKey.AddTo(parts, repo.Plan("build").Single(), workspace.Checkout.Root);
        return parts;
    }
}
