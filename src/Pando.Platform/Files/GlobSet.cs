namespace Pando.Platform.Files;

/// <summary>The files that match any of the includes and none of the excludes.</summary>
internal sealed record GlobSet(Glob[] Includes, Glob[] Excludes)
{
    public static readonly GlobSet Empty = new([], []);

    public bool IsEmpty => Includes.Length == 0;

    /// <summary>
    /// Parses patterns from the config, such as <c>src/**</c> and <c>!**/*.md</c>, relative to a folder. A leading
    /// <c>!</c> marks an exclude.
    /// </summary>
    public static GlobSet Parse(WorkspacePath folder, IReadOnlyCollection<string> patterns)
    {
        if (patterns.Count == 0)
            return Empty;

        var includes = patterns
            .Where(pattern => !pattern.StartsWith('!'))
            .SelectMany(pattern => Glob.Parse(folder, pattern));

        // One slash starts a path outside the workspace, which must not be taken for one in the folder.
        var excludes = patterns
            .Where(pattern => pattern is ['!', ..] and not ['!', '/', not '/', ..])
            .SelectMany(pattern => Glob.Parse(folder, pattern[1..]));
        return new GlobSet([.. includes], [.. excludes]);
    }

    /// <summary>
    /// Indexes each set by the <see cref="Glob.Start"/> of each of its includes. The only sets that can match a path
    /// are then those listed under that path or a folder above it.
    /// </summary>
    public static ILookup<WorkspacePath, GlobSet> IndexByStart(IEnumerable<GlobSet> sets) =>
        sets.SelectMany(set => set.Includes, (set, glob) => (glob.Start, Set: set))
            .ToLookup(pair => pair.Start, pair => pair.Set);

    /// <summary>
    /// Finds the files and links on disk that any of the sets matches, whether or not git ignores them.
    /// Each folder is read once.
    /// </summary>
    /// <param name="root">The workspace to search.</param>
    /// <param name="sets">What to look for.</param>
    /// <param name="skip">Says which folders to stay out of. A pattern that starts inside one still searches.</param>
    /// <param name="asOutputs">
    /// Whether to search as for a task's outputs: empty folders are returned too, and no link is followed, not even
    /// one that a pattern starts at.
    /// </param>
    public static List<WorkspacePath> Find(
        WorkspaceRoot root,
        IReadOnlyList<GlobSet> sets,
        Func<WorkspacePath, bool>? skip = null,
        bool asOutputs = false
    )
    {
        var matches = new List<WorkspacePath>();
        var visited = new HashSet<WorkspacePath>();

        bool TryEnter(WorkspacePath folder)
        {
            var isWanted = sets.Any(set => set.MayMatchBelow(folder)) && skip?.Invoke(folder) != true;
            return isWanted && visited.Add(folder);
        }

        // In sorted order a folder comes before those inside it, so its walk may cover later starts too.
        var starts = sets.SelectMany(set => set.Includes).Select(glob => glob.Start).Order().ToList();
        foreach (var start in starts)
        {
            if (!visited.Add(start))
                continue;

            var stamp = asOutputs ? root.GetStamp(start) : root.GetTargetStamp(start);
            var candidates = stamp.Kind switch
            {
                FileKind.Missing => [],
                FileKind.Folder => Disk.Walk(root, start, TryEnter, includesEmptyFolders: asOutputs),
                _ => [start],
            };
            matches.AddRange(candidates.Where(file => sets.Any(set => set.Matches(file))));
        }

        // A start may be a file that the walk of an earlier start has found too.
        return starts.Count > 1 ? [.. matches.Distinct()] : matches;
    }

    public bool Matches(WorkspacePath path) => AnyMatches(Includes, path) && !AnyMatches(Excludes, path);

    /// <summary>Whether one of the excludes matches the path.</summary>
    public bool IsExcluded(WorkspacePath path) => AnyMatches(Excludes, path);

    /// <inheritdoc cref="Glob.MayMatchBelow"/>
    public bool MayMatchBelow(WorkspacePath folder) =>
        Includes.Any(glob => glob.MayMatchBelow(folder)) && !Excludes.Any(glob => glob.Covers(folder));

    /// <summary>This runs for every file, and a loop allocates nothing where LINQ would.</summary>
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
