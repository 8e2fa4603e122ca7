using System.Collections.Concurrent;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Tasks;
using Pando.Workspaces;

namespace Pando.Caching;

/// <summary>Reads the files that a set of <see cref="Inputs"/> stands for.</summary>
internal sealed class InputReader(Workspace workspace)
{
    private readonly FileDigests _digests = workspace.Checkout.Digests;
    private readonly WorkspaceRoot _root = workspace.Checkout.Root;
    private readonly SliceDigests _slices = new(workspace.Checkout);
    private volatile ConcurrentDictionary<FileGroup, List<SeenFile>> _groups = new();

    /// <summary>Forgets what was read, since a task has run and may have changed anything.</summary>
    public void Forget()
    {
        workspace.Checkout.Sources.MayHaveChanged();
        _groups = new();
    }

    /// <summary>The inputs that exist, in order.</summary>
    public List<SeenFile> Files(Inputs inputs)
    {
        var files = new List<SeenFile>();
        foreach (var path in inputs.HasOwnFiles ? workspace.Inputs.SourcesOf(inputs.Project) : [])
        {
            if (inputs.KeepsOwn(path))
                Read(path, files);
        }

        var own = files.Count;
        foreach (var group in inputs.Groups)
            files.AddRange(_groups.GetOrAdd(group, Read).Where(file => inputs.Keeps(file.Path)));
        foreach (var path in inputs.Listed.IsEmpty ? [] : GlobSet.Find(_root, [inputs.Listed], IsNoInput).Where(inputs.Keeps))
            Read(path, files);

        if (files.Count > own || !IsOrdered(files))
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
    public List<SeenFile> AddToKey(Inputs inputs, List<SeenFile> files, KeyParts key)
    {
        foreach (var file in files)
        {
            var shown = file.State.Stamp.Kind switch { FileKind.Executable => "executable", FileKind.Link => "link", FileKind.Folder => "folder", _ => null };
            key.Add(PartKind.File, file.Path.Value, file.State.Digest, shown);
        }

        var shared = new List<SeenFile>();
        foreach (var slice in inputs.Slices)
        {
            shared.Add(new(slice.File, _digests.Following(slice.File), Followed: true));
            key.Add(_slices.PartFor(slice, shared[^1].State));
        }

        return shared;
    }

    public void Save() => _slices.Save();

    private static bool IsOrdered(List<SeenFile> files) => Enumerable.Range(1, Math.Max(0, files.Count - 1)).All(i => files[i - 1].Path.CompareTo(files[i].Path) < 0);

    private bool IsNoInput(WorkspacePath folder) => Listing.IsNeverSource(folder.Name) || workspace.IsScratch(folder);

    private List<SeenFile> Read(FileGroup group)
    {
        var files = new List<SeenFile>();
        foreach (var path in group.Files.Concat(group.Globs.Count == 0 ? [] : GlobSet.Find(_root, group.Globs, IsNoInput)))
            Read(path, files);
        return files;
    }

    private void Read(WorkspacePath path, List<SeenFile> files, int linksFollowed = 0)
    {
        var state = _digests.Of(path);
        if (state.Stamp.Exists)
            files.Add(new(path, state));
        else if (path.Value.Contains('\uFFFD'))
            throw new IOException($"the name of {path} is not UTF-8");
        if (state.Stamp.Kind != FileKind.Link)
            return;

        var target = _digests.Following(path);
        if (target.Stamp.IsFile)
        {
            files.Add(new(path, target, Followed: true));
        }
        else if (target.Stamp.Kind == FileKind.Folder && linksFollowed < 2 && !Listing.IsNeverSource(path.Name) && !_root.Relative(Disk.RealPath(_root.Absolute(path))).Holds(path))
        {
            foreach (var inner in Disk.Walk(_root, path, folder => !IsNoInput(folder)))
                Read(inner, files, linksFollowed + 1);
        }
    }
}
