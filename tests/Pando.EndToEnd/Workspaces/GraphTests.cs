namespace Pando.EndToEnd.Workspaces;

/// <summary>The text formats of <c>pando graph</c>, and what a cycle stops.</summary>
public class GraphTests
{
    [Fact]
    public void The_tree_marks_status_and_prints_a_shared_subtree_once()
    {
        using var repo = new Repo(
            Samples.Chain.Replace("tool: tools/tool", "tool: {path: tools/tool, dependsOn: [lib]}")
        );
        repo.Touch("libs/lib/src/a");
        Assert.Equal(
            ["app ●", "└── lib ✚", "    └── core ✔", "tool ●", "└── lib ✚ (see above)"],
            repo.Pando("graph", "--show-status").Lines
        );
        Assert.Equal(
            ["app [scope:api]", "`-- lib [shared, scope:api]"],
            repo.Pando("graph", "--format", "plain", "--show-tags", "--focus", "app", "--depth", "1").Lines
        );
        Assert.Equal(["lib", "└── core"], repo.Pando("graph", "--focus", "core", "--depth", "1").Lines);
        Assert.Equal(repo.Pando("list", "--json").Out, repo.Pando("graph", "--format", "json").Out);
    }

    [Fact]
    public void A_cycle_is_shown_as_a_path_and_stops_only_commands_that_run()
    {
        using var repo = new Repo(Samples.Chain.Replace("libs/core, tags", "libs/core, dependsOn: [app], tags"));
        Assert.Contains("cycle: app → lib → core → app", repo.Pando("graph").Exits(0).Out);
        Assert.Equal(["app", "core", "lib"], repo.Touch("apps/app/src/a").Affected());
        repo.Pando("run", "build").IsRefused("app:build → lib:build → core:build → app:build");
        repo.Pando("exec", "--", "true").Exits(0);
    }

    [Fact]
    public void Names_stay_text_in_every_format()
    {
        using var repo = new Repo(
            """
            -- a/package.json --
            {"name": "say \"hi\" <b>\u001b[2J", "dependencies": {"b": "file:../b", "react": "^19"}}
            -- b/package.json --
            {"name": "end"}
            """
        );
        Assert.Equal(
            [
                "flowchart TD",
                "  p0[\"end\"]",
                "  p1[\"say #34;hi#34; #60;b#62;\uFFFD[2J\"]",
                "  x0([\"react ^19\"])",
                "  p1 --> p0",
                "  p1 -.-> x0",
            ],
            repo.Pando("graph", "--format", "mermaid", "--external").Lines
        );
        Assert.Contains("  \"say \\\"hi\\\" <b>\uFFFD[2J\" -> \"end\";", repo.Pando("graph", "--format", "dot").Lines);
        Assert.DoesNotContain('\e', repo.Pando("list").Out + repo.Pando("graph").Out);
    }
}
