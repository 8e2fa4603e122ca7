using Pando.Ecosystems.Cargo;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Cargo;

public class CargoWorkspaceTests
{
    private const string Metadata = """
        {"target_directory": "/fake-disk/repo/out", "packages": [{
          "name": "app", "version": "1.2.3", "manifest_path": "/fake-disk/repo/app/Cargo.toml",
          "targets": [{"kind": ["bin"], "src_path": "/fake-disk/repo/app/src/main.rs"}],
          "dependencies": [
            {"name": "testing", "req": "*", "kind": "dev", "path": "/fake-disk/repo/testing"},
            {"name": "log", "req": "^0.4"},
            {"name": "log", "req": "^0.3"}
          ]
        }]}
        """;

    private static readonly WorkspacePath RootManifest = new("Cargo.toml");
    private static readonly WorkspacePath AppManifest = new("app/Cargo.toml");

    private readonly FakeDisk _disk = new(
        """
        -- Cargo.toml --
        [workspace.package]
        license = "MIT"
        [patch.crates-io]
        log = { path = "forks/log" }
        -- app/Cargo.toml --
        [package]
        license.workspace = true
        -- forks/log/Cargo.toml --
        [package]
        version = "0.4.9"
        """
    );

    private FileFinder Files => field ??= new FileFinder(_disk.OpenCheckout(), "Cargo.toml");

    [Fact]
    public void The_metadata_gives_the_members_and_their_targets()
    {
        var workspace = ParseWorkspace();

        Assert.Equal("out", workspace.TargetFolder.Value);
        Assert.Equal(["app/src/main.rs", "app/Cargo.toml"], workspace.GetMemberFiles().ToTexts());
        Assert.True(workspace.FindCrate(AppManifest)!.HasBinaries);
    }

    [Fact]
    public void A_patch_replaces_only_a_dependency_that_its_version_satisfies()
    {
        var bare = new DiscoveredProject("cargo", "app", AppManifest.Parent, AppManifest);

        var project = ParseWorkspace().FindCrate(AppManifest)!.AddDetails(bare);

        Assert.Equal(["testing/Cargo.toml", "forks/log/Cargo.toml"], project.References.ToTexts());
        Assert.Equal(["testing/Cargo.toml"], project.DevReferences.ToTexts());
        Assert.Equal([new PackageReference("log", "^0.3")], project.Packages);
    }

    [Fact]
    public void A_member_inherits_values_from_its_workspace()
    {
        var manifests = new CargoManifests(Files);

        var values = manifests.ResolveInheritedValues(AppManifest, manifests.Read(AppManifest)!.Tree);

        Assert.Equal(RootManifest, manifests.FindWorkspaceManifest(AppManifest));
        Assert.Equal("MIT", values["package"]?["license"]?.Text);
    }

    [Fact]
    public void A_release_of_another_version_than_the_manifests_is_refused()
    {
        var lockfile = new CargoLockfile(_disk.OpenCheckout(), new WorkspacePath("Cargo.lock"));
        var tasks = new CargoTasks(
            new Toolchain("Rust", [], []),
            "app",
            "1.2.3",
            new ResourceClaim("target"),
            lockfile
        );
        var release = new ReleaseInfo("all", "2.0.0", new HashSet<WorkspacePath>(), null);
        var bundle = tasks.CreateBundleAction(AppManifest, "bundle", release);

        var error = Assert.Throws<UsageException>(() => bundle.GetRequirements(FakeWorkspace.CreateCall()));

        Assert.StartsWith("app/Cargo.toml has the version 1.2.3, and the release is 2.0.0.", error.Message);
    }

    private CargoWorkspace ParseWorkspace()
    {
        var patches = CargoPatches.Read(RootManifest, new CargoManifests(Files), Files);
        return CargoWorkspace.Parse(RootManifest, Metadata, patches, _disk.Root);
    }
}
