using Pando.Ecosystems.Python;
using Pando.Ecosystems.Tests.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Python;

public class UvLockSliceTests
{
    private const string Lockfile = """
        [manifest.dependency-groups]
        dev = [{ name = "ruff" }]
        [[package]]
        name = "app"
        source = { editable = "app" }
        dependencies = [{ name = "requests", extra = ["socks"] }]
        [[package]]
        name = "lib"
        source = { editable = "lib" }
        dependencies = [{ name = "requests" }]
        [[package]]
        name = "requests"
        version = "2"
        optional-dependencies = { socks = [{ name = "pysocks" }] }
        [[package]]
        name = "pysocks"
        version = "1"
        [[package]]
        name = "ruff"
        version = "3"
        """;

    [Theory]
    [InlineData("app", "pysocks 1|requests 2|ruff 3")]
    [InlineData("lib", "requests 2|ruff 3")]
    public void A_slice_follows_the_extras_in_use_and_holds_the_roots_tools(string project, string expected) =>
        Assert.Equal(expected, string.Join('|', CreateSlice(project).ReadText(Lockfile).Describe()));

    [Fact]
    public void A_broken_lockfile_counts_as_a_whole()
    {
        var part = Assert.Single(CreateSlice("app").ReadText("[[package"));

        Assert.StartsWith("uv.lock (all of it counts, since ", part.Name);
    }

    private static UvLockSlice CreateSlice(string project) => new(new WorkspacePath("uv.lock"), project);
}
