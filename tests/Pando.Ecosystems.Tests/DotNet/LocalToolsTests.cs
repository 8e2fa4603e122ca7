using Pando.Ecosystems.DotNet;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet;

public class LocalToolsTests
{
    [Fact]
    public void The_nearest_valid_manifest_that_lists_the_tool_gives_its_version()
    {
        using var repo = new TemporaryRepo();
        repo.Write(".config/dotnet-tools.json", "\uFEFF" + """{"tools": {"CSharpier": {"version": "1.2.0"}}}""");
        repo.Write("a/dotnet-tools.json", """{"tools": {"docfx": {"version": "2.0.0"}}}""");
        repo.Write("a/b/dotnet-tools.json", "{\r\nnot json");

        var version = new LocalTools(repo.OpenCheckout()).FindVersion(new WorkspacePath("a/b"), "csharpier");

        Assert.Equal("1.2.0", version);
        Assert.StartsWith("a/b/dotnet-tools.json:2: this is not valid JSON", Assert.Single(repo.Warnings));
    }
}
