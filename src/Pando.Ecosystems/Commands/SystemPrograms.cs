using Pando.Platform.Files;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// The system's basic programs. They behave alike on every machine although their files differ, so they stay out of
/// cache keys.
/// </summary>
internal static class SystemPrograms
{
    private static readonly string[] SystemFolders = ["/usr/bin", "/bin"];

    private static readonly HashSet<string> Names =
    [
        "[",
        ".",
        ":",
        "basename",
        "bash",
        "cat",
        "cd",
        "chmod",
        "cp",
        "cut",
        "date",
        "dirname",
        "echo",
        "env",
        "exit",
        "export",
        "false",
        "find",
        "grep",
        "head",
        "ln",
        "ls",
        "mkdir",
        "mv",
        "printf",
        "pwd",
        "rm",
        "rmdir",
        "sed",
        "set",
        "sh",
        "sleep",
        "sort",
        "tail",
        "tee",
        "test",
        "touch",
        "tr",
        "true",
        "uniq",
        "wc",
        "xargs",
    ];

    public static bool Contains(string name) => Names.Contains(name);

    /// <summary>Whether the file is the system's own program of that name, and not a wrapper or other build.</summary>
    public static bool IsSystemCopy(string name, string program) =>
        Array.Exists(SystemFolders, folder => Disk.GetRealPath(Path.Join(folder, name)) == Disk.GetRealPath(program));
}
