using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>
/// The paths that one task has used. It resolves each path as the kernel will, name by name, and remembers what it
/// found, so that each file is looked at once. It is not thread-safe.
/// </summary>
internal sealed class PathTree
{
    /// <summary>The kernel gives up after this many links.</summary>
    private const int MaxLinks = 40;

    private readonly ObservedPath _root = new(parent: null, "/", FileStamp.Read("/"));
    private readonly List<ObservedPath> _all = [];

    /// <summary>Every path that was used or passed through. A folder comes before what is in it.</summary>
    public IReadOnlyList<ObservedPath> All => _all;

    /// <summary>
    /// Finds where a full path leads, and notes the links on the way. Null for a cycle of links, and for what lies
    /// under <c>/proc</c>, <c>/sys</c> or <c>/dev</c>.
    /// </summary>
    /// <param name="fullPath">The path, which may hold <c>..</c>.</param>
    /// <param name="followsLink">Whether a link at its end is followed.</param>
    /// <param name="isByTool">Whether a <see cref="ProcessRole.Tool"/> uses it.</param>
    public ObservedPath? Resolve(string fullPath, bool followsLink, bool isByTool)
    {
        var linkCount = 0;
        return Walk(_root, fullPath, followsLink, isByTool, ref linkCount);
    }

    /// <summary>Notes that something is being moved to the path, which may be a folder with files in it.</summary>
    public static void MarkMovedIn(ObservedPath path)
    {
        foreach (var known in ListKnownPaths(path))
        {
            known.IsMovedIn = true;
            known.IsVolatile = true;
        }
    }

    /// <summary>Notes that the path is being moved away or deleted, and with it the links that were under it.</summary>
    public static void MarkRemoved(ObservedPath path)
    {
        if (path.Children is null)
            return;

        foreach (var known in ListKnownPaths(path))
            known.IsVolatile |= known.LinkTarget is not null;
    }

    /// <summary>
    /// Adds the files that came with a moved folder, since no call has named them at their new paths.
    /// </summary>
    public void AddMovedFiles(Func<ObservedPath, bool> isWanted)
    {
        // The list grows as folders are searched.
        for (var i = 0; i < _all.Count; i++)
        {
            var folder = _all[i];
            if (!folder.IsMovedIn || FileStamp.Read(folder.FullPath).Kind != FileKind.Folder)
                continue;
            if (!isWanted(folder))
                continue;

            var isByTool = (folder.UsesBesideTool & PathUses.Changed) == 0;
            foreach (var entry in Disk.List(folder.FullPath))
                GetChild(folder, entry.Name).AddUses(PathUses.Replaced, isByTool);
        }
    }

    private static List<ObservedPath> ListKnownPaths(ObservedPath start) =>
        Graphs.FindReachable([start], folder => folder.Children?.Values ?? Enumerable.Empty<ObservedPath>());

    private static unsafe string? ReadLinkTarget(string path)
    {
        var target = stackalloc byte[Kernel.MaxPathBytes];
        var length = Kernel.ReadLink(path, target, Kernel.MaxPathBytes);
        return length > 0 ? CallingThread.Decode(new ReadOnlySpan<byte>(target, (int)length)) : null;
    }

    /// <summary>These hold no files of anyone's, except that a workspace may lie in <c>/dev/shm</c>.</summary>
    private static bool IsKernelPath(ReadOnlySpan<char> name, ReadOnlySpan<char> rest) =>
        name is "proc" or "sys" || (name is "dev" && !rest.StartsWith("shm/"));

    private ObservedPath? Walk(
        ObservedPath start,
        ReadOnlySpan<char> path,
        bool followsLink,
        bool isByTool,
        ref int linkCount
    )
    {
        var current = path.StartsWith('/') ? _root : start;
        while (!path.IsEmpty)
        {
            var slash = path.IndexOf('/');
            var isLast = slash < 0;
            var name = isLast ? path : path[..slash];
            path = isLast ? [] : path[(slash + 1)..];
            if (name is "" or ".")
                continue;

            if (name is "..")
            {
                // The kernel goes up only from a folder that exists, so the result depends on that.
                current.AddUses(PathUses.Checked, isByTool);
                current = current.Parent ?? _root;
                continue;
            }

            if (current == _root && IsKernelPath(name, path))
                return null;

            var child = GetChild(current, name);
            if (child.IsVolatile)
                child.LinkTarget = ReadLinkTarget(child.FullPath);
            if (child.LinkTarget is null || (isLast && !followsLink))
            {
                current = child;
                continue;
            }

            child.AddUses(PathUses.Checked, isByTool);
            linkCount++;
            var target =
                linkCount > MaxLinks
                    ? null
                    : Walk(current, child.LinkTarget, followsLink: true, isByTool, ref linkCount);
            if (target is null)
                return null;
            current = target;
        }

        return current;
    }

    private ObservedPath GetChild(ObservedPath folder, ReadOnlySpan<char> name)
    {
        folder.Children ??= [];
        if (folder.Children.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var known))
            return known;

        // What came with a moved folder was not at this path before the task.
        var fullPath = Path.Join(folder.FullPath, name);
        var before = folder.IsMovedIn ? default : FileStamp.Read(fullPath);
        var child = new ObservedPath(folder, fullPath, before)
        {
            LinkTarget = before.Kind == FileKind.Link ? ReadLinkTarget(fullPath) : null,
            IsMovedIn = folder.IsMovedIn,
            IsVolatile = folder.IsMovedIn,
        };
        folder.Children.Add(name.ToString(), child);
        _all.Add(child);
        return child;
    }
}
