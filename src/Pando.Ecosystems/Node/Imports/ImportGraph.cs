using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>
/// Follows the JavaScript and TypeScript imports of the projects, in parallel, to find dependencies that no manifest
/// declares. It covers Node projects, and custom ones, which only pando's config defines.
/// </summary>
internal static class ImportGraph
{
    public static Dictionary<Project, ProjectImports> Read(Checkout checkout, IProjectFiles workspace)
    {
        using var measurement = checkout.Timeline.Measure("follow imports");
        using var scriptScans = new SourceScanCache(checkout, "js-imports", text => new ImportScanner(text).Scan());
        using var componentScans = new SourceScanCache(checkout, "component-imports", ImportScanner.ScanComponent);

        var packagesByName = workspace
            .Projects.Where(project => project.Kind == ProjectKinds.Node)
            .ToLookup(project => project.Discovered.Name);
        var aliasFinder = new AliasFinder(checkout, name => packagesByName[name].FirstOrDefault()?.Folder);

        SourceMatch[] Scan(WorkspacePath file) =>
            ImportScanner.IsComponent(file.Name) ? componentScans.GetMatches(file) : scriptScans.GetMatches(file);

        ProjectImports ResolveImports(Project project) =>
            new ImportResolver(checkout, workspace, packagesByName, aliasFinder, project).ResolveAll(Scan);

        var projects = workspace
            .Projects.Where(project => project.Kind is ProjectKinds.Node or ProjectKinds.Custom)
            .ToList();
        var imports = Threads.MapInParallel(projects, ResolveImports, itemsPerThread: 4);
        return projects.Zip(imports).ToDictionary();
    }
}
