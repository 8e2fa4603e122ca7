using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Git;

/// <summary>A work tree, and the real <c>git</c> to ask about it.</summary>
internal sealed class GitRepository(string top)
{
    private static readonly Dictionary<string, string?> Variables = new()
    {
        // Reading must never rewrite the index, which another git may be using.
        ["GIT_OPTIONAL_LOCKS"] = "0",
        ["GIT_TERMINAL_PROMPT"] = "0",

        // A hook is given these for the folder that it starts in, and they would be wrong in any other.
        ["GIT_DIR"] = null,
        ["GIT_WORK_TREE"] = null,
        ["GIT_INDEX_FILE"] = null,
        ["GIT_PREFIX"] = null,
    };

    public static bool IsInstalled { get; } = ProgramPath.Find("git") is not null;

    public string Top => top;

    /// <summary>A measure of the repository's size that starts no process. It is 0 where the index lies elsewhere, as for a linked work tree.</summary>
    public long IndexSize => FileStamp.Of(Path.Join(top, ".git", "index")).Size;

    /// <summary>The nearest folder at or above this one that is the top of a work tree.</summary>
    public static string? FindTop(string? folder)
    {
        while (folder is not null && !IsTop(folder))
            folder = Path.GetDirectoryName(folder);
        return folder;
    }

    public static bool IsTop(string folder) =>
        File.Exists(Path.Join(folder, ".git", "HEAD")) || File.Exists(Path.Join(folder, ".git"));

    /// <summary>Whether a folder is a linked work tree of the repository that another folder is in.</summary>
    public static bool AreOfOneRepository(string linked, string other)
    {
        static string? Common(string folder) =>
            new GitRepository(folder).Ask("rev-parse", "--git-common-dir") is { } path
                ? Disk.RealPath(Path.GetFullPath(path, folder))
                : null;
        return File.Exists(Path.Join(linked, ".git")) && Common(linked) is { } common && common == Common(other);
    }

    /// <summary>Splits the output of a command that was given <c>-z</c>.</summary>
    public static List<string> Records(ReadOnlySpan<byte> output)
    {
        var records = new List<string>();
        foreach (var range in output.Split((byte)0))
        {
            if (!output[range].IsEmpty)
                records.Add(Encoding.UTF8.GetString(output[range]));
        }

        return records;
    }

    public static Command In(string folder, params IEnumerable<string> arguments) =>
        new(["git", .. arguments], folder, Variables);

    /// <summary>For a command that reaches a server at the user's wish, and so may ask for a password.</summary>
    public static Command Prompting(string folder, params IEnumerable<string> arguments) =>
        new(["git", .. arguments], folder, Variables.Where(variable => variable.Value is null).ToDictionary());

    /// <exception cref="UsageException">git failed.</exception>
    public static ProcessResult Require(Command command)
    {
        var result = command.Capture();
        return result.ExitCode == 0
            ? result
            : throw new UsageException(
                $"{Shell.Join(command.Argv.Take(2))} failed in {command.Folder}:\n{result.Errors}"
            );
    }

    public ProcessResult Require(params IEnumerable<string> arguments) => Require(In(top, arguments));

    /// <summary>What the command prints, or null if it fails.</summary>
    public string? Ask(params IEnumerable<string> arguments) =>
        In(top, arguments).Capture() is { ExitCode: 0 } result ? result.Text : null;

    /// <summary>Null unless the checkout is sparse.</summary>
    public string? SparsePatterns() =>
        Ask("config", "--bool", "core.sparseCheckout") == "true"
        && Ask("rev-parse", "--git-path", "info/sparse-checkout") is { } file
            ? TextFile.TryRead(Path.GetFullPath(file, top))
            : null;

    /// <summary>The commit that a ref names, or null.</summary>
    public string? Commit(string reference) =>
        Ask("rev-parse", "--verify", "--quiet", "--end-of-options", reference + "^{commit}");

    /// <summary>A file as a checkout of the commit would have it, or null if the commit has no such file.</summary>
    public byte[]? Read(string commit, string absolutePath) =>
        In(top, "cat-file", "--filters", $"{commit}:{new WorkspaceRoot(top).Relative(absolutePath).Value}").Capture()
            is { ExitCode: 0 } result
            ? result.Output.ToArray()
            : null;
}
