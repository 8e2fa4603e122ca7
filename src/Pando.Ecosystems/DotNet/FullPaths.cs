namespace Pando.Ecosystems.DotNet;

/// <summary>Works with full paths, which MSBuild uses where the rest of pando uses workspace paths.</summary>
internal static class FullPaths
{
    public static bool IsAtOrUnder(string path, string folder)
    {
        if (!path.StartsWith(folder, StringComparison.Ordinal))
            return false;

        return path.Length == folder.Length || path[folder.Length] == Path.DirectorySeparatorChar;
    }

    /// <summary>Resolves a path that may be written with backslashes, and drops any trailing separator.</summary>
    public static string Resolve(string path, string baseFolder)
    {
        var nativePath = path.Replace('\\', Path.DirectorySeparatorChar);
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(nativePath, baseFolder));
    }
}
