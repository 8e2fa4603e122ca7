using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Tests.Configuration;

public class SharedPathsTests
{
    private readonly WorkspaceRoot _root = new FakeDisk().Root;

    [Fact]
    public void Each_tool_gets_its_own_part_of_the_build_folder()
    {
        EnvironmentVariable[] expected =
        [
            new("MIX_BUILD_ROOT", Path.Join(_root.Folder, "out", "mix")),
            new("CARGO_TARGET_DIR", Path.Join(_root.Folder, "out", "cargo")),
            new("ArtifactsPath", Path.Join(_root.Folder, "out", "dotnet")),
        ];

        Assert.Equal(expected, new SharedPaths(Nodes.Parse("{'build':'out'}"), _root).Variables);
    }

    [Theory]
    [InlineData("{'build':'.'}")]
    [InlineData("{'build':'..'}")]
    public void A_folder_that_holds_the_workspace_is_refused(string json)
    {
        var error = Assert.Throws<UsageException>(() => new SharedPaths(Nodes.Parse(json), _root).Variables);

        Assert.Equal(
            "test: 'build' must be a folder of its own, such as .build, and not one that holds the workspace.",
            error.Message
        );
    }
}
