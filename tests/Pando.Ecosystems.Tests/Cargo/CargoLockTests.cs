using Pando.Ecosystems.Cargo;
using Pando.Ecosystems.Tests.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Cargo;

public class CargoLockTests
{
    private const string Lockfile = """
        [[package]]
        name = "app"
        dependencies = ["lib", "log 2.0.0"]
        [[package]]
        name = "lib"
        dependencies = ["serde"]
        [[package]]
        name = "log"
        version = "1.0.0"
        source = "registry"
        [[package]]
        name = "log"
        version = "2.0.0"
        source = "registry"
        [[package]]
        name = "serde"
        version = "3.0.0"
        source = "registry"
        """;

    [Theory]
    [InlineData("app", "log 2.0.0|serde 3.0.0")]
    [InlineData("lib", "serde 3.0.0")]
    [InlineData("unknown", "")]
    public void A_slice_holds_the_external_packages_at_any_depth(string package, string expected) =>
        Assert.Equal(expected, string.Join('|', CreateSlice(package).ReadText(Lockfile).Describe()));

    [Fact]
    public void A_byte_order_mark_and_CRLF_change_nothing()
    {
        var slice = CreateSlice("app");

        Assert.Equal(
            slice.ReadText(Lockfile).ComputeHash(),
            slice.ReadText("\uFEFF" + Lockfile.Replace("\n", "\r\n")).ComputeHash()
        );
    }

    [Fact]
    public void A_broken_lockfile_counts_as_a_whole()
    {
        var part = Assert.Single(CreateSlice("app").ReadText("<<<<<<< HEAD"));

        Assert.StartsWith("Cargo.lock (all of it counts, since ", part.Name);
    }

    private static CargoLockSlice CreateSlice(string package) => new(new WorkspacePath("Cargo.lock"), package);
}
