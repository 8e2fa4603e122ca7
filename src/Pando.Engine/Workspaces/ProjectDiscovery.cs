using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>Finds the manifests, has each ecosystem read its own, and names the projects that result.</summary>
internal static class ProjectDiscovery
{
    /// <exception cref="UsageException">The config is wrong, or a tool that reads manifests is missing.</exception>
    public static WorkspaceContents Discover(Checkout checkout, WorkspaceSettings settings, Ecosystem[] ecosystems)
    {
        var search = ManifestSearch.Run(checkout, settings, ecosystems);
        var discovered = new List<DiscoveredProject>();
        var skipped = new List<SkippedManifest>(search.SkippedManifests);
        var scripts = new List<WorkspaceScript>();
        DiscoveryResult? lastFailure = null;

        foreach (var ecosystem in ecosystems)
        {
            var request = search.CreateRequest(ecosystem);
            var result = checkout.Timeline.Measure($"read {ecosystem.Kind} projects", () =>
                ecosystem.Discover(request)
            );

            discovered.AddRange(result.Projects);
            skipped.AddRange(result.SkippedManifests);
            scripts.AddRange(result.WorkspaceTasks);
            if (result.Failure is not null)
                lastFailure = result;
        }

        // An ecosystem that cannot read its projects ends the command only if the workspace has no other project.
        var hasConfiguredProjects = search.DeclaredPaths.Count + search.ProjectFiles.Count > 0;
        if (lastFailure is not null)
        {
            var hasProjectsOfOtherEcosystems = discovered.Count > lastFailure.Projects.Count;
            if (!hasProjectsOfOtherEcosystems && !hasConfiguredProjects)
                throw new UsageException(lastFailure.Failure!);
        }

        skipped.AddRange(FindUnusedFixtures(search, discovered));

        var withAbsent = search.AbsentProjects.MergeWith(discovered, search.WouldFind);
        foreach (var problem in withAbsent.Select(project => project.LoadError).OfType<string>())
            checkout.Notices.Warn(problem);

        var namer = new ProjectNamer(checkout, settings, withAbsent);
        var projects = namer.CreateProjects(search.DeclaredPaths, search.ProjectFiles);
        return new WorkspaceContents(projects, skipped, scripts);
    }

    private static IEnumerable<SkippedManifest> FindUnusedFixtures(
        ManifestSearch search,
        List<DiscoveredProject> discovered
    )
    {
        const string Reason = "it is among a project's fixtures or templates, and nothing references it";
        var usedManifests = discovered.Select(project => project.Manifest!.Value);
        return search.FixtureManifests.Except(usedManifests).Select(manifest => new SkippedManifest(manifest, Reason));
    }
}
