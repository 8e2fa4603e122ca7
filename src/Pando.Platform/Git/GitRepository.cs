using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Git;

/// <summary>Runs the installed <c>git</c> in one work tree.</summary>
/// <param name="top">The full path of the work tree's top folder.</param>
internal sealed class GitRepository(string top)
{
    /// <summary>The changes to git's environment. A null value unsets a variable.</summary>
    private static readonly Dictionary<string, string?> Variables = new()
    {
        // Reading must never rewrite the index, which another git may be using.
        ["GIT_OPTIONAL_LOCKS"] = "0",
        ["GIT_TERMINAL_PROMPT"] = "0",

        // pando may run in a git hook. git sets these for the hook's own folder, and they are wrong in any other.
        ["GIT_DIR"] = null,
        ["GIT_WORK_TREE"] = null,
        ["GIT_INDEX_FILE"] = null,
        ["GIT_PREFIX"] = null,
    };

    public static bool IsInstalled { get; } = ProgramPath.Find("git") is not null;

    public string Top => top;

    /// <summary>
    /// The size of git's index in bytes, which measures the repository without starting a process. It is 0 if the
    /// index is kept elsewhere, as for a linked work tree.
    /// </summary>
    public long IndexSize => FileStamp.Read(Path.Join(top, ".git", "index")).Size;

    /// <summary>The nearest folder at or above this one that is the top of a work tree, or null.</summary>
    public static string? FindTop(string? folder)
    {
        while (folder is not null && !IsTop(folder))
            folder = Path.GetDirectoryName(folder);
        return folder;
    }

    public static bool IsTop(string folder) => File.Exists(Path.Join(folder, ".git", "HEAD")) || HasGitFile(folder);

    /// <summary>
    /// Whether the first folder is a linked work tree, as <c>git worktree add</c> makes, of the repository that the
    /// second folder is in.
    /// </summary>
    public static bool IsLinkedWorktree(string folder, string folderInRepository)
    {
        if (!HasGitFile(folder))
            return false;

        var commonFolder = FindCommonGitFolder(folder);
        return commonFolder is not null && commonFolder == FindCommonGitFolder(folderInRepository);
    }

    /// <summary>Splits the output of a command that was given <c>-z</c>.</summary>
    public static List<string> SplitRecords(ReadOnlySpan<byte> output)
    {
        var records = new List<string>();
        foreach (var range in output.Split((byte)0))
        {
            if (!output[range].IsEmpty)
                records.Add(Encoding.UTF8.GetString(output[range]));
        }

        return records;
    }

    /// <summary>A git command that never prompts, and takes no optional lock.</summary>
    public static Command CreateCommand(string folder, params IEnumerable<string> arguments) =>
        new(BuildArgv(folder, arguments), folder, Variables);

    /// <summary>A git command that may ask for a password, for when the user has asked to reach a server.</summary>
    public static Command CreateInteractiveCommand(string folder, params IEnumerable<string> arguments)
    {
        var unsetVariables = Variables.Where(variable => variable.Value is null).ToDictionary();
        return new Command(BuildArgv(folder, arguments), folder, unsetVariables);
    }

    /// <exception cref="UsageException">git failed.</exception>
    public static ProcessResult RunOrThrow(Command command)
    {
        var result = command.Capture();
        if (result.ExitCode == 0)
            return result;

        var subcommand = $"git {command.Argv[BuildArgv(command.Folder, []).Length]}";
        throw new UsageException($"{subcommand} failed in {command.Folder}:\n{result.Errors}");
    }

    /// <exception cref="UsageException">git failed.</exception>
    public ProcessResult RunOrThrow(params IEnumerable<string> arguments) => RunOrThrow(CreateCommand(top, arguments));

    /// <summary>Runs git, and returns its trimmed output, or null if it fails.</summary>
    public string? TryQuery(params IEnumerable<string> arguments)
    {
        var result = CreateCommand(top, arguments).Capture();
        return result.ExitCode == 0 ? result.Text : null;
    }

    /// <summary>The text of git's sparse-checkout file, or null if the checkout is not sparse.</summary>
    public string? ReadSparsePatterns()
    {
        if (TryQuery("config", "--bool", "core.sparseCheckout") != "true")
            return null;

        var file = TryQuery("rev-parse", "--git-path", "info/sparse-checkout");
        return file is null ? null : TextFile.TryRead(Path.GetFullPath(file, top));
    }

    /// <summary>The id of the commit that a ref names, or null.</summary>
    public string? ResolveCommit(string reference) =>
        TryQuery("rev-parse", "--verify", "--quiet", "--end-of-options", reference + "^{commit}");

    /// <summary>A file as a checkout of the commit would have it, or null if the commit has no such file.</summary>
    public byte[]? ReadFileAtCommit(string commit, string absolutePath)
    {
        var pathFromTop = new WorkspaceRoot(top).ToRelative(absolutePath).Value;
        var result = CreateCommand(top, "cat-file", "--filters", $"{commit}:{pathFromTop}").Capture();
        return result.ExitCode == 0 ? result.Output.ToArray() : null;
    }

    /// <summary>
    /// Git for Windows skips a path of over 260 characters unless it is told not to. It is told its folder too, since
    /// Wine would start it elsewhere if that is a network folder.
    /// </summary>
    private static string[] BuildArgv(string folder, IEnumerable<string> arguments) =>
        OperatingSystem.IsWindows()
            ? ["git", "-C", folder, "-c", "core.longpaths=true", .. arguments]
            : ["git", .. arguments];

    /// <summary>In a linked work tree or a submodule, <c>.git</c> is a file that points to the real folder.</summary>
    private static bool HasGitFile(string folder) => File.Exists(Path.Join(folder, ".git"));

    /// <summary>The git folder that all work trees of a repository share.</summary>
    private static string? FindCommonGitFolder(string folder)
    {
        var path = new GitRepository(folder).TryQuery("rev-parse", "--git-common-dir");
        return path is null ? null : Disk.GetRealPath(Path.GetFullPath(path, folder));
    }
}
