using Pando.Ecosystems.Mix;
using Pando.Ecosystems.Tests.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Mix;

public class MixLockTests
{
    private const string Lockfile = """
        %{
          "plug": {:hex, :plug, "1.0.0", "x", [:mix], [{:mime, "~> 2.0", [hex: :mime]}], "hexpm"},
          "mime": {:hex, :mime, "2.0.0", "y", [:mix], [], "hexpm"},
          "fork" => {:git, "url", "abc", []},
        }
        """;

    [Theory]
    [InlineData("mime", "mime 2.0.0")]
    [InlineData("plug", "mime 2.0.0|plug 1.0.0")]
    [InlineData("fork", "fork abc|mime 2.0.0|plug 1.0.0")]
    public void A_slice_follows_dependencies_and_a_git_package_may_need_any(string package, string expected) =>
        Assert.Equal(expected, string.Join('|', CreateSlice(package).ReadText(Lockfile).Describe()));

    [Fact]
    public void A_byte_order_mark_and_CRLF_change_nothing()
    {
        var slice = CreateSlice("plug");

        Assert.Equal(
            slice.ReadText(Lockfile).ComputeHash(),
            slice.ReadText("\uFEFF" + Lockfile.Replace("\n", "\r\n")).ComputeHash()
        );
    }

    [Fact]
    public void A_broken_lockfile_counts_as_a_whole() =>
        Assert.Equal(
            ["mix.lock (all of it counts, since it is not as Mix writes it)"],
            CreateSlice("plug").ReadText("%{\n<<<<<<< HEAD\n}").Describe()
        );

    [Fact]
    public void Two_lockfiles_conflict_where_they_pin_different_versions()
    {
        var disk = new FakeDisk().Write("a.lock", Lockfile).Write("b.lock", Lockfile.Replace("2.0.0", "2.1.0"));
        WorkspacePath[] lockfiles = [new("b.lock"), new("a.lock"), new("missing.lock")];

        Assert.Equal("mime is 2.0.0 in a.lock and 2.1.0 in b.lock", MixLockConflicts.Describe(disk.Root, lockfiles));
        Assert.Null(MixLockConflicts.Describe(disk.Root, lockfiles[1..]));
    }

    private static MixLockSlice CreateSlice(string package) => new(new WorkspacePath("mix.lock"), [package]);
}
