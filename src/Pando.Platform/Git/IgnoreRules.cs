using System.Collections.Concurrent;
using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Git;

/// <summary>Says whether git's ignore rules name a path. The caller has already asked about the folders above it.</summary>
internal interface IIgnoreRules : IDisposable
{
    bool Ignores(WorkspacePath path, bool isFolder);
}

/// <summary>Asks one long-lived <c>git check-ignore</c>, started with the first question.</summary>
internal sealed class GitIgnoreRules(string folder, WorkspacePath start) : IIgnoreRules
{
    private readonly Lock _turn = new();
    private ChildProcess? _git;
    private BufferedStream? _answers;

    public bool Ignores(WorkspacePath path, bool isFolder)
    {
        lock (_turn)
        {
            _git ??= ChildProcess.Start(
                GitRepository.In(folder, "check-ignore", "--no-index", "--stdin", "-z", "--verbose", "--non-matching"),
                StreamRouting.Input | StreamRouting.SeparateErrors
            );
            _answers ??= new(_git.Output);

            // The leading ./ keeps a name that starts with a colon from being read as an instruction.
            var pattern = "";
            if (
                Disk.Try(() => _git.Input.Write(Encoding.UTF8.GetBytes($"./{path.Below(start)}\0")))
                && Field(_answers) is not null
                && Field(_answers) is not null
                && (pattern = Field(_answers)) is not null
                && Field(_answers) is not null
            )
            {
                return pattern is [not '!', ..];
            }

            // git gives up on a path that it cannot judge, such as one beyond a link. What is not known to be ignored is kept.
            Dispose();
            return false;
        }
    }

    public void Dispose()
    {
        _git?.Input.Dispose();
        _git?.Wait();
        _git?.Dispose();
        _answers?.Dispose();
        (_git, _answers) = (null, null);
    }

    private static string? Field(Stream answers)
    {
        var bytes = new List<byte>();
        for (int next; (next = answers.ReadByte()) != 0; bytes.Add((byte)next))
        {
            if (next < 0)
                return null;
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }
}

/// <summary>Reads <c>.gitignore</c> files, for a workspace that git cannot be asked about.</summary>
internal sealed class IgnoreFiles(WorkspaceRoot root) : IIgnoreRules
{
    private readonly ConcurrentDictionary<WorkspacePath, Rule[]> _rules = new();

    public bool Ignores(WorkspacePath path, bool isFolder) =>
        path
            .Parent.AndAbove()
            .SelectMany(folder => _rules.GetOrAdd(folder, Read))
            .FirstOrDefault(rule => (isFolder || !rule.FoldersOnly) && rule.Matches(path))
            is { Negated: false };

    public void Dispose() { }

    /// <summary>A folder's rules, last first, since the last that matches decides.</summary>
    private Rule[] Read(WorkspacePath folder) =>
        [
            .. TextFile
                .Decode(root.TryRead(folder.Child(".gitignore")) ?? [])
                .Split('\n')
                .Select(line => line.TrimEnd('\r', ' '))
                .Where(line => line is [not '#', ..])
                .Select(line =>
                {
                    var pattern = line.TrimStart('!').TrimEnd('/');
                    var anchored = pattern.Contains('/') ? pattern : "**/" + pattern;
                    var glob = Glob.Exact(
                        folder,
                        anchored.EndsWith("/**", StringComparison.Ordinal) ? anchored + "/*" : anchored,
                        Wildcards.Git
                    );
                    return new Rule(glob, line[0] == '!', line[^1] == '/');
                })
                .Reverse(),
        ];

    private sealed record Rule(Glob Glob, bool Negated, bool FoldersOnly)
    {
        public bool Matches(WorkspacePath path) => Glob.IsLiteral ? Glob.Start == path : Glob.Matches(path);
    }
}
