using System.Collections.Concurrent;
using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Caching.Keys;

/// <summary>Reads the files that a set of <see cref="TaskInputs"/> stands for.</summary>
internal sealed class InputReader(Workspace workspace)
{
    private readonly FileDigests _digests = workspace.Checkout.Digests;
    private readonly WorkspaceRoot _root = workspace.Checkout.Root;
    private readonly SliceDigests _slices = new(workspace.Checkout);
    private volatile ConcurrentDictionary<FileGroup, List<FileSnapshot>> _groups = new();
    private volatile ConcurrentDictionary<WorkspacePath, FileState> _slicedFiles = new();

    /// <summary>Forgets what was read, since a task has run and may have changed anything.</summary>
    public void Forget()
    {
        workspace.Checkout.Sources.MayHaveChanged();
        _groups = new();
        _slicedFiles = new();
    }

    /// <summary>Forgets what a hit has made untrue, by restoring or removing these files. A project's own outputs are never among its sources.</summary>
    public void Forget(List<WorkspacePath> changed, Project by)
    {
        if (changed.Exists(path => !workspace.OwnersOf(path).SequenceEqual([by]) && MayBeSource(path)))
            workspace.Checkout.Sources.MayHaveChanged();
        if (changed.Count > 0 && _groups.Any(group => changed.Exists(group.Key.Matches)))
            _groups = new();
        if (changed.Exists(_slicedFiles.ContainsKey))
            _slicedFiles = new();
    }

    /// <summary>The inputs that exist, in order.</summary>
    public List<FileSnapshot> Files(TaskInputs inputs)
    {
        var sources = inputs.HasOwnFiles ? workspace.Inputs.SourcesOf(inputs.Project) : [];
        var files = new List<FileSnapshot>(sources.Count + 2);
        foreach (var path in sources)
        {
            if (inputs.KeepsOwn(path))
            {
                Read(
                    path,
                    workspace.Checkout.Sources.IsAsAtStart ? _digests.AsAtStart(path) : _digests.Of(path),
                    files
                );
            }
        }

        foreach (var group in inputs.Groups)
        {
            foreach (var file in group.IsShared ? _groups.GetOrAdd(group, Read) : Read(group))
            {
                if (inputs.Keeps(file.Path))
                    files.Add(file);
            }
        }

        if (!inputs.Listed.IsEmpty)
        {
            foreach (var path in Find([inputs.Listed], isFromConfig: true).Where(inputs.Keeps))
                Read(path, _digests.Of(path), files);
        }

        files.Sort(static (a, b) => a.Path == b.Path ? a.Followed.CompareTo(b.Followed) : a.Path.CompareTo(b.Path));
        var kept = 0;
        for (var i = 0; i < files.Count; i++)
        {
            if (kept == 0 || (files[kept - 1].Path, files[kept - 1].Followed) != (files[i].Path, files[i].Followed))
                files[kept++] = files[i];
        }

        files.RemoveRange(kept, files.Count - kept);
        return files;
    }

    /// <summary>Adds the files and the slices to a key. Returns the shared files that the slices were read from.</summary>
    public List<FileSnapshot> AddToKey(TaskInputs inputs, List<FileSnapshot> files, KeyParts key)
    {
        key.EnsureCapacity(key.Count + files.Count + 16);
        foreach (var file in files)
        {
            var shown = file.State.Stamp.Kind switch
            {
                FileKind.Executable => "executable",
                FileKind.Link => "link",
                FileKind.Folder => "folder",
                _ => null,
            };
            key.Add(PartKind.File, file.Path.Value, file.State.Digest, shown);
        }

        var shared = new List<FileSnapshot>();
        foreach (var slice in inputs.Slices)
        {
            var state = _slicedFiles.GetOrAdd(slice.File, static (file, digests) => digests.Following(file), _digests);
            shared.Add(new(slice.File, state, Followed: true));
            key.Add(_slices.PartFor(slice, state));
        }

        return shared;
    }

    public void Save() => _slices.Save();

    /// <summary>The files on disk that the patterns match, ignored or not.</summary>
    public List<WorkspacePath> Find(IReadOnlyList<GlobSet> sets, bool isFromConfig) =>
        GlobSet.Find(_root, sets, folder => IsNoInput(folder) && !IsAskedFor(folder, sets, isFromConfig));

    private bool MayBeSource(WorkspacePath path) =>
        FileListing.IsInstalled(path)
            ? workspace.Checkout.Sources.Listing.IsTracked(path)
            : !path.AndAbove().Any(workspace.IsToolFolder);

    /// <summary>Whether only tools fill the folder, so that a wildcard does not lead into it.</summary>
    private bool IsNoInput(WorkspacePath folder) =>
        workspace.IsToolFolder(folder)
        || (FileListing.IsNeverSource(folder.Name) && !workspace.Checkout.Sources.Listing.HoldsTracked(folder));

    private bool IsAskedFor(WorkspacePath folder, IReadOnlyList<GlobSet> sets, bool isFromConfig)
    {
        if (sets.Any(set => Array.Exists(set.Includes, glob => glob.Names(folder))))
            return true;

        // No lockfile speaks for packages that lie elsewhere than in a project's folder, as those of a fixture do.
        var isOfProject = folder.Parent.IsRoot || workspace.IsProjectFolder(folder.Parent);
        return isFromConfig && !isOfProject && !workspace.IsToolFolder(folder);
    }

    private List<FileSnapshot> Read(FileGroup group)
    {
        var files = new List<FileSnapshot>();
        var matches =
            group.Globs.Count == 0 ? []
            : !group.SourcesOnly ? Find(group.Globs, group.IsFromConfig)
            : group.Globs.SelectMany(set =>
                set.Includes.SelectMany(glob =>
                        workspace.Checkout.Sources.Under(glob.Start, folder =>
                            IsNoInput(folder) || !set.MayMatchBelow(folder)
                        )
                    )
                    .Where(set.Matches)
            );
        foreach (var path in group.Files.Concat(matches))
            Read(path, _digests.Of(path), files);
        return files;
    }

    private void Read(WorkspacePath path, FileState state, List<FileSnapshot> files, int linksFollowed = 0)
    {
        if (state.Stamp.Kind is not (FileKind.Missing or FileKind.Special))
            files.Add(new(path, state));
        else if (!state.Stamp.Exists && path.Value.Contains('\uFFFD'))
            throw new IOException($"the name of {path} is not UTF-8");
        if (state.Stamp.Kind != FileKind.Link)
            return;

        var target = _digests.Following(path);
        if (target.Stamp.IsFile)
        {
            files.Add(new(path, target, Followed: true));
        }
        else if (
            target.Stamp.Kind == FileKind.Folder
            && linksFollowed < 2
            && !FileListing.IsNeverSource(path.Name)
            && !_root.Relative(Disk.RealPath(_root.Absolute(path))).Holds(path)
        )
        {
            foreach (var inner in Disk.Walk(_root, path, folder => !IsNoInput(folder)))
                Read(inner, _digests.Of(inner), files, linksFollowed + 1);
        }
    }
}
