using Pando.Ecosystems.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Common;

public class CacheTests
{
    private readonly FakeDisk _disk = new("-- a.txt --\nfirst");
    private int _scanCount;

    [Fact]
    public void A_later_command_scans_a_file_again_only_if_it_has_changed()
    {
        Assert.Equal([new SourceMatch("first", 7)], ScanInNewCommand("a.txt"));
        Assert.Equal([new SourceMatch("first", 7)], ScanInNewCommand("a.txt"));
        Assert.Equal(1, _scanCount);

        _disk.Write("a.txt", "\uFEFFsecond\r\n");
        Assert.Equal([new SourceMatch("second", 7)], ScanInNewCommand("a.txt"));
    }

    [Fact]
    public void A_missing_file_has_no_matches() => Assert.Empty(ScanInNewCommand("gone.txt"));

    [Fact]
    public void A_tools_output_holds_until_something_that_it_read_changes()
    {
        var variables = new Dictionary<string, string> { ["MODE"] = "one" };
        var context = FakeWorkspace.CreateContext(_disk) with { Variables = variables };
        var manifest = _disk.Root.ToAbsolute(new WorkspacePath("a.txt"));
        var cache = ToolOutputCache.Load(context, "/fake-disk/tool");

        cache.Add(manifest, "extra", new ToolOutput("output", [manifest], ["MODE"]), startTime: 0);
        Assert.Equal("output", cache.Find(manifest, "extra"));
        Assert.Null(cache.Find(manifest, "other"));

        variables["MODE"] = "two";
        Assert.Null(cache.Find(manifest, "extra"));

        variables["MODE"] = "one";
        _disk.Write("a.txt", "second");
        Assert.Null(cache.Find(manifest, "extra"));
    }

    private SourceMatch[] ScanInNewCommand(string file)
    {
        using var checkout = _disk.OpenCheckout();
        using var cache = new SourceScanCache(checkout, "scan", Scan);
        return cache.GetMatches(new WorkspacePath(file));
    }

    private IEnumerable<SourceMatch> Scan(string text)
    {
        _scanCount++;
        return [new SourceMatch(text.Trim(), 7)];
    }
}
