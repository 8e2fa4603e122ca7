using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Draws the edges between a workspace's projects, and decides which of them tasks wait for. Call its three public
/// methods in the order in which they are declared. An absent project is one that a sparse checkout leaves out.
/// </summary>
internal sealed class ProjectLinker(Workspace workspace)
{
    private readonly Dictionary<WorkspacePath, Project> _byManifest = workspace
        .Projects.Where(project => project.Manifest is not null)
        .ToDictionary(project => project.Manifest!.Value);

    private readonly ILookup<string, Project> _absentByName = workspace
        .Projects.Where(project => project.IsAbsent)
        .ToLookup(project => project.Discovered.Name);

    /// <summary>Fills in each project's dependencies and dependents.</summary>
    /// <exception cref="UsageException">A project's <c>dependsOn</c> names an unknown project.</exception>
    public void AddDependencies()
    {
        foreach (var project in workspace.Projects)
        {
            project.Dependencies.AddRange(FindDependencies(project));
            project.Dependencies.Sort(Project.CompareByName);
            foreach (var dependency in project.Dependencies)
                dependency.Dependents.Add(project);
        }
    }

    /// <summary>
    /// Narrows each project's prerequisites, which are the dependencies that its tasks wait for. They start as all of
    /// its dependencies.
    /// </summary>
    public void ChoosePrerequisites()
    {
        if (workspace.Settings.FollowsImports || workspace.Projects.Any(MayBeInAllowedCycle))
            DropEdgesOfAllowedCycles();

        DropEdgesToEmbeddedProjects();
    }

    /// <summary>
    /// Breaks the cycles through weak references: peer and development dependencies, which a build waits for unless
    /// that makes a cycle. Returns whether there were any such cycles.
    /// </summary>
    public bool BreakWeakCycles()
    {
        var hasWeakReferences = workspace.Projects.Any(project => project.Discovered.WeakReferences.Count > 0);
        return hasWeakReferences && CycleBreaker.Break(workspace.Projects, IsDeclaredInConfig);
    }

    /// <summary>Its toolchain builds cycles, or it has references that only its tests need.</summary>
    private static bool MayBeInAllowedCycle(Project project) =>
        project.Discovered.AllowsCycles || project.Discovered.DevReferences.Count > 0;

    private IEnumerable<Project> FindDependencies(Project project)
    {
        var referenced = project
            .Discovered.References.Concat(project.Discovered.EmbeddedProjects)
            .Select(_byManifest.GetValueOrDefault)
            .OfType<Project>();
        var declared = project.Settings.DependsOn.Select(name =>
            workspace.GetProject(name.Text!, name.Location.CreateError)
        );

        return referenced
            .Concat(declared)
            .Concat(FindImportedProjects(project))
            .Concat(FindAbsentDependencies(project))
            .Distinct();
    }

    private IEnumerable<Project> FindImportedProjects(Project project)
    {
        if (!workspace.Settings.FollowsImports)
            return [];

        return workspace.GetImports(project)?.Imports.Select(import => import.Target) ?? [];
    }

    /// <summary>Finds the dependencies that a sparse checkout leaves out, which no ecosystem can link.</summary>
    private IEnumerable<Project> FindAbsentDependencies(Project project)
    {
        if (_absentByName.Count == 0 || project.IsAbsent)
            return [];

        var referencedByPath = project
            .Discovered.PathReferences.Select(FindReferencedProject)
            .OfType<Project>()
            .Where(target => target.IsAbsent);
        return referencedByPath.Concat(FindAbsentPackages(project));
    }

    private Project? FindReferencedProject(PathReference reference) =>
        reference.IsUnresolved
            ? _absentByName[reference.Name!].FirstOrDefault()
            : _byManifest.GetValueOrDefault(reference.Manifest);

    /// <summary>While a project is absent, a dependency on it by name looks like a package from a registry.</summary>
    private IEnumerable<Project> FindAbsentPackages(Project project)
    {
        var linksByName = workspace.Ecosystems.Any(ecosystem =>
            ecosystem.Kind == project.Kind && ecosystem.LinksByPackageName
        );
        if (!linksByName)
            return [];

        return project
            .Discovered.Packages.SelectMany(package => FindAbsentProjectsNamed(package.Name))
            .Where(target => target.Kind == project.Kind);
    }

    private IEnumerable<Project> FindAbsentProjectsNamed(string packageName)
    {
        // A guessed name comes from the project's folder, so it lacks a scope such as "@shop/".
        var unscopedName = packageName.Split('/')[^1];
        return _absentByName[packageName].Concat(_absentByName[unscopedName].Where(HasGuessedName));
    }

    /// <summary>Whether an absent project's name was guessed, because <c>pando focus</c> did not record it.</summary>
    private bool HasGuessedName(Project project) =>
        project.Manifest is { } manifest && !workspace.Checkout.Sparse.AbsentProjects.ContainsKey(manifest);

    /// <summary>
    /// A cycle must not block a run if it goes through a test-only dependency, through an import, or through projects
    /// that their toolchain builds together.
    /// </summary>
    private void DropEdgesOfAllowedCycles()
    {
        foreach (var component in Graphs.FindComponents(workspace.Projects, project => project.Dependencies))
        {
            if (component.Count == 1)
                continue;

            var cycle = component.ToHashSet();
            foreach (var project in cycle)
            {
                project.Prerequisites = project.Dependencies.FindAll(dependency =>
                    !cycle.Contains(dependency) || MustWaitFor(project, dependency)
                );
            }
        }
    }

    /// <summary>
    /// Whether an edge inside a cycle stays: the config asks for it, or the project's build needs it.
    /// </summary>
    private bool MustWaitFor(Project project, Project dependency)
    {
        if (IsDeclaredInConfig(project, dependency))
            return true;
        if (project.Discovered.AllowsCycles || dependency.Manifest is not { } manifest)
            return false;

        // An edge that only an import draws is not among the references.
        var isReferenced = project.Discovered.References.Contains(manifest);
        var isOnlyForTests = project.Discovered.DevReferences.Contains(manifest);
        return isReferenced && !isOnlyForTests;
    }

    /// <summary>A project's own build compiles the projects that it embeds, so it need not wait for them.</summary>
    private void DropEdgesToEmbeddedProjects()
    {
        foreach (var project in workspace.Projects.Where(project => project.Discovered.EmbeddedProjects.Count > 0))
        {
            project.Prerequisites = project.Prerequisites.FindAll(dependency =>
                !project.Discovered.EmbeddedProjects.Contains(dependency.ManifestOrFolder)
                || IsDeclaredInConfig(project, dependency)
            );
        }
    }

    private bool IsDeclaredInConfig(Project project, Project dependency) =>
        project.Settings.DependsOn.Any(name => workspace.GetProject(name.Text!) == dependency);
}
