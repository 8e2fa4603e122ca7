using System.Collections.Concurrent;
using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Finds and hashes the files that a <see cref="TaskInputs"/> describes, and adds them to a cache key. It remembers the
/// files that many projects share, until a task may have changed them. A "slice" is one project's part of a shared
/// file, such as its packages in a lockfile.
/// </summary>
/// <remarks>
/// Whole files come from three places: the project's own sources, the inputs' <see cref="FileGroup"/>s, and the
/// patterns that the config lists for the task. Sources are the files that git does not ignore.
/// </remarks>
internal sealed class InputReader(Workspace workspace)
{
    /// <summary>How many links to folders may lie on the path of one input.</summary>
    private const int MaxFolderLinks = 2;

    /// <summary>Room for the usual number of inputs from outside a project, so that the list need not grow.</summary>
    private const int SpareFileCapacity = 2;

    /// <summary>Room for the parts of a key that follow its files.</summary>
    private const int SparePartCapacity = 16;

    /// <summary>Appears in a file name in place of bytes that are not UTF-8.</summary>
    private const char ReplacementCharacter = '\uFFFD';

    private readonly FileDigests _digests = workspace.Checkout.Digests;
    private readonly WorkspaceRoot _root = workspace.Checkout.Root;
    private readonly SliceDigests _sliceDigests = new(workspace.Checkout);
    private volatile ConcurrentDictionary<FileGroup, List<FileSnapshot>> _sharedGroups = new();
    private volatile ConcurrentDictionary<WorkspacePath, FileState> _slicedFiles = new();

    private SourceTree Sources => workspace.Checkout.Sources;

    /// <summary>Forgets all that was read. Call this when a task has run, since it may have changed any file.</summary>
    public void InvalidateAll()
    {
        Sources.MarkListingStale();
        _sharedGroups = new();
        _slicedFiles = new();
    }

    /// <summary>Forgets what a cache hit has made out of date.</summary>
    /// <param name="changedFiles">The files that the hit restored or removed.</param>
    /// <param name="project">The task's project. Its own outputs are never among its sources.</param>
    public void Invalidate(List<WorkspacePath> changedFiles, Project project)
    {
        bool BelongsOnlyToProject(WorkspacePath path) => workspace.FindOwners(path).SequenceEqual([project]);

        if (changedFiles.Exists(path => !BelongsOnlyToProject(path) && MayBeSource(path)))
            Sources.MarkListingStale();
        if (changedFiles.Count > 0 && _sharedGroups.Any(group => changedFiles.Exists(group.Key.Matches)))
            _sharedGroups = new();
        if (changedFiles.Exists(_slicedFiles.ContainsKey))
            _slicedFiles = new();
    }

    /// <summary>Returns the input files that exist, sorted by path.</summary>
    public List<FileSnapshot> ReadFiles(TaskInputs inputs)
    {
        var ownFiles = inputs.HasOwnFiles ? workspace.Inputs.ListSources(inputs.Project) : [];
        var files = new List<FileSnapshot>(ownFiles.Count + SpareFileCapacity);
        foreach (var path in ownFiles)
        {
            if (!inputs.IncludesOwnSource(path))
                continue;

            // Until a task may have changed the sources, the states that were read at startup still hold.
            var state = Sources.IsListingCurrent ? _digests.GetInitialState(path) : _digests.GetState(path);
            AddFile(path, state, files);
        }

        AddGroups(inputs, files);
        AddListedPatterns(inputs, files);

        files.Sort(static (a, b) => Compare(a, b));
        RemoveDuplicates(files);
        return files;
    }

    /// <summary>Adds the files, and the project's slices of shared files such as lockfiles, to a key.</summary>
    /// <returns>The shared files that the slices were read from.</returns>
    public List<FileSnapshot> AddToKey(TaskInputs inputs, List<FileSnapshot> files, KeyParts parts)
    {
        parts.EnsureCapacity(parts.Count + files.Count + SparePartCapacity);
        foreach (var file in files)
            parts.Add(KeyPartKind.File, file.Path.Value, file.State.Digest, DescribeKind(file.State.Stamp.Kind));

        var slicedFiles = new List<FileSnapshot>();
        foreach (var slice in inputs.Slices)
        {
            var state = _slicedFiles.GetOrAdd(
                slice.File,
                static (file, digests) => digests.GetTargetState(file),
                _digests
            );
            slicedFiles.Add(new FileSnapshot(slice.File, state, FollowsLink: true));
            parts.Add(_sliceDigests.GetKeyPart(slice, state));
        }

        return slicedFiles;
    }

    /// <summary>Saves the hashes of slices for later runs.</summary>
    public void Save() => _sliceDigests.Save();

    /// <summary>
    /// Gives the text that a file's key part shows. That text is hashed too, so a change of the executable bit alone
    /// changes the key.
    /// </summary>
    private static string? DescribeKind(FileKind kind) =>
        kind switch
        {
            FileKind.Executable => "executable",
            FileKind.Link => "link",
            FileKind.Folder => "folder",
            _ => null,
        };

    /// <summary>
    /// Orders by path. A link is listed twice under its own path, first as itself and then as what it leads to.
    /// </summary>
    private static int Compare(in FileSnapshot a, in FileSnapshot b) =>
        a.Path == b.Path ? a.FollowsLink.CompareTo(b.FollowsLink) : a.Path.CompareTo(b.Path);

    private static void RemoveDuplicates(List<FileSnapshot> sortedFiles)
    {
        var keptCount = 0;
        for (var i = 0; i < sortedFiles.Count; i++)
        {
            var file = sortedFiles[i];
            if (keptCount > 0 && IsSameFile(sortedFiles[keptCount - 1], file))
                continue;

            sortedFiles[keptCount] = file;
            keptCount++;
        }

        sortedFiles.RemoveRange(keptCount, sortedFiles.Count - keptCount);
    }

