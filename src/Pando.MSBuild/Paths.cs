using System.Buffers;
using Microsoft.Build.Evaluation;

namespace Pando.MSBuild;

/// <summary>Paths as project files write them.</summary>
internal static class Paths
{
    private static readonly SearchValues<char> NeverInPaths = SearchValues.Create("\0\r\n|<>\"");

    public static string[] Split(string list) =>
        list.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public static bool IsPattern(string path) => path.AsSpan().IndexOfAny('*', '?') >= 0;

    /// <summary>The full path, or null for text that cannot be one.</summary>
    public static string? Full(string folder, string written)
    {
        if (
            written.Length is 0 or > 1000
            || written.AsSpan().ContainsAny(NeverInPaths)
            || written.Contains("://", StringComparison.Ordinal)
        )
        {
            return null;
        }
        var path = ProjectCollection.Unescape(written).Replace('\\', Path.DirectorySeparatorChar);
        return path.Contains('\0') ? null : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, folder));
    }

    /// <summary>The full path of a value that is probably a file's: one that exists, goes up a folder, or has both a folder and an extension.</summary>
    public static string? FileIn(string folder, string value)
    {
        if (
            IsPattern(value)
            || value.Contains("@(", StringComparison.Ordinal)
            || value.Contains("%(", StringComparison.Ordinal)
            || Full(folder, value) is not { } path
        )
        {
            return null;
        }
        var looksLikeOne =
            value.AsSpan().IndexOfAny('/', '\\') >= 0
            && value[^1] is not ('/' or '\\')
            && (
                value.Contains("..", StringComparison.Ordinal)
                || (
                    Path.GetExtension(path) is ['.', _, ..] extension
                    && extension.Skip(1).All(char.IsAsciiLetterOrDigit)
                )
            );
        return File.Exists(path) || (looksLikeOne && !Directory.Exists(path)) ? path : null;
    }
}
