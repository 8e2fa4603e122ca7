using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>Finds a program the way a shell does.</summary>
internal static class ProgramPath
{
    private const string DefaultSearchPath = "/usr/bin:/bin";

    /// <summary>
    /// What Windows can start. <c>PATHEXT</c> may also list documents that open in some other program.
    /// </summary>
    private static readonly string[] ProgramExtensions = [".com", ".exe", ".bat", ".cmd"];

    /// <summary>The extensions that Windows tries on a name, in order. Empty on other systems.</summary>
    public static IReadOnlyList<string> Extensions { get; } = OperatingSystem.IsWindows() ? ReadExtensions() : [];

    /// <summary>Searches pando's own PATH. Returns null if there is no such program.</summary>
    public static string? Find(string name) =>
        Find(name, Command.InheritedVariables.GetValueOrDefault("PATH"), Environment.CurrentDirectory);

    /// <summary>Returns the program's path, or null if there is no such program.</summary>
    /// <param name="name">A bare name, or a path.</param>
    /// <param name="searchPath">The value of PATH.</param>
    /// <param name="folder">Where relative paths start.</param>
    public static string? Find(string name, string? searchPath, string folder)
    {
        // A path is not looked for on PATH. With an empty search folder, it starts at the given folder.
        var isPath = IsPath(name);
        if (OperatingSystem.IsWindows())
            return FindOnWindows(name, isPath ? [""] : SplitWindowsSearchPath(searchPath ?? ""), folder);

        var searchFolders = isPath ? [""] : (searchPath ?? DefaultSearchPath).Split(':');
        foreach (var searchFolder in searchFolders)
        {
            // A file that is named by its path is found even if it cannot be run, so that starting it gives the reason.
            var candidate = Path.Combine(folder, searchFolder, name);
            var stamp = FileStamp.ReadTarget(candidate);
            if (isPath ? stamp.IsFile : stamp.Kind == FileKind.Executable)
                return candidate;
        }

        return null;
    }

    /// <summary>Whether a command's word is a path, and so is not looked for on PATH.</summary>
    public static bool IsPath(string name) => name.AsSpan().ContainsAny('/', Path.DirectorySeparatorChar);

    /// <summary>
    /// The name by which pando knows a program. On Windows <c>NPM.cmd</c> gives <c>npm</c>. Elsewhere a name stays as
    /// it is.
    /// </summary>
    public static string GetPlainName(string name)
    {
        if (!OperatingSystem.IsWindows() || IsPath(name))
            return name;

        var lowerName = name.ToLowerInvariant();
        return HasProgramExtension(lowerName) ? Path.GetFileNameWithoutExtension(lowerName) : lowerName;
    }

    /// <summary>
    /// Where the system's shell looks for a script's programs. That is PATH, but <c>cmd.exe</c> looks in the working
    /// directory first, unless it is told not to.
    /// </summary>
    /// <param name="getVariable">Gives an environment variable of the script, or null.</param>
    public static string? GetShellSearchPath(Func<string, string?> getVariable)
    {
        var searchesOwnFolder =
            OperatingSystem.IsWindows() && getVariable("NoDefaultCurrentDirectoryInExePath") is null;
        return searchesOwnFolder ? $".;{getVariable("PATH")}" : getVariable("PATH");
    }

    /// <summary>Whether Windows starts the file by itself, with no shell.</summary>
    public static bool IsWindowsExecutable(string program) =>
        Path.GetExtension(program).ToLowerInvariant() is ".exe" or ".com";

    /// <summary>Splits a Windows PATH. An entry may be in quotes, and may then hold a semicolon.</summary>
    public static List<string> SplitWindowsSearchPath(string searchPath)
    {
        var entries = new List<string>();
        var start = 0;
        while (start < searchPath.Length)
        {
            var closingQuote = searchPath[start] == '"' ? searchPath.IndexOf('"', start + 1) : -1;
            var semicolon = searchPath.IndexOf(';', Math.Max(start, closingQuote));
            var end = semicolon < 0 ? searchPath.Length : semicolon;

            var entry = searchPath[start..end].Replace("\"", "").Trim();
            if (entry != "")
                entries.Add(entry);
            start = end + 1;
        }

        return entries;
    }

    /// <summary>
    /// A file with no extension is no program here: beside each <c>npm.cmd</c> is an <c>npm</c> for sh.
    /// </summary>
    private static string? FindOnWindows(string name, List<string> searchFolders, string folder)
    {
        List<string> fileNames = HasProgramExtension(name) ? [name] : [];
        fileNames.AddRange(Extensions.Select(extension => name + extension));

        // A file that is named by its path is found even if it cannot be run, so that starting it gives the reason.
        if (IsPath(name) && !HasProgramExtension(name))
            fileNames.Add(name);

        foreach (var searchFolder in searchFolders)
        {
            foreach (var fileName in fileNames)
            {
                var candidate = Path.Combine(folder, searchFolder, fileName);
                if (FileStamp.ReadTarget(candidate).IsFile)
                    return Path.GetFullPath(candidate, folder);
            }
        }

        return null;
    }

    private static bool HasProgramExtension(string name) =>
        ProgramExtensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);

    private static string[] ReadExtensions()
    {
        var listed = Command.InheritedVariables.GetValueOrDefault("PATHEXT", "").ToLowerInvariant().Split(';');
        return [.. listed.Intersect(ProgramExtensions).Union(ProgramExtensions)];
    }
}
