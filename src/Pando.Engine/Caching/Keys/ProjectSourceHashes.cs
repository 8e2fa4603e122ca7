using System.Collections.Concurrent;
using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Hashes the inputs of a project together with those of all the projects that it depends on. A task's key uses this
/// hash when its project depends on another, but it waits for no task there whose key could stand in. Projects in a
/// cycle share one hash.
/// </summary>
internal sealed class ProjectSourceHashes(Workspace workspace, InputReader reader)
{
    private volatile ConcurrentDictionary<Project, DependencyResult> _results = new();

    /// <summary>Returns the project's hash as the result's key. It is computed once, and then remembered.</summary>
    public DependencyResult Get(Project project)
    {
        // Another thread may replace the field meanwhile, so this call keeps to one dictionary.
        var results = _results;
        IReadOnlyList<Project> GetDependenciesToHash(Project next) =>
            results.ContainsKey(next) ? [] : next.Dependencies;

        // A component is a cycle or a single project. Each comes after those that it depends on.
        foreach (var component in Graphs.FindComponents([project], GetDependenciesToHash))
        {
            if (component.TrueForAll(results.ContainsKey))
                continue;

            component.Sort(Project.CompareByName);
            var result = HashComponent(component, results);
            foreach (var member in component)
                results.TryAdd(member, result);
        }

        return results[project];
    }

    /// <summary>
    /// Forgets every hash if this project's sources have changed. A task of the workspace itself may have changed any
    /// project.
    /// </summary>
    public void InvalidateIfChanged(Project project)
    {
        if (project.IsWorkspace || HasChanged(project))
            _results = new();
    }

    private bool HasChanged(Project project) =>
        _results.TryGetValue(project, out var result)
        && result.Snapshot.FindOwnChange(workspace.Checkout.Digests) is not null;

    private DependencyResult HashComponent(
        List<Project> component,
        ConcurrentDictionary<Project, DependencyResult> results
    )
    {
        var inputsByProject = component.ConvertAll(workspace.Inputs.GetProjectInputs);
        var filesByProject = inputsByProject.ConvertAll(reader.ReadFiles);

        // A sliced file is a shared one, such as a lockfile, of which only the project's own part is hashed.
        var parts = new KeyParts();
        var slicedFiles = new List<FileSnapshot>();
        for (var i = 0; i < component.Count; i++)
            slicedFiles.AddRange(reader.AddToKey(inputsByProject[i], filesByProject[i], parts));

        List<InputSnapshot> dependencySnapshots = [new InputSnapshot(slicedFiles, dependencies: [])];
        var dependencies = component.SelectMany(project => project.Dependencies).Except(component);
        foreach (var dependency in dependencies)
        {
            var sources = results.GetValueOrDefault(dependency) ?? Get(dependency);
            parts.Add(KeyPartKind.Dependency, dependency.Name, sources.Key);
            dependencySnapshots.Add(sources.Snapshot);
        }

        var snapshot = new InputSnapshot(
            [.. filesByProject.SelectMany(files => files)],
            dependencySnapshots,
            readAgain: () => [.. inputsByProject.SelectMany(reader.ReadFiles)]
        );
        return new DependencyResult(parts.ComputeHash(), Outputs: default, snapshot);
    }
}
