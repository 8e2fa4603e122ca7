using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>Finds a program the way a shell does.</summary>
internal static class ProgramPath
{
    private const string DefaultSearchPath = "/usr/bin:/bin";

    private static readonly string[] Extensions = OperatingSystem.IsWindows() ? ReadWindowsExtensions() : [""];

    /// <summary>Searches pando's own PATH. Returns null if there is no such program.</summary>
    public static string? Find(string name) =>
        Find(name, Command.InheritedVariables.GetValueOrDefault("PATH"), Environment.CurrentDirectory);

    /// <summary>Returns the program's path, or null if there is no such program.</summary>
    /// <param name="name">A bare name, or a path.</param>
    /// <param name="searchPath">The value of PATH.</param>
    /// <param name="folder">Where relative paths start.</param>
    public static string? Find(string name, string? searchPath, string folder)
    {
        var isPath = name.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar);

        // A path is not looked for on PATH. With an empty search folder, it starts at the given folder.
        var searchFolders = isPath ? [""] : (searchPath ?? DefaultSearchPath).Split(Path.PathSeparator);

        // A file that is named by its path is found even if it cannot be run, so that starting it gives the reason.
        var needsExecutableBit = !isPath && !OperatingSystem.IsWindows();
        foreach (var searchFolder in searchFolders)
        {
            foreach (var extension in Extensions)
            {
                var candidate = Path.Combine(folder, searchFolder, name + extension);
                var stamp = FileStamp.ReadTarget(candidate);
                var isProgram = needsExecutableBit ? stamp.Kind == FileKind.Executable : stamp.IsFile;
                if (isProgram)
                    return candidate;
            }
        }

        return null;
    }

    /// <summary>
    /// The extensions to try on Windows, from <c>PATHEXT</c>. An empty one comes last, for a name that has its
    /// extension already.
    /// </summary>
    private static string[] ReadWindowsExtensions()
    {
        var extensions = Command.InheritedVariables.GetValueOrDefault("PATHEXT", ".COM;.EXE;.BAT;.CMD");
        return [.. extensions.Split(';', StringSplitOptions.RemoveEmptyEntries), ""];
    }
}
