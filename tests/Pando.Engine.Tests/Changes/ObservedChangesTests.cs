using Pando.Engine.Changes;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Changes;

public class ObservedChangesTests
{
    private readonly FakeRepo _repo = new FakeRepo("p/app: p/lib", "p/lib:", "p/other:").Write("data/old/a", "");

    [Theory]
    [InlineData("rates.json", true)]
    [InlineData("local.json", true)]
    [InlineData("settings/a.json", true)]
    [InlineData("data/new.csv", true)]
    [InlineData("data/new/deep/a", true)]
    [InlineData("data/old/b", false)]
    [InlineData("README.md", false)]
    [InlineData("p/README.md", false)]
    public void What_a_task_read_looked_for_or_listed_affects_its_project(string file, bool isAffected)
    {
        _repo.Observe("lib:test", read: "rates.json", absent: "local.json settings", listed: ". p data");

        Assert.Equal(isAffected ? ["app", "lib"] : [], _repo.Write(file, "").AffectedBy(file));
    }

    [Fact]
    public void The_cause_says_that_it_was_observed_unless_the_graph_explains_it()
    {
        _repo.Observe("app:test", read: "rates.json p/lib/a");

        Assert.Equal(["rates.json was observed to be read by app:test"], FindCauses(true, "rates.json", "p/lib/a"));
    }

    [Fact]
    public void Machines_that_must_agree_ignore_it()
    {
        _repo.Observe("app:test", read: "rates.json");

        Assert.Empty(FindCauses(usesObservedFiles: false, "rates.json"));
    }

    [Fact]
    public void An_exclusion_outranks_it_and_a_task_that_is_gone_does_not_count()
    {
        _repo.Observe("lib:test", read: "a.md").Observe("lib:gone", read: "b").Observe("gone:test", read: "b");

        Assert.Empty(_repo.Configure("tasks: {test: {inputs: ['!//*.md']}}").AffectedBy("a.md", "b"));
    }

    private string[] FindCauses(bool usesObservedFiles, params string[] changed)
    {
        using var workspace = _repo.Open();
        var files = changed.Select(file => new WorkspacePath(file));
        var changes = new ChangeSet(workspace.Checkout, files, new Dictionary<WorkspacePath, byte[]?>());
        var causes = ChangeImpact.Find(workspace, changes, usesObservedFiles).GetCauses(workspace.GetProject("app"));
        return [.. causes.Select(cause => $"{cause.File} {cause.Reason}")];
    }
}
