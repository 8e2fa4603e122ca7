using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class WorkspacePathTests
{
    [Theory]
    [InlineData("a", @".\b//c/", "a/b/c")]
    [InlineData("a/b", "../..", "")]
    [InlineData("a", "../../../b", "../../b")]
    public void Joining_normalizes_the_path(string folder, string relative, string expected) =>
        Assert.Equal(expected, new WorkspacePath(folder).Join(relative).Value);

    [Theory]
    [InlineData("lib", "lib", true)]
    [InlineData("lib", "lib/a", true)]
    [InlineData("lib", "library", false)]
    [InlineData("", "..a", true)]
    [InlineData("", "../a", false)]
    [InlineData("..", "../../a", false)]
    public void A_folder_contains_itself_and_what_is_under_it(string folder, string path, bool expected) =>
        Assert.Equal(expected, new WorkspacePath(folder).Contains(new WorkspacePath(path)));

    [Theory]
    [InlineData("a/b", "a/b a .")]
    [InlineData("../a/b", "../a/b ../a")]
    public void Ancestors_end_at_the_root_or_before_leaving_it(string path, string expected) =>
        Assert.Equal(expected, string.Join(' ', new WorkspacePath(path).SelfAndAncestors()));

    [Theory]
    [InlineData("//tools", "tools")]
    [InlineData("../../repo/lib", "lib")]
    [InlineData("../../other", "../other")]
    public void A_folder_in_the_config_is_resolved_to_a_workspace_path(string written, string expected) =>
        Assert.Equal(expected, new FakeDisk().Root.ResolveConfigPath(new WorkspacePath("app"), written).Value);
}
