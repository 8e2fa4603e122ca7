using System.Runtime.CompilerServices;

namespace Pando.Platform.Files;

/// <summary>
/// Whether two paths that differ only in letter case are the same file. They are on Windows and macOS, unless the
/// workspace is on a volume that was set up otherwise. They never are on Linux.
/// </summary>
internal static class PathCase
{
    private static bool _isVolumeSensitive;

    public static bool IsIgnored
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MayBeIgnored && !_isVolumeSensitive;
    }

    public static StringComparison Comparison
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsIgnored ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
    }

    public static StringComparer Comparer => IsIgnored ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

    /// <summary>The compiler knows this, so on Linux each comparison is an ordinal one at no extra cost.</summary>
    private static bool MayBeIgnored
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
    }

    /// <summary>It does not depend on <see cref="Probe"/>, so a set that was filled before that stays valid.</summary>
    public static int GetHashCode(string path) =>
        MayBeIgnored ? path.GetHashCode(StringComparison.OrdinalIgnoreCase) : path.GetHashCode();

    /// <summary>Asks the disk: does a name in the folder, written in another case, lead to the same file?</summary>
    public static void Probe(string folder)
    {
        if (!MayBeIgnored)
            return;

        var names = Disk.List(folder).ConvertAll(entry => entry.Name);
        foreach (var name in names)
        {
            var otherName = name.Any(char.IsAsciiLetterLower) ? name.ToUpperInvariant() : name.ToLowerInvariant();
            if (otherName == name || !FileStamp.Read(Path.Join(folder, name)).Exists)
                continue;

            _isVolumeSensitive = names.Contains(otherName) || !FileStamp.Read(Path.Join(folder, otherName)).Exists;
            return;
        }
    }
}
