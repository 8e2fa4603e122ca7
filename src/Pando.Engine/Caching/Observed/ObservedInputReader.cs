using System.Collections.Concurrent;
using System.Text;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Observing;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Reads what the paths of a <see cref="PathSet"/> hold now. Both storing a run and looking one up go through it, so
/// the two cannot disagree. It remembers what many tasks share, such as installed packages, until a task has run.
/// </summary>
internal sealed class ObservedInputReader(Workspace workspace, FolderListings listings)
{
    /// <summary>Stands for the checkout's path in a link or a launcher.</summary>
    private const string RootPlaceholder = "\0";

    /// <summary>A larger file among the packages' programs is no launcher.</summary>
    private const int MaxLauncherBytes = 16 * 1024;

    private readonly WorkspaceRoot _root = workspace.Checkout.Root;
    private readonly FileDigests _digests = workspace.Checkout.Digests;

    /// <summary>The origin is the task's PATH or home folder, for a place that depends on one.</summary>
    private volatile ConcurrentDictionary<(InputPlace Place, string Path, string? Origin), InputState> _shared = new();

    public static IEnumerable<string> ListFoldersAbove(WorkspaceRoot root)
    {
        var folder = Path.GetDirectoryName(root.Folder);
        for (; folder is not null; folder = Path.GetDirectoryName(folder))
            yield return folder;
    }

    /// <summary>Returns null if the set is damaged, or of another version.</summary>
    public ObservedState? Read(PathSet paths, TaskOutputs outputs)
    {
        if (paths.Inputs is not { } inputs)
            return null;

        var parts = new KeyParts();
        parts.EnsureCapacity(inputs.Count);
        var hasSameKinds = true;
        foreach (var input in inputs)
        {
            var state = Read(input, outputs);
            hasSameKinds &= state.Kind == input.Kind;
            parts.Add(KeyPartKind.Observed, input.Name, state.Digest, state.Note);
        }

        using var writer = new DigestWriter();
        var hash = writer.Add(Digest.Compute(paths.Bytes)).Add(parts.ComputeHash()).Finish();
        return new ObservedState(parts, hash, hasSameKinds);
    }

    public InputState Read(ObservedInput input, TaskOutputs outputs)
    {
        var origin = input.Place switch
        {
            InputPlace.SearchPath => outputs.Task.Call.GetVariable("PATH"),
            InputPlace.Home => outputs.Task.Call.GetVariable("HOME") is ['/', ..] home ? home : UserFolders.Home,
            _ => null,
        };
        if (input.Kind == InputKind.Listing)
            return new InputState(InputKind.Listing, listings.Read(input, Locate(input, origin), outputs));

        if (input.Kind == InputKind.Rewritten)
        {
            var current = ReadPath(Locate(input, origin));
            var isAccepted = current.Kind == InputKind.File && input.AcceptedContents.Contains(current.Digest);
            return isAccepted ? new InputState(InputKind.Rewritten) : current;
        }

        var isShared =
            input.Place != InputPlace.Workspace || FileListing.IsInInstalledPackage(new WorkspacePath(input.Path));
        if (!isShared)
            return ReadPath(new WorkspacePath(input.Path));

        var shared = _shared;
        var key = (input.Place, input.Path, origin);
        return shared.TryGetValue(key, out var known) ? known : shared.GetOrAdd(key, ReadShared(input, origin));
    }

    /// <summary>Forgets all that was read. Call this when a task has run.</summary>
    public void InvalidateAll() => _shared = new();

    /// <summary>Forgets what a hit has made out of date.</summary>
    public void Invalidate(List<WorkspacePath> changedPaths)
    {
        if (changedPaths.Exists(path => path.IsOutside || FileListing.IsInInstalledPackage(path)))
            InvalidateAll();
    }

    private WorkspacePath Locate(ObservedInput input, string? home) =>
        input.Place == InputPlace.Workspace
            ? new WorkspacePath(input.Path)
            : _root.ToRelative(Path.Join(home ?? "/", input.Path));

    private InputState ReadShared(ObservedInput input, string? origin) =>
        input.Place switch
        {
            InputPlace.SearchPath => ReadProgram(input.Path, origin),
            InputPlace.AboveWorkspace => ReadAboveWorkspace(input.Path),
            _ => ReadPath(Locate(input, origin)),
        };

    private InputState ReadProgram(string name, string? searchPath)
    {
        if (ProgramPath.Find(name, searchPath, folder: "/") is not { } program)
            return InputState.Absent;

        var realPath = Disk.GetRealPath(program);
        var isUtility = SystemFiles.Contains(realPath);
        return isUtility ? new InputState(InputKind.File, Note: "system") : ReadPath(_root.ToRelative(realPath));
    }

    private InputState ReadAboveWorkspace(string path)
    {
        var exists = ListFoldersAbove(_root).Any(folder => _root.FileSystem.GetStamp(Path.Join(folder, path)).Exists);
        return exists ? new InputState(InputKind.File) : InputState.Absent;
    }

    private InputState ReadPath(WorkspacePath path)
    {
        try
        {
            var (stamp, digest) = _digests.GetState(path);
            return stamp.Kind switch
            {
                FileKind.Missing => InputState.Absent,
                FileKind.Folder => listings.IsEmptyPackagesFolder(path) ? InputState.Absent : InputState.Folder,
                FileKind.Link => new InputState(InputKind.Link, HashWithoutRoot(_root.ReadLinkTarget(path)), "link"),
                FileKind.Special => new InputState(InputKind.File, Note: "special"),
                FileKind.Executable => new InputState(InputKind.File, HashProgram(path, stamp, digest), "executable"),
                _ => new InputState(InputKind.File, digest),
            };
        }
        catch (UnauthorizedAccessException)
        {
            // The task could not read it either.
            return new InputState(InputKind.File, Note: "unreadable");
        }
    }

    /// <summary>A package manager may write the checkout's path into the launcher of each program.</summary>
    private Digest HashProgram(WorkspacePath path, FileStamp stamp, Digest content)
    {
        var isLauncher =
            path.Parent.Name is ".bin" && FileListing.IsInInstalledPackage(path) && stamp.Size <= MaxLauncherBytes;
        return isLauncher ? HashWithoutRoot(Encoding.Latin1.GetString(_root.TryRead(path) ?? [])) : content;
    }

    private Digest HashWithoutRoot(string text) => Digest.Compute(text.Replace(_root.Folder + "/", RootPlaceholder));
}
