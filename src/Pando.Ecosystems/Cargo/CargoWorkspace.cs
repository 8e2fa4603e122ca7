using System.Text;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>A Cargo workspace and its members. A package that stands alone is a workspace of one.</summary>
internal sealed class CargoWorkspace
{
    private readonly Dictionary<WorkspacePath, Crate> _crates = [];

    private CargoWorkspace(WorkspacePath manifest)
    {
        Manifest = manifest;
        TargetFolder = manifest.Parent.Child("target");
    }

    public WorkspacePath Manifest { get; }

    public WorkspacePath Lockfile => Manifest.Parent.Child(CargoFileNames.Lockfile);

    /// <summary>The folder that cargo builds in.</summary>
    public WorkspacePath TargetFolder { get; private set; }

    /// <summary>Why cargo cannot describe it. It then has no members.</summary>
    public string? Problem { get; private init; }

    /// <summary>The manifests of its members.</summary>
    public IReadOnlyCollection<WorkspacePath> Members => _crates.Keys;

    public static CargoWorkspace CreateUnreadable(WorkspacePath manifest, string problem) =>
        new(manifest) { Problem = problem };

    /// <summary>Reads what <c>cargo metadata</c> printed.</summary>
    public static CargoWorkspace Parse(WorkspacePath manifest, string json, CargoPatches patches, WorkspaceRoot root)
    {
        using var document = TextFile.ParseJson(Encoding.UTF8.GetBytes(json));
        var workspace = new CargoWorkspace(manifest);
        if (document.RootElement.Get("target_directory").Text is { } targetFolder)
            workspace.TargetFolder = root.ToRelative(targetFolder);

        foreach (var package in document.RootElement.Get("packages").Items)
        {
            var member = root.ToRelative(package.Get("manifest_path").Text!);
            workspace._crates[member] = Crate.Parse(package, patches, root);
        }

        return workspace;
    }

    public Crate? FindCrate(WorkspacePath manifest) => _crates.GetValueOrDefault(manifest);

    /// <summary>
    /// Each member's manifest, and the root source file of each of its targets, such as <c>src/lib.rs</c>. cargo
    /// refuses a workspace that lacks any of them.
    /// </summary>
    public IEnumerable<WorkspacePath> GetMemberFiles() =>
        _crates.SelectMany(member => member.Value.TargetRoots.Append(member.Key));
}
