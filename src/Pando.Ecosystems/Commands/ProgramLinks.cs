using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Windows;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Follows the links that package managers make to a package's programs. On Windows a shim takes the place of a link:
/// a small file that starts the program.
/// </summary>
internal static class ProgramLinks
{
    public const string BinFolder = ".bin";

    /// <summary>Whether the program is a link, or a shim that would be a link on other systems.</summary>
    public static bool IsLink(string program)
    {
        if (FileStamp.Read(program).Kind == FileKind.Link)
            return true;
        if (!OperatingSystem.IsWindows() || Path.GetFileName(Path.GetDirectoryName(program)) != BinFolder)
            return false;

        // pnpm writes a launcher on every system, and only its launchers set NODE_PATH.
        return BatchShim.Read(program)?.NodePath is null;
    }

    /// <summary>The real path of the file that a link or a shim leads to. Null if that is not known.</summary>
    public static string? FindTarget(string program) =>
        FileStamp.Read(program).Kind == FileKind.Link ? Disk.GetRealPath(program) : FindShimTarget(program);

    /// <summary>The real path of the file that a shim starts. Null for any other program.</summary>
    public static string? FindShimTarget(string program)
    {
        if (!OperatingSystem.IsWindows())
            return null;

        var target = BatchShim.Read(program)?.Target ?? ReadBunTarget(program);
        return target is not null && Path.IsPathFullyQualified(target) ? Disk.GetRealPath(target) : null;
    }

    /// <summary>
    /// Bun copies one executable for all programs. The <c>.bunx</c> file beside a copy starts with its target's path
    /// from <c>node_modules</c>, which ends at a quote.
    /// </summary>
    private static string? ReadBunTarget(string program)
    {
        if (Disk.TryRead(Path.ChangeExtension(program, ".bunx")) is not { } content)
            return null;

        var relativePath = Encoding.Unicode.GetString(content).Split('"', '\0')[0];
        var target = Path.GetFullPath(Path.Join(Path.GetDirectoryName(program), "..", relativePath));
        return FileStamp.ReadTarget(target).IsFile ? target : null;
    }
}
