using System.Text;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Commands;

/// <summary>Finds the npm packages behind a program. Its launcher stays the same across versions.</summary>
internal static partial class ProgramPackages
{
    public const string Folder = "node_modules";
    private const string Manifest = "package.json";
    private const int LargestLauncher = 1 << 14;

    /// <summary>How far above a linked program its manifest may be, as for <c>dist/bin/cli.js</c>.</summary>
    private const int DeepestLinkedProgram = 3;

    /// <summary>The full paths of the packages' manifests, and of the files in them that the launcher starts.</summary>
    public static List<string> FilesBehind(string program)
    {
        var real = Disk.RealPath(program);
        var files = new List<string>();
        var isLink = FileStamp.Of(program).Kind == FileKind.Link;
        if ((InstalledManifest(real) ?? (isLink ? LinkedManifest(real) : null)) is { } own)
        {
            files.Add(own);
            return files;
        }

        foreach (var target in PathsInLauncher(real))
        {
            if (InstalledManifest(target) is not { } manifest)
                continue;
            files.Add(manifest);
            if (FileStamp.Following(target).IsFile)
                files.Add(target);
        }

        return [.. files.Distinct()];
    }

    /// <summary>The name of the installed package that holds the file, or null.</summary>
    public static string? NameOf(WorkspacePath file)
    {
        var parts = file.Value.Split('/');
        return NameEnd(parts) is { } end ? string.Join('/', parts[(Array.LastIndexOf(parts, Folder) + 1)..end]) : null;
    }

    /// <summary>The text of a small script, or null for any other program.</summary>
    public static string? LauncherText(string program)
    {
        if (FileStamp.Following(program).Size > LargestLauncher || Disk.TryRead(program) is not { } content)
            return null;
        return content.Contains((byte)0) ? null : Encoding.UTF8.GetString(content);
    }

    /// <summary>The manifest of the installed package that holds the path, or null.</summary>
    private static string? InstalledManifest(string path)
    {
        var parts = path.Split(Path.DirectorySeparatorChar);
        if (NameEnd(parts) is not { } end)
            return null;
        var manifest = Path.Join(string.Join(Path.DirectorySeparatorChar, parts[..end]), Manifest);
        return File.Exists(manifest) ? manifest : null;
    }

    /// <summary>How many of a path's parts lead to the folder of the package that holds it.</summary>
    private static int? NameEnd(string[] parts)
    {
        var nameAt = Array.LastIndexOf(parts, Folder) + 1;
        if (nameAt == 0 || nameAt == parts.Length)
            return null;
        var nameLength = parts[nameAt].StartsWith('@') ? 2 : 1;
        return Math.Min(nameAt + nameLength, parts.Length);
    }

    /// <summary>The manifest of a package that was linked from its own folder, as <c>npm link</c> does.</summary>
    private static string? LinkedManifest(string program)
    {
        var folder = Path.GetDirectoryName(program);
        for (var depth = 0; folder is not null && depth < DeepestLinkedProgram; depth++)
        {
            var manifest = Path.Join(folder, Manifest);
            if (TextFile.TryRead(manifest) is { } text)
                return text.Contains("\"bin\"", StringComparison.Ordinal) ? manifest : null;
            folder = Path.GetDirectoryName(folder);
        }

        return null;
    }

    /// <summary>A path in a launcher is absolute, or follows something that stands for the launcher's folder.</summary>
    private static IEnumerable<string> PathsInLauncher(string launcher)
    {
        var folder = Path.GetDirectoryName(launcher)!;
        foreach (Match match in PathInText().Matches(LauncherText(launcher) ?? ""))
        {
            yield return Path.GetFullPath(Path.Join(folder, match.Value));
            if (Path.IsPathRooted(match.Value))
                yield return Path.GetFullPath(match.Value);
        }
    }

    [GeneratedRegex("""\.{0,2}[/\\][^\s"'`:;()]+""")]
    private static partial Regex PathInText();
}
