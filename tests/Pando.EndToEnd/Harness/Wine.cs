namespace Pando.EndToEnd.Harness;

/// <summary>What the tests must know when their Windows is Wine, as <c>tests/wine/run.sh</c> starts it.</summary>
internal static class Wine
{
    public static bool IsRunning { get; } =
        OperatingSystem.IsWindows() && Environment.GetEnvironmentVariable("WINEPREFIX") is not null;

    /// <summary>The value of <c>NODE_OPTIONS</c> with which Node can create links to folders.</summary>
    public static string NodeOptions =>
        $"--require \"{Path.Join(Repository.Root, "tests", "wine", "links.cjs").Replace('\\', '/')}\"";

    /// <summary>Leaves what <c>git clone --no-checkout</c> would, but with no remote.</summary>
    public static void CopyRepositoryWithoutFiles(string origin, string clone)
    {
        var files = Directory.GetFiles(Path.Join(origin, ".git"), "*", SearchOption.AllDirectories);
        foreach (var file in files.Where(file => Path.GetFileName(file) != "index"))
        {
            var copy = Path.Join(clone, Path.GetRelativePath(origin, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }
}
