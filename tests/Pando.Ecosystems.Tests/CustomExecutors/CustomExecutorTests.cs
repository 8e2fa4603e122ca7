using Pando.Ecosystems.CustomExecutors;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.CustomExecutors;

public class CustomExecutorTests
{
    private readonly FakeDisk _disk = new();

    [Theory]
    [InlineData("file://tools/gen.js", "tools/gen.js")]
    [InlineData("file:my%20tools/gen.js", "my tools/gen.js")]
    public void A_file_address_starts_at_the_workspace_root(string url, string path) =>
        Assert.Equal(_disk.Root.ToAbsolute(new WorkspacePath(path)), Create(("url", url)).FindLocalPath());

    [Fact]
    public void An_executor_from_git_has_no_local_files()
    {
        var executor = Create(("url", "git+https://example.com/tools#v1"), ("path", "gen"));

        Assert.Null(executor.FindLocalPath());
        Assert.Empty(executor.FindFiles());
        Assert.Equal("git+https://example.com/tools#v1 (gen)", executor.Address);
    }

    [Theory]
    [InlineData("Rust", "pando.yaml: file://gen is a Rust executor, which pando cannot run.")]
    [InlineData("Node", "pando.yaml: the executor file://gen is not there: ")]
    public void An_executor_that_cannot_run_is_refused(string kind, string messageStart)
    {
        var executor = Create(("url", "file://gen"), ("kind", kind));

        Assert.StartsWith(messageStart, Assert.Throws<UsageException>(executor.Validate).Message);
    }

    [WindowsFact]
    public void A_file_address_may_have_a_drive() =>
        Assert.Equal(@"D:\tools\gen.js", Create(("url", "file:///D:/tools/gen.js")).FindLocalPath());

    [Fact]
    public void A_folder_starts_the_entry_file_for_this_system()
    {
        using var repo = new TemporaryFiles("-- executor --\n-- executor.cmd --\n-- executor.sh --");

        var argv = Create(("url", $"file:{repo.Root.Folder}")).Resolve(CancellationToken.None);

        Assert.Equal(OperatingSystem.IsWindows() ? "executor.cmd" : "executor", Path.GetFileName(argv[0]));
    }

    [WindowsFact]
    public void An_import_with_backslashes_is_followed()
    {
        using var repo = new TemporaryFiles("-- gen.js --\n" + @"require('.\\lib\\a')" + "\n-- lib/a.js --");

        var files = new ExecutorFiles(repo.OpenCheckout()).Find(repo.GetFullPath("gen.js"), watch: null);

        Assert.Equal(["gen.js", "lib/a.js"], files.Select(file => file.Value));
    }

    private CustomExecutor Create(params (string Key, string Text)[] values)
    {
        var definition = MapNode.FromTexts(new SourceLocation(new SourceFile("pando.yaml", ""), 0, 0), values);
        return new CustomExecutor(_disk.OpenCheckout(), definition, new WorkspacePath("app"));
    }
}
