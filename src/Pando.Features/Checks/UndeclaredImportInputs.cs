using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Checks;

/// <summary>
/// Finds the files that a Node package's code imports though no manifest declares them. Built-in checks are cached
/// without any config, so their cache keys must cover those files.
/// </summary>
internal sealed class UndeclaredImportInputs(Workspace workspace)
{
    /// <summary>The imports of each project that imports something its dependencies do not cover.</summary>
    private Dictionary<Project, ProjectImports> ImportsByProject => field ??= FindProjectsWithUndeclaredImports();

    /// <summary>
    /// The extra inputs for the project's checks: the files that are imported by path, and the folders of the projects
    /// that are reached only through an undeclared import.
    /// </summary>
    public FileGroup[] Find(Project project)
    {
        if (ImportsByProject.Count == 0)
            return [];

        // The second search returns its starting projects first, so those after them are reached only by an import.
        var declared = Graphs.FindReachable([project], next => next.Dependencies);
        var reached = Graphs.FindReachable(declared, GetImportedAndDeclaredProjects);
        Glob[] undeclaredFolders = [.. reached.Skip(declared.Count).Select(other => Glob.ForPath(other.Folder))];

        var groups = new List<FileGroup>();
        var importedFiles = new FileGroup(
            reached.SelectMany(other => ImportsByProject.GetValueOrDefault(other)?.Files ?? [])
        );
        if (!importedFiles.IsEmpty)
            groups.Add(importedFiles);
        if (undeclaredFolders.Length > 0)
            groups.Add(new FileGroup(files: [], [new GlobSet(undeclaredFolders, [])]) { ExcludesIgnoredFiles = true });

        return [.. groups];
    }

    private static bool HasUndeclaredImports(Project project, ProjectImports imports) =>
        imports.Files.Any(file => !project.Folder.Contains(file))
        || imports.Imports.Exists(import => !project.Dependencies.Contains(import.Target));

    private IEnumerable<Project> GetImportedAndDeclaredProjects(Project project)
    {
        if (!ImportsByProject.TryGetValue(project, out var imports))
            return project.Dependencies;

        return imports.Imports.Select(import => import.Target).Concat(project.Dependencies);
    }

    private Dictionary<Project, ProjectImports> FindProjectsWithUndeclaredImports()
    {
        // With this setting, every import is already an edge of the graph or an input.
        if (workspace.Settings.FollowsImports)
            return [];

        var importsByProject = new Dictionary<Project, ProjectImports>();
        foreach (var project in workspace.Projects)
        {
            if (workspace.GetImports(project) is { } imports && HasUndeclaredImports(project, imports))
                importsByProject.Add(project, imports);
        }

        return importsByProject;
    }
}
