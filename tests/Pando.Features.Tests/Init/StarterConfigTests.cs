using Pando.Features.Init;

namespace Pando.Features.Tests.Init;

public class StarterConfigTests
{
    [Theory]
    [InlineData("yaml", "name: \"repo\"", """# projects: {docs: {path: "docs", tags: ["site"]}}""")]
    [InlineData("json", "  \"name\": \"repo\",", """  // "ignore": ["samples/**"],""")]
    [InlineData("jsonnet", "  name: \"repo\",", """  // ignore: ["samples/**"],""")]
    public void Each_format_has_its_own_keys_and_comments(string format, string nameLine, string exampleLine)
    {
        using var workspace = new FakeRepo("a:", "b:").Open();

        var lines = StarterConfig.CreateText(workspace, format).Split('\n');

        Assert.EndsWith(" pando finds these projects by itself: 2 fake.", lines[0]);
        Assert.Contains(nameLine, lines);
        Assert.Contains(exampleLine, lines);
    }

    [Theory]
    [InlineData("yaml")]
    [InlineData("json")]
    public void It_turns_automatic_caching_on(string format)
    {
        var repo = new FakeRepo("a:");
        using var before = repo.Open();

        using var after = repo.Write($"pando.{format}", StarterConfig.CreateText(before, format)).Open();

        Assert.True(after.Settings.IsAutoCacheOn);
    }

    [Theory]
    [InlineData("yaml", "tasks:\n  # why\n  build: {cache: true}\n")]
    [InlineData("json", "{\n  \"tasks\": {\n    // why\n    \"build\": {\"cache\": true},\n  },\n}\n")]
    public void A_nested_map_is_indented_and_closed(string format, string expected)
    {
        var config = new ConfigTextBuilder(format);

        config.BeginDocument();
        config.BeginMap("tasks");
        config.AddComment("why");
        config.AddNamedEntry("build", """{"cache": true}""");
        config.EndMap();
        config.EndDocument();

        Assert.Equal(expected, config.ToString());
    }
}
