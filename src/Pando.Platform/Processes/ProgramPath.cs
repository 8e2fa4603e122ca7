using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>Finds a program the way a shell does.</summary>
internal static class ProgramPath
{
    private static readonly string[] Extensions = OperatingSystem.IsWindows()
        ?
        [
            .. Command
                .Inherited.GetValueOrDefault("PATHEXT", ".COM;.EXE;.BAT;.CMD")
                .Split(';', StringSplitOptions.RemoveEmptyEntries),
            "",
        ]
        : [""];

    public static string? Find(string name) =>
        Find(name, Command.Inherited.GetValueOrDefault("PATH"), Environment.CurrentDirectory);

    /// <param name="name">A bare name, or a path.</param>
    /// <param name="searchPath">The value of PATH.</param>
    /// <param name="folder">Where relative paths start.</param>
    public static string? Find(string name, string? searchPath, string folder)
    {
        var isPath = name.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar);
        foreach (var place in isPath ? [""] : (searchPath ?? "/usr/bin:/bin").Split(Path.PathSeparator))
        {
            foreach (var extension in Extensions)
            {
                var candidate = Path.Combine(folder, place, name + extension);
                var stamp = FileStamp.Following(candidate);
                if (stamp.Kind == FileKind.Executable || (stamp.IsFile && (isPath || OperatingSystem.IsWindows())))
                    return candidate;
            }
        }

        return null;
    }
}
