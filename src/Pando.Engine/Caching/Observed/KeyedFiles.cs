using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Tells which of the files that a task read are in its key already. Leaving those out of its observed inputs keeps
/// a hit quick, and lets a dry run predict one before the outputs of the task's dependencies have been restored.
/// </summary>
internal sealed class KeyedFiles(RunCache cache, PlannedTask task, TaskKey key)
{
    private readonly HashSet<WorkspacePath> _inputs = [.. key.Files.Select(file => file.Path)];
    private readonly Dictionary<PlannedTask, Dictionary<WorkspacePath, Digest>> _outputsByTask = [];

    private ILookup<WorkspacePath, FileSlice> Slices =>
        field ??= cache.Workspace.Inputs.GetTaskInputs(task.Source).Slices.ToLookup(slice => slice.File);

    private ILookup<Project, PlannedTask> DependenciesByProject =>
        field ??= Graphs
            .FindReachable(task.UsedDependencies, dependency => dependency.UsedDependencies)
            .ToLookup(dependency => dependency.Project);

    /// <summary>
    /// A toolchain such as Cargo checks that the main files and the README of every member of its workspace exist.
    /// Their content matters only in the projects that this one is built from.
    /// </summary>
    private HashSet<WorkspacePath> FilesOfOtherMembers => field ??= FindFilesOfOtherMembers();

    public bool Contains(UsedPath used)
    {
        if (_inputs.Contains(used.Path))
            return true;

        // The key has the project's own part of a lockfile, and the installed packages that it uses are observed.
        var isOnlyChecked = !used.Has(PathUses.Read);
        if (Slices[used.Path].Any(slice => slice.IsLockfile || isOnlyChecked))
            return true;

        var isSource = cache.Workspace.Checkout.Sources.Listing.IsTracked(used.Path);
        if (isSource)
            return isOnlyChecked && IsInOtherProject(used.Path) && IsCheckedByToolchain(used.Path);
        return FindDependencies(used.Path).Any(dependency => IsOutputOf(dependency, used.Path));
    }

    /// <summary>
    /// Whether a dependency declares all of the folder as its outputs, so that the key has its names.
    /// </summary>
    public bool ContainsFolder(WorkspacePath folder) =>
        FindDependencies(folder)
            .Any(dependency =>
                dependency.Source.Outputs is { Excludes: [] } patterns
                && Array.Exists(patterns.Includes, glob => glob.Covers(folder))
            );

    /// <summary>
    /// The dependencies that may have written the path: the direct ones, and those of its own project.
    /// </summary>
    private IEnumerable<PlannedTask> FindDependencies(WorkspacePath path)
    {
        var ofOwners = cache.Workspace.FindOwners(path).SelectMany(owner => DependenciesByProject[owner]);
        return task
            .UsedDependencies.Concat(ofOwners)
            .Where(dependency => cache.GetResult(dependency)?.Outputs != default(Digest));
    }

    private bool IsInOtherProject(WorkspacePath path) =>
        cache.Workspace.FindOwners(path).Any(owner => owner != task.Project);

    private bool IsCheckedByToolchain(WorkspacePath path) =>
        FilesOfOtherMembers.Contains(path)
        || (path.Name.StartsWith("README") && FilesOfOtherMembers.Any(file => file.Parent == path.Parent));

    private HashSet<WorkspacePath> FindFilesOfOtherMembers()
    {
        var files = task.Project.Discovered.GetFilesRequiredByToolchain().ToHashSet();
        var usedProjects = Graphs.FindReachable([task.Project], project => project.Dependencies).ToHashSet();
        files.RemoveWhere(file => cache.Workspace.FindOwners(file).Any(usedProjects.Contains));
        return files;
    }

    private bool IsOutputOf(PlannedTask dependency, WorkspacePath path)
    {
        if (!_outputsByTask.TryGetValue(dependency, out var contents))
        {
            var files = cache.GetResult(dependency)?.Files ?? [];
            contents = files.Where(file => file.EntersKeys).ToDictionary(file => file.Path, file => file.Digest);
            _outputsByTask[dependency] = contents;
        }

        return contents.TryGetValue(path, out var content)
            && content == cache.Workspace.Checkout.Digests.GetState(path).Digest;
    }
}
