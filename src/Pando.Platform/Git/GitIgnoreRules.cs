using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Git;

/// <summary>
/// Finds out whether paths are ignored by asking one long-lived <c>git check-ignore</c> process, which starts with the
/// first question.
/// </summary>
/// <param name="folder">The full path of the folder to run git in.</param>
/// <param name="folderInWorkspace">The same folder, as a workspace path.</param>
internal sealed class GitIgnoreRules(string folder, WorkspacePath folderInWorkspace) : IIgnoreRules
{
    // git answers with the file and line of the rule that matched, its pattern, and the path that was asked about.
    private const int FieldCount = 4;
    private const int PatternField = 2;

    private readonly Lock _lock = new();
    private ChildProcess? _git;
    private BufferedStream? _answers;

    public bool Ignores(WorkspacePath path, bool isFolder)
    {
        lock (_lock)
        {
            _git ??= StartGit();
            _answers ??= new BufferedStream(_git.Output);

            // The leading ./ keeps git from reading a name that starts with a colon as a special pathspec.
            var question = Encoding.UTF8.GetBytes($"./{path.RelativeTo(folderInWorkspace)}\0");
            var isSent = Disk.Try(() => _git.Input.Write(question));
            var pattern = isSent ? ReadMatchingPattern(_answers) : null;

            // An empty pattern means that no rule matches, and one that starts with ! includes the path again.
            if (pattern is not null)
                return pattern != "" && !pattern.StartsWith('!');

            // git exits on a path that it cannot check, such as one beyond a link. That path counts as not ignored,
            // and the next question starts a new process.
            StopGit();
            return false;
        }
    }

    public void Dispose() => StopGit();

    /// <summary>Returns an empty pattern if no rule matches, and null if git has exited.</summary>
    private static string? ReadMatchingPattern(Stream answers)
    {
        string? pattern = null;
        for (var i = 0; i < FieldCount; i++)
        {
            var field = ReadField(answers);
            if (field is null)
                return null;
            if (i == PatternField)
                pattern = field;
        }

        return pattern;
    }

    /// <summary>Reads up to a zero byte. Returns null if the stream ends first.</summary>
    private static string? ReadField(Stream answers)
    {
        var bytes = new List<byte>();
        while (true)
        {
            var next = answers.ReadByte();
            if (next < 0)
                return null;
            if (next == 0)
                return Encoding.UTF8.GetString([.. bytes]);
            bytes.Add((byte)next);
        }
    }

    private ChildProcess StartGit()
    {
        string[] arguments = ["check-ignore", "--no-index", "--stdin", "-z", "--verbose", "--non-matching"];
        var command = GitRepository.CreateCommand(folder, arguments);
        return ChildProcess.Start(command, StreamRouting.Input | StreamRouting.SeparateErrors);
    }

    private void StopGit()
    {
        _git?.Input.Dispose();
        _git?.Wait();
        _git?.Dispose();
        _answers?.Dispose();
        _git = null;
        _answers = null;
    }
}
