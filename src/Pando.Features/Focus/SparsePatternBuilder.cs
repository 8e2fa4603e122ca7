using Pando.Platform.Files;

namespace Pando.Features.Focus;

/// <summary>
/// Writes the git sparse-checkout patterns that keep the files of a <see cref="FocusSet"/>, such as <c>/apps/web</c>
/// and then <c>!/apps/web/plugin</c>. It names whole folders where it can, so that files which later commits add to
/// them are checked out too.
/// </summary>
/// <remarks>
/// Paths here start at the top of the repository, as git's patterns do. A later pattern overrides an earlier.
/// </remarks>
internal sealed class SparsePatternBuilder
{
    private readonly WorkspaceRoot _repositoryTop;
    private readonly WorkspaceRoot _workspaceRoot;
    private readonly FocusSet _focus;

    /// <summary>The kept files, and every folder above one.</summary>
    private readonly HashSet<WorkspacePath> _keptPaths;

    /// <summary>The files that are left out, and every folder above one.</summary>
    private readonly HashSet<WorkspacePath> _droppedPaths;
    private readonly ILookup<WorkspacePath, WorkspacePath> _children;

    /// <param name="top">The top folder of the repository.</param>
    /// <param name="root">The workspace's folder.</param>
    /// <param name="focus">What to keep.</param>
    public SparsePatternBuilder(WorkspaceRoot top, WorkspaceRoot root, FocusSet focus)
    {
        _repositoryTop = top;
        _workspaceRoot = root;
        _focus = focus;
        _keptPaths = [.. focus.Files.SelectMany(file => ToRepositoryPath(file).SelfAndAncestors())];
        _droppedPaths = [.. focus.OtherFiles.SelectMany(file => ToRepositoryPath(file).SelfAndAncestors())];
        _children = _keptPaths.Union(_droppedPaths).Where(path => !path.IsRoot).Order().ToLookup(path => path.Parent);
    }

    private bool IsWorkspaceAtTop => _repositoryTop.Folder == _workspaceRoot.Folder;

    public List<string> Build() => [.. DescribeTree(), .. DescribeExternalGlobs()];

    /// <summary>
    /// Escapes the characters that are special in a pattern. A line break cannot be escaped, so it becomes <c>?</c>.
    /// </summary>
    private static string Escape(string path) => string.Concat(path.Select(EscapeCharacter));

    private static string EscapeCharacter(char character) =>
        character switch
        {
            '\n' or '\r' => "?",
            '*' or '?' or '[' or '\\' or ' ' => $"\\{character}",
            _ => $"{character}",
        };

    /// <summary>The pattern that matches exactly this path. It is empty for the top folder.</summary>
    private static string Anchor(WorkspacePath path) => path.IsRoot ? "" : "/" + Escape(path.Value);

    /// <summary>Walks down from the top, and adds a pattern wherever the earlier ones give the wrong answer.</summary>
    private List<string> DescribeTree()
    {
        var patterns = new List<string>();
        var pending = new Stack<(WorkspacePath Path, bool IsAlreadyIncluded)>();
        pending.Push((WorkspacePath.Root, IsAlreadyIncluded: false));
        while (pending.TryPop(out var next))
        {
            var path = next.Path;
            var anchored = Anchor(path);

            // A mixed folder has both kept and dropped files. It is included if a kept project owns it, and the
            // patterns for its children then make the exceptions.
            var isMixed = _keptPaths.Contains(path) && _droppedPaths.Contains(path);
            var isIncluded = isMixed ? _focus.IsInKeptProject(ToWorkspacePath(path)) : _keptPaths.Contains(path);
            if (isIncluded != next.IsAlreadyIncluded)
            {
                var pattern = path.IsRoot ? "/*" : anchored;
                patterns.Add(isIncluded ? pattern : $"!{pattern}");
            }

            if (!isMixed)
                continue;

            // Tools look for settings in the folders above a project, so the files directly in those are kept. This
            // pair of patterns includes them, and none of the subfolders.
            var includesDirectFiles = !isIncluded && _focus.KeepsFilesDirectlyIn(ToWorkspacePath(path));
            if (includesDirectFiles)
                patterns.AddRange([$"{anchored}/*", $"!{anchored}/*/"]);

            // They are pushed in reverse, so that they are popped in order.
            foreach (var child in _children[path].Reverse())
            {
                var isFile = !_children.Contains(child);
                pending.Push((child, IsAlreadyIncluded: isIncluded || (includesDirectFiles && isFile)));
            }
        }

        return patterns;
    }

    /// <summary>
    /// Patterns for the input globs outside the kept projects, so that files which match later are checked out.
    /// </summary>
    private IEnumerable<string> DescribeExternalGlobs()
    {
        foreach (var glob in _focus.ExternalGlobs)
        {
            // A glob's start is its part before any wildcard, and a literal glob has no wildcard at all.
            var start = ToRepositoryPath(glob.Start);
            var isWholeRepository = start.IsRoot && glob.IsLiteral;
            if (start.IsOutside || isWholeRepository)
                continue;

            // For "docs/**/*.md", the start is "docs" and the wildcard part is "/**/*.md".
            var wildcardPart = glob.IsLiteral ? "" : "/" + glob.ToString()[glob.Start.Value.Length..].TrimStart('/');
            yield return Anchor(start) + wildcardPart;
        }
    }

    private WorkspacePath ToRepositoryPath(WorkspacePath path) =>
        IsWorkspaceAtTop ? path : _repositoryTop.ToRelative(_workspaceRoot.ToAbsolute(path));

    private WorkspacePath ToWorkspacePath(WorkspacePath path) =>
        IsWorkspaceAtTop ? path : _workspaceRoot.ToRelative(_repositoryTop.ToAbsolute(path));
}
