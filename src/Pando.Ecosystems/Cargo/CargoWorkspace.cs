using System.Text;
using System.Text.Json;
using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Semver;

namespace Pando.Ecosystems.Cargo;

/// <summary>One of a workspace's packages.</summary>
/// <param name="Complete">Adds what cargo says of it.</param>
/// <param name="Targets">The first source file of each of its targets.</param>
/// <param name="Version">Its version.</param>
/// <param name="HasPrograms">Whether any of its targets is a binary.</param>
internal sealed record Crate(
    Func<DiscoveredProject, DiscoveredProject> Complete,
    IReadOnlyList<WorkspacePath> Targets,
    string? Version,
    bool HasPrograms
);

/// <summary>A workspace, or a package that stands alone.</summary>
internal sealed class CargoWorkspace(WorkspacePath manifest, string? problem)
{
    private readonly Dictionary<WorkspacePath, Crate> _members = [];
    private readonly List<(PathReference Link, string? Version)> _patches = [];
    private readonly CargoLock? _lock;

    public CargoWorkspace(
        EcosystemContext context,
        WorkspacePath manifest,
        IEnumerable<(WorkspacePath Folder, ConfigNode? Tree)> patching,
        (string? Json, string? Problem) metadata
    )
        : this(manifest, metadata.Problem)
    {
        if (metadata.Json is null)
            return;
        var root = context.Checkout.Root;
        var patches = patching.SelectMany(file =>
            (file.Tree?["patch"]?.Entries ?? [])
                .SelectMany(source => source.Value.Entries)
                .Select(patch => (file.Folder, Patch: patch))
        );
        foreach (var (folder, patch) in patches.Where(found => found.Patch.Value["path"]?.Text is not null))
        {
            var patched = root.Resolve(folder, patch.Value["path"]!.Text!).Child(CargoEcosystem.FileName);
            _patches.Add(
                (
                    new(patch.Value["package"]?.Text ?? patch.Key, patched),
                    TomlFile.Read(root, patched)?.Tree["package"]?["version"]?.Text
                )
            );
        }

        if (
            _patches.Count > 0
            && TomlFile.Read(root, manifest.Parent.Child(CargoEcosystem.LockName)) is { Problem: null } locked
        )
        {
            _lock = new(locked.Tree);
        }
        using var json = TextFile.ParseJson(Encoding.UTF8.GetBytes(metadata.Json));
        if (json.RootElement.Get("target_directory").Text is { } target)
            Target = root.Relative(target);
        foreach (var package in json.RootElement.Get("packages").Items)
            _members[root.Relative(package.Get("manifest_path").Text!)] = Read(package, root);
    }

    public WorkspacePath Manifest => manifest;

    public string? Problem => problem;

    public WorkspacePath Target { get; } = manifest.Parent.Child("target");

    public IReadOnlyCollection<WorkspacePath> Members => _members.Keys;

    public Crate? Member(WorkspacePath member) => _members.GetValueOrDefault(member);

    /// <summary>A patch whose version is not known here is taken to fit.</summary>
    private static bool Fits(string? version, string? requirement) =>
        !SemVersion.TryParse(version, SemVersionStyles.Any, out var parsed)
        || !SemVersionRange.TryParseNpm(requirement?.Replace(",", ""), out var range)
        || range.Contains(parsed);

    private Crate Read(JsonElement package, WorkspaceRoot root)
    {
        var (links, packages) = (new List<(PathReference Link, bool IsDev)>(), new List<PackageReference>());
        foreach (var dependency in package.Get("dependencies").Items)
        {
            var (name, requirement) = (dependency.Get("name").Text!, dependency.Get("req").Text);
            var link = dependency.Get("path").Text is { } path
                ? new(name, root.Relative(path).Child(CargoEcosystem.FileName))
                : _patches.Find(patch => patch.Link.Name == name && Fits(patch.Version, requirement)).Link;
            if (link is null)
                packages.Add(new(name, requirement));
            else
                links.Add((link, dependency.Get("kind").Text == "dev"));
        }

        // A package from a registry may itself depend on a patched one. That can close a circle, which cargo allows only through dev-dependencies.
        var patchedBelow = (_lock?.LocalBehindRegistry(package.Get("name").Text!) ?? []).SelectMany(name =>
            _patches.Where(patch => patch.Link.Name == name)
        );
        var all = links.Concat(patchedBelow.Select(patch => (patch.Link, IsDev: true))).ToList();
        var (description, tags) = (
            package.Get("description").Text?.Trim(),
            package.Get("metadata").Get("pando").Get("tags").Texts.ToList()
        );
        return new(
            found =>
                found with
                {
                    Description = description,
                    Tags = tags,
                    References = [.. all.Select(link => link.Link.Manifest).Distinct()],
                    DevReferences =
                    [
                        .. all.Select(link => link.Link.Manifest)
                            .Except(all.Where(link => !link.IsDev).Select(link => link.Link.Manifest)),
                    ],
                    PathReferences = [.. links.Select(link => link.Link).Distinct()],
                    Packages = [.. packages.Distinct()],
                },
            [
                .. package
                    .Get("targets")
                    .Items.Select(target => target.Get("src_path").Text)
                    .OfType<string>()
                    .Select(root.Relative),
            ],
            package.Get("version").Text,
            package.Get("targets").Items.Any(target => target.Get("kind").Texts.Contains("bin"))
        );
    }
}
