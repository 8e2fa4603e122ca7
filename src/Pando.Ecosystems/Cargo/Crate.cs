using System.Text.Json;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>What <c>cargo metadata</c> says about one package of a workspace.</summary>
internal sealed class Crate
{
    private readonly List<LocalDependency> _directDependencies = [];

    /// <summary>
    /// The local packages that it gets only because a <c>[patch]</c> applies to a dependency of one from a registry.
    /// </summary>
    private readonly List<LocalDependency> _indirectDependencies = [];

    private readonly List<PackageReference> _externalPackages = [];

    private Crate() { }

    public required string? Version { get; init; }

    public required string? Description { get; init; }

    public required IReadOnlyList<string> Tags { get; init; }

    /// <summary>The root source file of each of its targets, such as <c>src/lib.rs</c>.</summary>
    public required IReadOnlyList<WorkspacePath> TargetRoots { get; init; }

    public required bool HasBinaries { get; init; }

    /// <summary>Reads an item of the JSON's <c>packages</c>.</summary>
    public static Crate Parse(JsonElement package, CargoPatches patches, WorkspaceRoot root)
    {
        var targets = package.Get("targets").Items.ToList();
        var targetRoots = targets.Select(target => target.Get("src_path").Text).OfType<string>();
        var crate = new Crate
        {
            Version = package.Get("version").Text,
            Description = package.Get("description").Text?.Trim(),
            Tags = [.. package.Get("metadata").Get("pando").Get("tags").Texts],
            TargetRoots = [.. targetRoots.Select(root.ToRelative)],
            HasBinaries = targets.Exists(target => target.Get("kind").Texts.Contains("bin")),
        };

        foreach (var dependency in package.Get("dependencies").Items)
            crate.AddDependency(dependency, patches, root);

        // A package from a registry may itself depend on one that [patch] makes local. That can close a cycle, which
        // cargo allows only through dev-dependencies, so such a dependency is marked as dev.
        foreach (var patched in patches.FindIndirect(package.Get("name").Text!))
            crate._indirectDependencies.Add(new LocalDependency(patched, IsDev: true));

        return crate;
    }

    /// <summary>Replaces what was read from the manifest's text with what cargo says.</summary>
    public DiscoveredProject AddDetails(DiscoveredProject project)
    {
        List<LocalDependency> dependencies = [.. _directDependencies, .. _indirectDependencies];
        var references = dependencies.Select(dependency => dependency.Target.Manifest).Distinct().ToList();
        var nonDevReferences = dependencies
            .Where(dependency => !dependency.IsDev)
            .Select(dependency => dependency.Target.Manifest);

        return project with
        {
            Description = Description,
            Tags = Tags,
            References = references,
            DevReferences = [.. references.Except(nonDevReferences)],
            PathReferences = [.. _directDependencies.Select(dependency => dependency.Target).Distinct()],
            Packages = [.. _externalPackages.Distinct()],
        };
    }

    private void AddDependency(JsonElement dependency, CargoPatches patches, WorkspaceRoot root)
    {
        var name = dependency.Get("name").Text!;
        var requirement = dependency.Get("req").Text;
        var target = dependency.Get("path").Text is { } folder
            ? new PathReference(name, root.ToRelative(folder).Child(CargoFileNames.Manifest))
            : patches.FindReplacement(name, requirement);

        if (target is null)
            _externalPackages.Add(new PackageReference(name, requirement));
        else
            _directDependencies.Add(new LocalDependency(target, IsDev: dependency.Get("kind").Text == "dev"));
    }

    /// <summary>A dependency on a package in the repository.</summary>
    private sealed record LocalDependency(PathReference Target, bool IsDev);
}
