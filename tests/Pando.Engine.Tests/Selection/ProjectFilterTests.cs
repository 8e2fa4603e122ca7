using Pando.Engine.Selection;
using Pando.Platform;

namespace Pando.Engine.Tests.Selection;

public class ProjectFilterTests
{
    private readonly FakeRepo _repo = new FakeRepo("apps/web: libs/ui", "libs/ui: libs/core", "libs/core:").Configure(
        """
        projects:
          web: { tags: [front] }
          ui: { tags: [front] }
        settings:
          selectors:
            front: { tags: [front] }
            listed: [core, 'w*']
        """
    );

    [Theory]
    [InlineData("ui", "ui")]
    [InlineData("libs/ui", "ui")]
    [InlineData("{web,c*}", "core web")]
    public void A_project_is_chosen_by_name_path_or_glob(string text, string expected) =>
        Assert.Equal(expected, Select(new SelectionCriteria { Projects = [text] }));

    [Fact]
    public void The_values_of_one_flag_add_up_and_different_flags_narrow()
    {
        Assert.Equal("core web", Select(new SelectionCriteria { Projects = ["web", "core"] }));
        Assert.Equal("ui", Select(new SelectionCriteria { Tags = ["front"], Paths = ["libs"] }));
        Assert.Equal("web", Select(new SelectionCriteria { Tags = ["front"], Excluded = ["ui"] }));
        Assert.Equal("core", Select(new SelectionCriteria { ExcludedTags = ["front"] }));
    }

    [Fact]
    public void Edges_are_followed_one_step_unless_the_search_is_recursive()
    {
        Assert.Equal("ui", Select(new SelectionCriteria { Dependencies = ["core"] }));
        Assert.Equal("ui web", Select(new SelectionCriteria { Dependencies = ["core"], Recursive = true }));
        Assert.Equal("core ui", Select(new SelectionCriteria { Dependents = ["web"], Recursive = true }));
    }

    [Fact]
    public void A_root_is_a_project_that_nothing_depends_on() =>
        Assert.Equal("web", Select(new SelectionCriteria { OnlyRoots = true }));

    [Theory]
    [InlineData("front", "ui web")]
    [InlineData("listed", "core web")]
    public void A_selector_is_a_map_of_conditions_or_a_list_of_names(string name, string expected) =>
        Assert.Equal(expected, Select(new SelectionCriteria { Selectors = [name] }));

    [Fact]
    public void Modified_leaves_out_the_projects_that_are_only_affected()
    {
        Assert.Equal(["ui", "web"], _repo.Select(new SelectionCriteria { Affected = true }, "libs/ui/a.txt"));
        Assert.Equal(["ui"], _repo.Select(new SelectionCriteria { Modified = true }, "libs/ui/a.txt"));
    }

    [Fact]
    public void An_unknown_value_is_an_error()
    {
        Assert.Equal(
            "there is no project 'cora'. Did you mean 'core'? 'pando list' shows them all.",
            GetError(new SelectionCriteria { Projects = ["cora"] })
        );
        Assert.Equal(
            "there is no selector 'frant' under settings.selectors. Did you mean 'front'?",
            GetError(new SelectionCriteria { Selectors = ["frant"] })
        );
        Assert.StartsWith("there is no kind 'cobol'.", GetError(new SelectionCriteria { Kinds = ["cobol"] }));
        Assert.StartsWith("--path gone means ", GetError(new SelectionCriteria { Paths = ["gone"] }));
    }

    [Fact]
    public void An_absent_project_is_left_out_and_naming_it_is_an_error()
    {
        _repo.Adjust = project => project with { IsAbsent = project.Name == "web" };

        Assert.Equal("core ui", Select(new SelectionCriteria()));
        Assert.Equal(
            "web is absent from this narrowed checkout. 'pando focus --add -p web' brings it back.",
            GetError(new SelectionCriteria { Projects = ["web"] })
        );
    }

    private string Select(SelectionCriteria criteria) => string.Join(' ', _repo.Select(criteria));

    private string GetError(SelectionCriteria criteria) =>
        Assert.Throws<UsageException>(() => Select(criteria)).Message;
}