    private static bool IsSameFile(in FileSnapshot a, in FileSnapshot b) =>
        a.Path == b.Path && a.FollowsLink == b.FollowsLink;

    private void AddGroups(TaskInputs inputs, List<FileSnapshot> files)
    {
        foreach (var group in inputs.Groups)
        {
            var groupFiles = group.IsShared ? _sharedGroups.GetOrAdd(group, ReadGroup) : ReadGroup(group);
            foreach (var file in groupFiles)
            {
                if (inputs.IncludesMatchedFile(file.Path))
                    files.Add(file);
            }
        }
    }

    private void AddListedPatterns(TaskInputs inputs, List<FileSnapshot> files)
    {
        if (inputs.ListedPatterns.IsEmpty)
            return;

        foreach (var path in FindOnDisk([inputs.ListedPatterns], isFromConfig: true))
        {
            if (inputs.IncludesMatchedFile(path))
                AddFile(path, _digests.GetState(path), files);
        }
    }

    private List<FileSnapshot> ReadGroup(FileGroup group)
    {
        var files = new List<FileSnapshot>();
        foreach (var path in group.Files.Concat(FindMatches(group)))
            AddFile(path, _digests.GetState(path), files);
        return files;
    }

    private IEnumerable<WorkspacePath> FindMatches(FileGroup group)
    {
        if (group.Globs.Count == 0)
            return [];
        return group.ExcludesIgnoredFiles
            ? group.Globs.SelectMany(FindInSources)
            : FindOnDisk(group.Globs, group.IsFromConfig);
    }

    /// <summary>Returns the files that the patterns match and that git does not ignore.</summary>
    private IEnumerable<WorkspacePath> FindInSources(GlobSet patterns)
    {
        bool IsSkipped(WorkspacePath folder) => IsSkippedByDefault(folder) || !patterns.MayMatchBelow(folder);

        return patterns
            .Includes.SelectMany(glob => Sources.GetFilesUnder(glob.Start, IsSkipped))
            .Where(patterns.Matches);
    }

    /// <summary>Returns the files that the patterns match, whether or not git ignores them.</summary>
    private List<WorkspacePath> FindOnDisk(IReadOnlyList<GlobSet> patterns, bool isFromConfig) =>
        GlobSet.Find(_root, patterns, folder =>
            IsSkippedByDefault(folder) && !IsSearchedAnyway(folder, patterns, isFromConfig)
        );

    private bool MayBeSource(WorkspacePath path) =>
        FileListing.IsInInstalledPackage(path)
            ? Sources.Listing.IsTracked(path)
            : !path.SelfAndAncestors().Any(workspace.IsToolFolder);

    /// <summary>
    /// Whether a wildcard normally stays out of the folder. That goes for a tool folder, such as Cargo's <c>target</c>,
    /// and for <c>node_modules</c> and pando's state unless git tracks files there.
    /// </summary>
    private bool IsSkippedByDefault(WorkspacePath folder) =>
        workspace.IsToolFolder(folder)
        || (FileListing.IsNeverSource(folder.Name) && !Sources.Listing.HasTrackedFiles(folder));

    /// <summary>
    /// Whether a folder that is skipped by default is searched after all. It is if a pattern names it. The patterns
    /// from the user's config also search a <c>node_modules</c> that no lockfile covers.
    /// </summary>
    private bool IsSearchedAnyway(WorkspacePath folder, IReadOnlyList<GlobSet> patterns, bool isFromConfig)
    {
        if (patterns.Any(set => Array.Exists(set.Includes, glob => glob.NamesFolder(folder))))
            return true;

        // No lockfile covers packages that are not directly in a project's folder, such as those of a test fixture.
        var belongsToProject = folder.Parent.IsRoot || workspace.IsProjectFolder(folder.Parent);
        return isFromConfig && !belongsToProject && !workspace.IsToolFolder(folder);
    }

    /// <summary>Adds a file if it exists. For a link, it adds both the link and what it leads to.</summary>
    private void AddFile(WorkspacePath path, FileState state, List<FileSnapshot> files, int linksFollowed = 0)
    {
        // A name that is not UTF-8 cannot be opened, so its file looks missing. Skipping it would hide its changes.
        if (state.Stamp.Kind is not (FileKind.Missing or FileKind.Special))
            files.Add(new FileSnapshot(path, state));
        else if (!state.Stamp.Exists && path.Value.Contains(ReplacementCharacter))
            throw new IOException($"the name of {path} is not UTF-8");

        if (state.Stamp.Kind == FileKind.Link)
            AddLinkTarget(path, files, linksFollowed);
    }

    private void AddLinkTarget(WorkspacePath link, List<FileSnapshot> files, int linksFollowed)
    {
        var target = _digests.GetTargetState(link);
        if (target.Stamp.IsFile)
        {
            files.Add(new FileSnapshot(link, target, FollowsLink: true));
            return;
        }

        if (target.Stamp.Kind != FileKind.Folder || linksFollowed >= MaxFolderLinks)
            return;
        if (FileListing.IsNeverSource(link.Name) || LeadsToAncestor(link))
            return;

        var linkedFiles = Disk.Walk(_root, link, folder => !IsSkippedByDefault(folder));
        foreach (var path in linkedFiles)
            AddFile(path, _digests.GetState(path), files, linksFollowed + 1);
    }

    private bool LeadsToAncestor(WorkspacePath link)
    {
        var target = _root.ToRelative(Disk.GetRealPath(_root.ToAbsolute(link)));
        return target.Contains(link);
    }
}
