namespace Pando.Platform.Files;

/// <summary>The files that match any include and no exclude.</summary>
internal sealed record GlobSet(Glob[] Includes, Glob[] Excludes)
{
    public static readonly GlobSet Empty = new([], []);

    public bool IsEmpty => Includes.Length == 0;

    /// <summary>Reads patterns as the config writes them, where a leading <c>!</c> excludes.</summary>
    public static GlobSet Parse(WorkspacePath folder, IReadOnlyCollection<string> patterns) =>
        patterns.Count == 0
            ? Empty
            : new(
                [
                    .. patterns
                        .Where(pattern => !pattern.StartsWith('!'))
                        .SelectMany(pattern => Glob.Parse(folder, pattern)),
                ],
                [
                    .. patterns
                        .Where(pattern => pattern.StartsWith('!'))
                        .SelectMany(pattern => Glob.Parse(folder, pattern[1..])),
                ]
            );

    /// <summary>
    /// The files and links on disk that any of the sets matches, ignored by git or not. Each folder is read once.
    /// </summary>
    /// <param name="root">Where the patterns start.</param>
    /// <param name="sets">What to look for.</param>
    /// <param name="skip">Says which folders to stay out of, unless a pattern starts inside one.</param>
    /// <param name="asOutputs">Whether to give empty folders too, and to follow no link, even where a pattern starts at one.</param>
    public static List<WorkspacePath> Find(
        WorkspaceRoot root,
        IReadOnlyList<GlobSet> sets,
        Func<WorkspacePath, bool>? skip = null,
        bool asOutputs = false
    )
    {
        var found = new List<WorkspacePath>();
        var entered = new HashSet<WorkspacePath>();
        foreach (var start in sets.SelectMany(set => set.Includes).Select(glob => glob.Start).Order())
        {
            if (!entered.Add(start))
                continue;
            var kind = (asOutputs ? root.GetStamp(start) : root.GetTargetStamp(start)).Kind;
            var candidates = kind switch
            {
                FileKind.Missing => [],
                FileKind.Folder => Disk.Walk(
                    root,
                    start,
                    folder =>
                        sets.Any(set => set.MayMatchBelow(folder))
                        && skip?.Invoke(folder) != true
                        && entered.Add(folder),
                    emptyFolders: asOutputs
                ),
                _ => [start],
            };
            found.AddRange(candidates.Where(file => sets.Any(set => set.Matches(file))));
        }

        return found;
    }

    public bool Matches(WorkspacePath path) => AnyMatches(Includes, path) && !AnyMatches(Excludes, path);

    public bool RulesOut(WorkspacePath path) => AnyMatches(Excludes, path);

    public bool MayMatchBelow(WorkspacePath folder) =>
        Includes.Any(glob => glob.MayMatchBelow(folder)) && !Excludes.Any(glob => glob.Covers(folder));

    private static bool AnyMatches(Glob[] globs, WorkspacePath path)
    {
        foreach (var glob in globs)
        {
            if (glob.Matches(path))
                return true;
        }

        return false;
    }
}
