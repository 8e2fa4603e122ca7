using System.Buffers;
using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>
/// Reads paths as project files write them: escaped, with either slash, and in lists with semicolons.
/// </summary>
internal static class Paths
{
    /// <summary>Longer text is taken to be something other than a path.</summary>
    private const int MaxLength = 1000;

    private static readonly SearchValues<char> NeverInPaths = SearchValues.Create("\0\r\n|<>\"");

    public static string[] Split(string list) =>
        list.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public static bool IsPattern(string path) => path.AsSpan().IndexOfAny('*', '?') >= 0;

    /// <summary>Whether the text refers to items or their metadata, which are not known before a build.</summary>
    public static bool DependsOnItems(string text) =>
        text.Contains("@(", StringComparison.Ordinal) || text.Contains("%(", StringComparison.Ordinal);

    /// <summary>The full path, or null for text that cannot be a path.</summary>
    public static string? Resolve(string folder, string text)
    {
        if (text.Length is 0 or > MaxLength || text.AsSpan().ContainsAny(NeverInPaths))
            return null;
        if (text.Contains("://", StringComparison.Ordinal))
            return null;

        // Unescaping turns %00 into a NUL character, on which GetFullPath would throw.
        var path = ProjectCollection.Unescape(text).Replace('\\', Path.DirectorySeparatorChar);
        if (path.Contains('\0'))
            return null;

        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, folder));
    }

    /// <summary>The full paths of those texts that can be paths.</summary>
    public static IEnumerable<string> ResolveAll(string folder, IEnumerable<string> texts) =>
        texts.Select(text => Resolve(folder, text)).OfType<string>();

    /// <summary>
    /// Like <see cref="Resolve"/>, for text that may as well be something else. Windows would take a comment or an
    /// XPath that starts with <c>//</c> for a network share, and spend seconds looking for its server.
    /// </summary>
    public static string? ResolveGuess(string folder, string text)
    {
        var path = Resolve(folder, text);
        if (!OperatingSystem.IsWindows() || !text.StartsWith("//", StringComparison.Ordinal))
            return path;

        var isOnOwnShare = WorkerPaths.AreSame(Path.GetPathRoot(path), Path.GetPathRoot(folder));
        return isOnOwnShare ? path : null;
    }

    /// <summary>The full paths of those texts that <see cref="ResolveGuess"/> takes for paths.</summary>
    public static IEnumerable<string> ResolveGuesses(string folder, IEnumerable<string> texts) =>
        texts.Select(text => ResolveGuess(folder, text)).OfType<string>();

    /// <summary>The full path of a value that names a file which exists, or looks as if it does. Else null.</summary>
    public static string? ResolveLikelyFile(string folder, string value)
    {
        if (IsPattern(value) || DependsOnItems(value))
            return null;

        var path = ResolveGuess(folder, value);
        if (path is null)
            return null;
        if (File.Exists(path))
            return path;

        return LooksLikeFile(value, path) && !Directory.Exists(path) ? path : null;
    }

    /// <summary>Whether the value has a folder in it, and either goes up a folder or has an extension.</summary>
    private static bool LooksLikeFile(string value, string path)
    {
        var hasFolder = value.AsSpan().IndexOfAny('/', '\\') >= 0;
        if (!hasFolder || value[^1] is '/' or '\\')
            return false;
        if (value.Contains("..", StringComparison.Ordinal))
            return true;

        var extension = Path.GetExtension(path);
        return extension.Length > 1 && extension.Skip(1).All(char.IsAsciiLetterOrDigit);
    }
}
