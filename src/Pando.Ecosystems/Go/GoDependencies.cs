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

    /// <summary>
    /// The modules in the repository that it depends on: those that its <c>go.mod</c> requires, and those that it gets
    /// without a <c>require</c>.
    /// </summary>
    public List<PathReference> FindReferences(GoModuleSources sources)
    {
        var required = Resolver.FindLocalRequirements(module.File).ToList();
        var implied = module.Workspace is null ? FindReplacedIndirectly(required) : FindImported(sources);
        return [.. required.Union(implied).Where(reference => reference.Manifest != module.Manifest)];
    }

    /// <summary>
    /// Finds the indirect dependencies that are local only because of this module's <c>replace</c> directives. If A
    /// requires B, B requires C, and only A replaces C with a folder, then A builds with the local C. B has no
    /// reference to that folder, so A needs its own.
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

    /// <summary>
    /// Finds the local modules that its sources import. Under a <c>go.work</c>, a module needs no <c>require</c> to
    /// import another member, or a module that a member requires.
    /// </summary>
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

        // The slashes keep the module a/b from taking the import a/bc. A match that is not an import finds no module.
        return sources
            .Matches.Select(match => match.Text + "/")
            .Distinct()
            .Select(import => localModules.Find(local => import.StartsWith(local.Name + "/", StringComparison.Ordinal)))
            .OfType<PathReference>();
    }
}
