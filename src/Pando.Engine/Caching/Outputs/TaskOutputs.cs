using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Caching.Outputs;

/// <summary>One task's outputs in the checkout: which are there, and which pando may remove.</summary>
internal sealed class TaskOutputs(Workspace workspace, PlannedTask task, RunRecords records)
{
    private readonly WorkspaceRoot _root = workspace.Checkout.Root;
    private readonly SourceTree _sources = workspace.Checkout.Sources;
    private readonly Dictionary<WorkspacePath, WorkspacePath?> _obstacles = [];

    public PlannedTask Task => task;

    public RunRecord? Record { get; } = records.Of(task);

    public GlobSet Declared => task.Source.Outputs;

    private Dictionary<WorkspacePath, OutputFile> Recorded =>
        field ??= (Record?.Outputs ?? []).ToDictionary(output => output.Path);

    /// <summary>The tasks just before this one whose outputs nobody has declared.</summary>
    private List<PlannedTask> Undeclaring =>
        field ??= Graphs
            .Reachable(task.Dependencies, next =>
                next.Project == task.Project || next.Definition.Action is null ? next.Dependencies : []
            )
            .FindAll(next => next.Source.Outputs.IsEmpty && next.Requirements.Outputs is null);

    public bool IsOutput(WorkspacePath path) =>
        Declared.Matches(path) || task.Requirements.Outputs?.Area.Matches(path) == true;

    public OutputFile? RecordedAs(WorkspacePath path) => Recorded.GetValueOrDefault(path);

    /// <summary>What the declared outputs match now.</summary>
    public List<WorkspacePath> FindDeclared() =>
        Declared.IsEmpty ? [] : GlobSet.Find(_root, [Declared], IsInstalled, asOutputs: true);

    /// <summary>Whether another task's patterns match the file too.</summary>
    public bool IsContested(WorkspacePath path) => task.RivalOutputs.Exists(rival => rival.Matches(path));

    /// <summary>Whether it was last written by a task that keeps account of its outputs, or by one that this task depends on.</summary>
    public bool BelongsToAnother(WorkspacePath path) =>
        records
            .OthersWith(path, task, Undeclaring)
            .Select(workspace.Tasks.Find)
            .Any(other =>
                other is not null
                && (
                    !other.Outputs.IsEmpty
                    || other.Definition.Action is { IsCacheableByDefault: true }
                    || Undeclaring.Exists(earlier => earlier.Id == other.Id)
                )
            );

    /// <summary>Whether the file may be deleted as stale: a run of this task wrote it, or git ignores it and only this task declares it.</summary>
    public bool IsDisposable(WorkspacePath path, bool reportedByTool = false)
    {
        var stamp = _root.GetStamp(path);
        if (!stamp.Exists || ObstacleAbove(path) is not null || BelongsToAnother(path))
            return false;
        var recorded = RecordedAs(path) is { } output && !output.Traits.HasFlag(OutputTraits.Found) ? output : null;
        return (recorded is not null && recorded.Is(workspace.Checkout.Digests.Of(path)))
            || (reportedByTool && !_sources.Listing.IsTracked(path))
            || (
                (recorded is not null || (Declared.Matches(path) && !IsContested(path)))
                && _sources.IsIgnored(path, stamp.Kind == FileKind.Folder)
            );
    }

    /// <summary>Deletes a file, and the output folders that this leaves empty.</summary>
    public void Delete(WorkspacePath path)
    {
        Disk.Delete(_root.Absolute(path));
        for (
            var folder = path.Parent;
            !HoldsProject(folder) && Declared.Matches(folder) && Disk.List(_root.Absolute(folder)).Count == 0;
            folder = folder.Parent
        )
        {
            Disk.TryDelete(_root.Absolute(folder));
        }
    }

    /// <summary>The link or file that stands where a folder above the path should be. Nothing is ever read, written or deleted through it.</summary>
    public WorkspacePath? ObstacleAbove(WorkspacePath path)
    {
        var folder = path.Parent;
        if (HoldsProject(folder))
            return null;
        if (!_obstacles.TryGetValue(folder, out var obstacle))
        {
            _obstacles[folder] = obstacle = ObstacleAbove(folder)
                ?? (_root.GetStamp(folder).Kind is FileKind.Folder or FileKind.Missing ? null : folder);
        }
        return obstacle;
    }

    /// <summary>The links to folders that the output patterns start in or under. One that is named outright, and that the task makes, is just an output.</summary>
    public List<WorkspacePath> LinkedFolders(bool afterRun = false)
    {
        _obstacles.Clear();
        bool IsOwnLink(Glob glob) => glob.IsLiteral && (afterRun || RecordedAs(glob.Start)?.Kind == FileKind.Link);
        var starts = Declared
            .Includes.Select(glob => IsOwnLink(glob) ? glob.Start : glob.Start.Child("_"))
            .Concat((task.Requirements.Outputs?.Area.Includes ?? []).Select(glob => glob.Start.Child("_")));
        return
        [
            .. starts
                .Select(ObstacleAbove)
                .OfType<WorkspacePath>()
                .Where(path => _root.GetStamp(path).Kind == FileKind.Link && !_root.GetTargetStamp(path).IsFile)
                .Distinct(),
        ];
    }

    /// <summary>
    /// Removes each link that stands in for an output folder and leads among the sources, which writing through it would harm.
    /// Returns one that someone means to be there, because it is tracked or leads elsewhere. The task is then not cached.
    /// </summary>
    public WorkspacePath? Unlink()
    {
        foreach (var link in LinkedFolders())
        {
            var target = _root.Relative(Disk.RealPath(_root.Absolute(link)));
            if (
                _sources.Listing.IsTracked(link)
                || target.IsOutside
                || (target != link && _sources.IsIgnored(target, isFolder: true))
            )
            {
                return link;
            }
            Disk.Delete(_root.Absolute(link));
        }

        _obstacles.Clear();
        return null;
    }

    public void ForgetObstacles() => _obstacles.Clear();

    /// <summary>Whether the folder holds the project's installed packages. One inside an output folder is part of the output.</summary>
    private bool IsInstalled(WorkspacePath folder) =>
        FileListing.IsNeverSource(folder.Name) && !Array.Exists(Declared.Includes, glob => AsksFor(glob, folder));

    private bool AsksFor(Glob glob, WorkspacePath folder) =>
        glob.Names(folder) || (!HoldsProject(glob.Start) && glob.Start.Holds(folder));

    private bool HoldsProject(WorkspacePath folder) => folder.Name is ".." || folder.Holds(task.Project.Folder);
}
