using System.Buffers;
using System.Text.RegularExpressions;

namespace Pando.Platform.Windows;

/// <summary>The rules of Windows for names and paths. These methods work on text alone, on any system.</summary>
internal static partial class WindowsPath
{
    /// <summary>A longer path must be verbatim. The limit is 260 for a file, and 12 less for a folder.</summary>
    public const int MaxPlainLength = 247;

    /// <summary>Makes Windows take a path as it is: at any length, and with no name treated as a device.</summary>
    private const string Verbatim = @"\\?\";

    private const string VerbatimUnc = @"\\?\UNC\";
    private const string Device = @"\\.\";
    private const string UncStart = @"\\";

    /// <summary>Stands for the <c>\\</c> of a UNC path in <see cref="ToNames"/>, as if it were a drive.</summary>
    private const string UncDrive = "UNC:";

    /// <summary>
    /// The number of names at the top of a UNC path: <see cref="UncDrive"/>, the server and the share.
    /// </summary>
    private const int UncRootLength = 3;

    private static readonly SearchValues<char> Forbidden = SearchValues.Create([
        .. "<>:\"|?*\\/",
        .. Enumerable.Range(0, ' ').Select(code => (char)code),
    ]);

    /// <summary>Whether the path is on a network share, as <c>\\server\share\folder</c> is.</summary>
    public static bool IsUnc(string path) =>
        FromVerbatim(path).StartsWith(UncStart, StringComparison.Ordinal) && !IsDevice(path);

    /// <summary>Whether the path names a device or a pipe, as <c>\\.\NUL</c> does.</summary>
    public static bool IsDevice(string path) => path.StartsWith(Device, StringComparison.Ordinal);

    /// <summary>Whether every program can use the name for a file.</summary>
    public static bool IsValidName(ReadOnlySpan<char> name) =>
        !name.IsEmpty && !name.ContainsAny(Forbidden) && !IsReserved(name);

    /// <summary>
    /// Whether Windows takes the name for something else, unless the path is verbatim. <c>nul</c> and <c>aux.js</c> are
    /// devices, and a dot or a space at the end is dropped.
    /// </summary>
    public static bool IsReserved(ReadOnlySpan<char> name) =>
        (name is [.., '.' or ' '] and not ("." or "..")) || DeviceName().IsMatch(name);

    /// <summary>Whether the name may be the short alias of another, as <c>PACKAG~1.JSO</c> is.</summary>
    public static bool MayBeShortName(ReadOnlySpan<char> name) => ShortName().IsMatch(name);

    /// <summary>
    /// Joins a full path and a relative one that has <c>/</c> between its names. The result is verbatim if a name is
    /// reserved, since such files do exist: <c>&gt; nul</c> in Git Bash makes one.
    /// </summary>
    public static string Join(string folder, string relative)
    {
        if (relative == "")
            return folder;

        var path = $"{folder.TrimEnd('\\')}\\{relative.Replace('/', '\\')}";
        foreach (var name in relative.AsSpan().Split('/'))
        {
            if (IsReserved(relative.AsSpan(name)))
                return ToVerbatim(path);
        }

        return path;
    }

    /// <param name="fullPath">A full path with backslashes, and with no <c>.</c> or <c>..</c> in it.</param>
    public static string ToVerbatim(string fullPath)
    {
        if (IsVerbatim(fullPath) || IsDevice(fullPath))
            return fullPath;
        return IsUnc(fullPath) ? VerbatimUnc + fullPath[UncStart.Length..] : Verbatim + fullPath;
    }

    public static bool IsVerbatim(string path) => path.StartsWith(Verbatim, StringComparison.Ordinal);

    public static string FromVerbatim(string path)
    {
        if (path.StartsWith(VerbatimUnc, StringComparison.OrdinalIgnoreCase))
            return UncStart + path[VerbatimUnc.Length..];
        return IsVerbatim(path) && path is [_, _, _, _, _, ':', ..] ? path[Verbatim.Length..] : path;
    }

    /// <summary>
    /// The way from one full path to another, with <c>/</c> between its names. Drives count as the folders of one top
    /// folder, so that there always is a way: from <c>C:\a</c> to <c>D:\b</c> it is <c>../../D:/b</c>.
    /// </summary>
    public static string GetRelative(string folder, string path)
    {
        var from = ToNames(folder);
        var to = ToNames(path);
        var shared = from.AsSpan().CommonPrefixLength(to, StringComparer.OrdinalIgnoreCase);
        return string.Join('/', [.. Enumerable.Repeat("..", from.Length - shared), .. to[shared..]]);
    }

    /// <summary>The full path that a result of <see cref="GetRelative"/> stands for.</summary>
    public static string Resolve(string folder, string relative)
    {
        var from = ToNames(folder);
        var steps = relative.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var down = steps.SkipWhile(name => name == "..").ToArray();
        var keptCount = from.Length - (steps.Length - down.Length);

        // A way that climbs too far without naming a drive stops at the top of this one, as it would in Windows.
        var changesDrive = keptCount <= 0 && down is [[.., ':'], ..];
        if (keptCount <= 0 && !changesDrive)
            keptCount = from[0] == UncDrive ? UncRootLength : 1;

        string[] names = [.. from.Take(keptCount), .. down];
        if (names is [UncDrive, var server, .. var onServer])
            return Join(UncStart + server, string.Join('/', onServer));
        return Join(names[0] + '\\', string.Join('/', names[1..]));
    }

    /// <summary>Splits a full path. The first name is its drive, in upper case.</summary>
    private static string[] ToNames(string fullPath)
    {
        var names = FromVerbatim(fullPath).Split(['\\', '/'], StringSplitOptions.RemoveEmptyEntries);
        if (IsUnc(fullPath) || IsDevice(fullPath))
            return [UncDrive, .. names];

        names[0] = names[0].ToUpperInvariant();
        return names;
    }

    [GeneratedRegex(
        @"\A(?:CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[1-9¹²³]) *(?:\.|\z)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex DeviceName();

    [GeneratedRegex(@"\A[^.~]{1,6}~[0-9]{1,6}(?:\.[^.]{1,3})?\z")]
    private static partial Regex ShortName();
}
