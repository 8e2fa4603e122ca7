namespace Pando.Platform.Files;

/// <summary>
/// Works with full paths, as MSBuild and the kernel give them. The rest of pando uses workspace paths.
/// </summary>
internal static class FullPaths
{
    public static bool IsAtOrUnder(string path, string folder)
    {
        if (!path.StartsWith(folder, PathCase.Comparison))
            return false;

        // The root of a drive ends in a separator already.
        if (path.Length == folder.Length || Path.EndsInDirectorySeparator(folder))
            return true;

        return path[folder.Length] == Path.DirectorySeparatorChar;
    }

    /// <summary>The folder with one separator at its end, which the root of a drive has already.</summary>
    public static string EndWithSeparator(string folder) =>
        Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;

    /// <summary>The file's extension, in lower case where the disk ignores case.</summary>
    public static string GetExtension(string file) =>
        PathCase.IsIgnored ? Path.GetExtension(file).ToLowerInvariant() : Path.GetExtension(file);

    /// <summary>Resolves a path that may be written with backslashes, and drops any trailing separator.</summary>
    public static string Resolve(string path, string baseFolder)
    {
        var nativePath = path.Replace('\\', Path.DirectorySeparatorChar);
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(nativePath, baseFolder));
    }
}
