using System.Text;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the npm packages that a program belongs to. The program itself is often a launcher script that stays the same
/// across versions, so its own hash would miss an upgrade.
/// </summary>
internal static partial class ProgramPackages
{
    public const string NodeModules = "node_modules";

    private const string ManifestName = "package.json";
    private const int MaxLauncherBytes = 16 * 1024;

    /// <summary>How many folders above a linked program its manifest may be, as for <c>dist/bin/cli.js</c>.</summary>
    private const int MaxLinkedProgramDepth = 3;

    /// <summary>
    /// Gives the full paths of the files that identify a program's version. For a program that is in a package, or
    /// links into one, that is its <c>package.json</c>. For a launcher script, it is each file of an installed package
    /// that the script names, and that package's <c>package.json</c>. For a shim of Windows, it is the file that the
    /// shim starts, and that file's <c>package.json</c>.
    /// </summary>
    public static List<string> FindPackageFiles(string program)
    {
        if (ProgramLinks.FindShimTarget(program) is { } started)
        {
            var manifest = FindInstalledManifest(started) ?? FindLinkedManifest(started);
            return manifest is null ? [started] : [manifest, started];
        }

        var realPath = Disk.GetRealPath(program);
        var isLink = FileStamp.Read(program).Kind == FileKind.Link;

        var ownManifest = FindInstalledManifest(realPath);
        if (ownManifest is null && isLink)
            ownManifest = FindLinkedManifest(realPath);
        if (ownManifest is not null)
            return [ownManifest];

        var files = new List<string>();
        foreach (var target in FindPathsInLauncher(realPath))
        {
            if (FindInstalledManifest(target) is not { } manifest)
                continue;

            files.Add(manifest);
            if (FileStamp.ReadTarget(target).IsFile)
                files.Add(target);
        }

        return [.. files.Distinct()];
    }

    /// <summary>The name of the installed package that holds the file, or null.</summary>
    public static string? GetPackageName(WorkspacePath file)
    {
        var parts = file.Value.Split('/');
        return FindPackageName(parts) is { } name ? string.Join('/', parts[name]) : null;
    }

    /// <summary>The text of a small script, or null for any other program.</summary>
    public static string? ReadLauncher(string program)
    {
        if (FileStamp.ReadTarget(program).Size > MaxLauncherBytes)
            return null;

        var content = Disk.TryRead(program);
        if (content is null)
            return null;

        var isBinary = content.Contains((byte)0);
        return isBinary ? null : Encoding.UTF8.GetString(content);
    }

    /// <summary>The manifest of the installed package that holds the path, or null.</summary>
    private static string? FindInstalledManifest(string path)
    {
        var parts = path.Split(Path.DirectorySeparatorChar);
        if (FindPackageName(parts) is not { } name)
            return null;

        var packageFolder = string.Join(Path.DirectorySeparatorChar, parts[..name.End]);
        var manifest = Path.Join(packageFolder, ManifestName);
        return File.Exists(manifest) ? manifest : null;
    }

    /// <summary>Which parts of a path are the name after the last <c>node_modules</c>. A scoped name has two.</summary>
    private static Range? FindPackageName(string[] parts)
    {
        var nodeModulesIndex = Array.LastIndexOf(parts, NodeModules);
        var start = nodeModulesIndex + 1;
        if (nodeModulesIndex < 0 || start == parts.Length)
            return null;

        var length = parts[start].StartsWith('@') ? 2 : 1;
        return start..Math.Min(start + length, parts.Length);
    }

    /// <summary>
    /// The manifest of a package that was linked from its own folder, as <c>npm link</c> does. It is the nearest one
    /// above the program, provided that it declares programs under <c>bin</c>.
    /// </summary>
    private static string? FindLinkedManifest(string program)
    {
        var folder = Path.GetDirectoryName(program);
        for (var depth = 0; folder is not null && depth < MaxLinkedProgramDepth; depth++)
        {
            var manifest = Path.Join(folder, ManifestName);
            if (TextFile.TryRead(manifest) is { } text)
                return text.Contains("\"bin\"", StringComparison.Ordinal) ? manifest : null;

            folder = Path.GetDirectoryName(folder);
        }

        return null;
    }

    /// <summary>A path in a launcher is absolute, or follows a variable that holds the launcher's folder.</summary>
    private static IEnumerable<string> FindPathsInLauncher(string launcher)
    {
        var folder = Path.GetDirectoryName(launcher)!;
        foreach (Match match in PathInText().Matches(ReadLauncher(launcher) ?? ""))
        {
            yield return Path.GetFullPath(Path.Join(folder, match.Value));
            if (Path.IsPathRooted(match.Value))
                yield return Path.GetFullPath(match.Value);
        }
    }

    /// <summary>Matches the <c>/../eslint/cli.js</c> in <c>exec node "$basedir/../eslint/cli.js"</c>.</summary>
    [GeneratedRegex("""\.{0,2}[/\\][^\s"'`:;()]+""")]
    private static partial Regex PathInText();
}
