namespace Pando.Engine.Caching.Storage;

/// <summary>The ways in which tools write a folder's full path into their outputs and logs.</summary>
internal static class PathSpellings
{
    /// <summary>
    /// The path as it is and, if it has backslashes, with those escaped as in JSON and with forward slashes. Two paths
    /// of one system give lists of the same length.
    /// </summary>
    public static string[] ListPlain(string path) =>
        path.Contains('\\') ? [path, path.Replace(@"\", @"\\"), path.Replace('\\', '/')] : [path];

    /// <summary>Adds the path as a URL has it, and for a path with a drive, as Git Bash has it.</summary>
    public static IEnumerable<string> ListAll(string path)
    {
        var withSlashes = path.Replace('\\', '/');
        List<string> spellings = [.. ListPlain(path), withSlashes.Replace(" ", "%20")];
        if (path is [var drive, ':', ..])
        {
            var encoded = string.Join('/', withSlashes.Split('/').Select(Uri.EscapeDataString));
            spellings.AddRange([encoded, encoded.Replace("%3A", ":"), $"/{drive}{withSlashes[2..]}"]);
        }

        return spellings.Distinct();
    }
}
