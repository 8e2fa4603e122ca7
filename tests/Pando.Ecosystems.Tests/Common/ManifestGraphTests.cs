using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Common;

public class ManifestGraphTests
{
    [Fact]
    public void A_project_takes_over_the_edges_and_files_of_a_reference_that_is_not_a_project()
    {
        var vendored = Parse("vendored", "lib") with { SkipReason = "it is vendored" };
        var graph = CreateGraph([Parse("app", "vendored"), vendored, Parse("lib")]);

        var app = graph.CreateProjects()[0];

        Assert.Equal(["lib/manifest"], app.References.ToTexts());
        Assert.Contains(app.GetExternalInputs().Groups, group => group.Matches(new WorkspacePath("vendored/code.c")));
        Assert.Equal([vendored], graph.FindSkipped());
    }

    [Fact]
    public void A_manifest_that_the_config_declares_is_a_project_whatever_it_says()
    {
        var group = Parse("group") with { IsGroup = true };

        Assert.Empty(CreateGraph([group]).CreateProjects());
        Assert.Equal("group", Assert.Single(CreateGraph([group], group.Manifest).CreateProjects()).Name);
    }

    [Fact]
    public void Each_task_of_a_project_that_cannot_be_read_fails()
    {
        var project = Parse("app").Project with
        {
            LoadError = "broken",
            GetTasks = () => [new TaskDefinition("build", null)],
        };

        var tasks = CreateGraph([new ParsedManifest(project)]).CreateProjects()[0].GetTasks();

        Assert.IsType<BrokenAction>(Assert.Single(tasks).Action);
    }

    private static WorkspacePath GetManifest(string name) => new($"{name}/manifest");

    private static ParsedManifest Parse(string name, params string[] references) =>
        new(
            new DiscoveredProject("fake", name, new WorkspacePath(name), GetManifest(name))
            {
                References = [.. references.Select(GetManifest)],
            }
        );

    private static ManifestGraph CreateGraph(ParsedManifest[] manifests, params WorkspacePath[] declared)
    {
        var paths = manifests.Select(parsed => parsed.Manifest).ToList();
        var search = new DiscoveryRequest(paths, new HashSet<WorkspacePath>(), declared.ToHashSet());
        var graph = new ManifestGraph(search, new FileFinder(new FakeDisk().OpenCheckout(), "manifest"));
        foreach (var parsed in manifests)
            graph.Add(parsed);

        return graph;
    }
}
