using Pando.Platform.Files;
using Pando.Platform.Windows;

namespace Pando.Platform.Processes;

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

    /// <summary>Windows' own programs. One of the same name from Git for Windows does something else.</summary>
    private static readonly HashSet<string> WindowsNames =
    [
        "attrib",
        "bash",
        "chcp",
        "cmd",
        "fc",
        "find",
        "findstr",
        "more",
        "powershell",
        "robocopy",
        "sort",
        "timeout",
        "where",
        "xcopy",
    ];

    public static bool Contains(string name)
    {
        if (!OperatingSystem.IsWindows())
            return Names.Contains(name);

        var plainName = ProgramPath.GetPlainName(name);
        return Names.Contains(plainName) || WindowsNames.Contains(plainName) || CmdSyntax.IsBuiltIn(name);
    }

    /// <summary>Whether the file is the system's own program of that name, and not a wrapper or other build.</summary>
    public static bool IsSystemCopy(string name, string program)
    {
        if (OperatingSystem.IsWindows())
            return IsPartOfWindows(program) || IsUnixToolOfGit(name, program);

        var realPath = Disk.GetRealPath(program);
        return Array.Exists(SystemFolders, folder => Disk.GetRealPath(Path.Join(folder, name)) == realPath);
    }

    private static bool IsPartOfWindows(string program) =>
        !new WorkspaceRoot(Environment.SystemDirectory).ToRelative(program).IsOutside;

    /// <summary>Git Bash has these on PATH and other shells do not, which must not give them different keys.</summary>
    private static bool IsUnixToolOfGit(string name, string program) =>
        !WindowsNames.Contains(ProgramPath.GetPlainName(name))
        && File.Exists(Path.Join(Path.GetDirectoryName(program), "msys-2.0.dll"));
}
