namespace Pando.EndToEnd.Harness;

/// <summary>What ./test.sh or ./test.ps1 has built and installed in this checkout.</summary>
internal static class Artifacts
{
    private static string Root => Repository.Root;

    public static string Binary => FindProgram("pando", usualFolder: "native");

    /// <summary>The program of Pando.TestChild.</summary>
    public static string Child => FindProgram("child", usualFolder: "bin/Pando.TestChild/debug");

    public static string Packages => Path.Join(Root, "artifacts", "tools", "node_modules");

    public static string PythonTools => Path.Join(Root, "artifacts", "tools", "python", "bin");

    /// <summary>The builds for Wine have a folder of their own, beside those for this machine.</summary>
    private static string FindProgram(string name, string usualFolder)
    {
        var folder = Wine.IsRunning ? $"windows/{name}" : usualFolder;
        return Path.GetFullPath($"artifacts/{folder}/{name}{(OperatingSystem.IsWindows() ? ".exe" : "")}", Root);
    }
}
