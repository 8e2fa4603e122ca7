using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Ecosystems.Go;

/// <summary>Finds the modules that one Go module depends on: those in the repository, and the others.</summary>
internal sealed class GoDependencies(GoFileCache goFiles, FileFinder files, GoModule module)
{
    private GoModuleResolver Resolver =>
        field ??= GoModuleResolver.Load(goFiles, files, module.Manifest, module.Workspace);

    public List<PackageReference> FindExternalPackages() =>
        [.. module.File.Requirements.Where(required => Resolver.Resolve(required) is null).Distinct()];

    public List<PathReference> FindReferences(GoModuleSources sources)
    {
        var required = Resolver.FindLocalRequirements(module.File).ToList();
        var implied = module.Workspace is null ? FindReplacedIndirectly(required) : FindImported(sources);
        return [.. required.Union(implied).Where(reference => reference.Manifest != module.Manifest)];
    }

    /// <summary>
    /// Only the main module's replacements count in a build. They may make a module local that a dependency, built by
    /// itself, would fetch. No other edge leads to such a module.
    /// </summary>
    private IEnumerable<PathReference> FindReplacedIndirectly(List<PathReference> required)
    {
        var dependencies = Graphs.FindReachable(required, dependency =>
            Resolver.FindLocalRequirements(goFiles.Read(dependency.Manifest))
        );

        return dependencies.SelectMany(dependency =>
        {
            var file = goFiles.Read(dependency.Manifest);
            var ownResolver = GoModuleResolver.Load(goFiles, files, dependency.Manifest, workspace: null);
            return Resolver.FindLocalRequirements(file).Except(ownResolver.FindLocalRequirements(file));
        });
    }

    /// <summary>In a workspace, a module may import a member, or what a member requires, with no require.</summary>
    private IEnumerable<PathReference> FindImported(GoModuleSources sources)
    {
        var members = module.WorkspaceMembers;
        var requiredByMembers = members.SelectMany(member => Resolver.FindLocalRequirements(goFiles.Read(member)));

        // An import belongs to the module with the longest path that it starts with.
        var localModules = members
            .Select(member => new PathReference(goFiles.Read(member)?.ModulePath ?? "", member))
            .Union(requiredByMembers)
            .OrderByDescending(local => local.Name!.Length)
            .ToList();

        return sources
            .Matches.Select(match => match.Text + "/")
            .Distinct()
            .Select(import => localModules.Find(local => import.StartsWith(local.Name + "/", StringComparison.Ordinal)))
            .OfType<PathReference>();
    }
}
