using System.Text;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Changes;

public class ChangeImpactTests
{
    [Theory]
    [InlineData("lib/a.txt", "app lib")]
    [InlineData("app/a.txt", "app")]
    [InlineData("README.md", "")]
    [InlineData("pando.yaml", "app lib other")]
    public void A_change_affects_its_project_and_the_dependents(string file, string expected)
    {
        var repo = new FakeRepo("app: lib", "lib:", "other:");

        Assert.Equal(expected, string.Join(' ', repo.AffectedBy(file)));
    }

    [Theory]
    [InlineData("sharedInputs: [protos/**]", "app lib other")]
    [InlineData("projects: { lib: { inputs: [//protos/**] } }", "app lib")]
    [InlineData("tasks: { gen: { command: x, select: [other], inputs: [//protos/**] } }", "other")]
    public void A_declared_input_counts_wherever_it_lies(string config, string expected)
    {
        var repo = new FakeRepo("app: lib", "lib:", "other:").Configure(config);

        Assert.Equal(expected, string.Join(' ', repo.AffectedBy("protos/a.proto")));
    }

    [Fact]
    public void A_project_is_affected_through_a_workspace_task_that_it_waits_for()
    {
        var repo = new FakeRepo("app:", "other:").Configure(
            """
            tasks:
              gen: { command: x, scope: workspace, inputs: [protos/**] }
              build: { select: [app], dependsOn: [gen] }
            """
        );
        using var workspace = repo.Open();

        Assert.Equal(["app"], repo.AffectedBy("protos/a.proto"));
        Assert.Equal(
            ["//:gen"],
            FindImpact(workspace, "protos/a.proto").ListAffectedDependencies(workspace.GetProject("app"))
        );
    }

    [Fact]
    public void The_chain_to_a_project_is_a_shortest_one()
    {
        using var workspace = new FakeRepo("app: base lib", "lib: base", "base:").Open();
        var app = workspace.GetProject("app");

        var impact = FindImpact(workspace, "base/a.txt", "README.md");

        Assert.Equal(ProjectStatus.Modified, impact.GetStatus(workspace.GetProject("base")));
        Assert.Equal(ProjectStatus.Affected, impact.GetStatus(app));
        Assert.Equal(["base", "app"], impact.FindChainTo(app).Links);
        Assert.Equal(["base", "lib"], impact.ListAffectedDependencies(app));
        Assert.Equal([new WorkspacePath("README.md")], impact.UnownedFiles);
    }

    [Fact]
    public void A_project_whose_manifest_cannot_be_read_is_always_affected()
    {
        var repo = new FakeRepo("app:", "broken:")
        {
            Adjust = project => project with { LoadError = project.Name == "broken" ? "bad syntax" : null },
        };

        Assert.Equal(["broken"], repo.AffectedBy());
    }

    [Fact]
    public void A_deleted_folder_affects_a_project_that_looks_for_it()
    {
        var inputs = new ExternalInputs([new FileGroup([new WorkspacePath("assets")])], []);
        var repo = new FakeRepo("app:") { Adjust = project => project with { GetExternalInputs = () => inputs } };
        using var workspace = repo.Open();

        var cause = Assert.Single(FindImpact(workspace, "assets/logo.png").GetCauses(workspace.GetProject("app")));

        Assert.Equal("assets/logo.png was in assets, which it looks for", $"{cause.File} {cause.Reason}");
    }

    [Fact]
    public void A_shared_file_affects_only_the_projects_whose_part_changed()
    {
        var lockfile = new WorkspacePath("versions.lock");
        var repo = new FakeRepo("app:", "lib:").Write(lockfile.Value, "app=2 lib=1");
        repo.Adjust = project =>
            project with
            {
                GetExternalInputs = () => new ExternalInputs([], [new VersionSlice(lockfile, project.Name)]),
            };
        using var workspace = repo.Open();
        var earlier = new Dictionary<WorkspacePath, byte[]?> { [lockfile] = "app=1 lib=1"u8.ToArray() };

        var impact = ChangeImpact.Find(workspace, new ChangeSet(workspace.Checkout, [lockfile], earlier));

        var cause = Assert.Single(impact.GetCauses(workspace.GetProject("app")));
        Assert.Equal("changes it: package app changed from 1 to 2", cause.Reason);
        Assert.Equal(ProjectStatus.Unaffected, impact.GetStatus(workspace.GetProject("lib")));
    }

    [Fact]
    public void If_any_file_may_have_changed_every_project_is_modified()
    {
        using var workspace = new FakeRepo("app:").Open();
        var changes = new ChangeSet(workspace.Checkout, files: null, new Dictionary<WorkspacePath, byte[]?>());

        Assert.Equal(
            ProjectStatus.Modified,
            ChangeImpact.Find(workspace, changes).GetStatus(workspace.GetProject("app"))
        );
    }

    private static ChangeImpact FindImpact(Workspace workspace, params string[] changedFiles)
    {
        var files = changedFiles.Select(file => new WorkspacePath(file));
        var changes = new ChangeSet(workspace.Checkout, files, new Dictionary<WorkspacePath, byte[]?>());
        return ChangeImpact.Find(workspace, changes);
    }

    /// <summary>One package's version in a file of <c>name=version</c> words.</summary>
    private sealed class VersionSlice(WorkspacePath file, string package) : FileSlice(file)
    {
        public override IEnumerable<string> Identity => [package];

        public override KeyParts Read(FileVersion version) =>
            version.ReadSlice(Parse, (versions, parts) =>
                parts.AddPlain(KeyPartKind.Package, package, versions[package])
            );

        private static Dictionary<string, string> Parse(byte[] content)
        {
            var pairs = Encoding.UTF8.GetString(content).Split(' ').Select(word => word.Split('='));
            return pairs.ToDictionary(pair => pair[0], pair => pair[1]);
        }
    }
}
