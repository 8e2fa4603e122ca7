namespace Pando.EndToEnd.Changes;

/// <summary>Which projects a change in git affects, and what <c>pando status</c> says.</summary>
public class AffectedTests
{
    [Fact]
    public void Status_names_the_files_and_the_way_that_a_change_spreads()
    {
        using var repo = new Repo(Samples.Chain);
        var status = repo.Touch("libs/lib/src/a").Write("README.md", "").Pando("status", "--json").Exits(0);
        Assert.Equal(
            $$"""{"base":"{{repo.Git("rev-parse", "HEAD")}}","head":null,"unowned":["README.md"]"""
                + ""","projects":[{"name":"app","status":"affected","files":[],"through":["lib"]}"""
                + """,{"name":"lib","status":"modified","files":["libs/lib/src/a"],"through":[]}]}""",
            status.Json.ToJsonString()
        );
        Assert.Contains("changes: main (", status.Err);
        Assert.Equal(["lib"], repo.List("--modified"));
        Assert.Contains("✚ lib", repo.Pando("status").Lines);
    }

    [Theory]
    [InlineData("echo more >> tools/tool/src/a", "tool")]
    [InlineData("echo more >> tools/tool/src/a && git add -A", "tool")]
    [InlineData("touch tools/tool/new", "tool")]
    [InlineData("chmod +x tools/tool/src/a", "tool")]
    [InlineData("mkdir tools/tool/dist && touch tools/tool/dist/ignored", "")]
    [InlineData("rm tools/tool/src/a && git commit -qam gone", "tool")]
    [InlineData("git mv tools/tool/src/a apps/app/src/b && git commit -qm moved", "app tool")]
    [InlineData(
        "touch 'tools/tool/ spaces, àccents \"and\" -dash' tools/tool/-n && git add -A && git commit -qm odd",
        "tool"
    )]
    [InlineData("mkdir libs/core-extra && touch libs/core-extra/a.cs", "")]
    [InlineData("echo '# note' >> pando.yaml", "app core lib tool")]
    [InlineData(
        "git checkout -q main && echo later >> libs/core/src/a && git commit -qam later && "
            + "git checkout -q work && touch apps/app/new",
        "app"
    )]
    public void A_change_on_a_branch_affects_exactly_its_projects(string change, string expected)
    {
        using var repo = new Repo(Samples.Chain);
        Assert.Equal(expected, string.Join(' ', repo.Sh("git checkout -qb work").Sh(change).Affected()));
    }

    [Fact]
    public void A_file_belongs_to_the_deepest_project_but_an_input_reaches_anywhere()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            sharedInputs: [.tool-versions]
            projects:
              outer: outer
              inner: outer/inner
              api: {path: api, inputs: [//protos/**]}
              docs: {path: docs, tasks: {build: {command: "true", inputs: [$default, ../outer/inner/*.md]}}}
              e2e: {path: e2e, tasks: {test: {command: "true", dependsOn: ["docs:build", "//:seed"]}}}
            tasks:
              seed: {scope: workspace, command: "true", inputs: [db/*.sql]}
            -- outer/inner/a --
            -- api/a --
            -- docs/a --
            -- e2e/a --
            """
        );
        Assert.Equal(["inner"], repo.Touch("outer/inner/a").Affected());
        Assert.Equal(["docs", "e2e", "inner"], repo.Reset().Touch("outer/inner/README.md").Affected());
        Assert.Equal(["api"], repo.Reset().Touch("protos/deep/a.proto").Affected());
        Assert.Empty(repo.Run("seed", "--affected").Ids);
        Assert.Equal(["e2e"], repo.Reset().Touch("db/1.sql").Affected());
        Assert.Equal(["//:seed"], repo.Run("seed", "--affected").Ids);
        Assert.Equal(5, repo.Reset().Touch(".tool-versions").Affected().Length);
    }

    [Theory]
    [InlineData("git rm -qr packages/b", "a")]
    [InlineData("echo '{\"name\": \"renamed\"}' > packages/b/package.json", "a renamed")]
    [InlineData("echo '{}' > tsconfig.base.json", "b a")]
    [InlineData("echo >> scripts/build.js", "c")]
    [InlineData("echo >> shared/linked.js", "c")]
    [InlineData("echo >> scripts/from-root.js", "c")]
    [InlineData("mkdir types; touch types/a.d.ts", "b a")]
    [InlineData("echo 20 > .nvmrc", "a b c")]
    [InlineData("sed -i 's/\"lint\"/\"check\"/' package.json", "")]
    [InlineData("sed -i 's/npm@10/npm@11/' package.json", "a b c")]
    public void A_package_is_affected_by_what_its_manifest_reaches(string change, string expected)
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"workspaces": ["packages/*"], "packageManager": "npm@10", "scripts": {"lint": "true"}}
            -- packages/a/package.json --
            {"name": "a", "dependencies": {"b": "*"}}
            -- packages/b/package.json --
            {"name": "b"}
            -- packages/b/tsconfig.json --
            {"extends": "../../tsconfig" /* the root's */, "include": ["src", "../../types/*.d.ts"]}
            -- packages/c/package.json --
            {"name": "c", "scripts": {"build": "sh -c 'node ./../../scripts/build.js'", "test": "cd ../.. && node scripts/from-root.js"}}
            -- tsconfig.json --
            {"extends": ["./tsconfig.base.json"]}
            -- scripts/build.js --
            -- shared/linked.js --
            """
        );
        repo.Sh("ln -s ../../shared packages/c/shared").Commit();
        Assert.Equal(expected.Split(' ', StringSplitOptions.RemoveEmptyEntries).Order(), repo.Sh(change).Affected());
    }

    [Theory]
    [InlineData("echo >> src/index.js", "play")]
    [InlineData("echo >> packages/config/index.js", "app config lib play pub")]
    [InlineData("echo >> packages/lib/package.json", "app lib")]
    [InlineData("echo '- \"!packages/lib\"' >> pnpm-workspace.yaml", "app play pub")]
    [InlineData("echo , >> package.json; rm pnpm-workspace.yaml", "app config lib play pub root")]
    public void The_root_and_its_list_of_members_reach_those_that_use_them(string change, string expected)
    {
        using var repo = new Repo(
            """
            -- pnpm-workspace.yaml --
            packages:
            - packages/*
            -- package.json --
            {"name": "root", "workspaces": [], "devDependencies": {"config": "workspace:*"}}
            -- src/index.js --
            -- packages/config/package.json --
            {"name": "config"}
            -- packages/lib/package.json --
            {"name": "lib", "version": "2.0.0"}
            -- packages/app/package.json --
            {"name": "app", "dependencies": {"lib": "workspace:*"}}
            -- packages/pub/package.json --
            {"name": "pub", "dependencies": {"lib": "^1.0.0"}}
            -- packages/play/package.json --
            {"name": "play", "dependencies": {"root": "workspace:*"}}
            """
        );
        Assert.Equal(expected, string.Join(' ', repo.Sh(change).Affected()));
    }

    [Fact]
    public void A_workspace_inside_a_larger_npm_workspace_keeps_its_edges_and_lockfile()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"workspaces": ["web/*"]}
            -- package-lock.json --
            {"packages": {"node_modules/leaf": {"version": "1.0.0"}}}
            -- web/a/package.json --
            {"name": "a", "dependencies": {"b": "*"}}
            -- web/b/package.json --
            {"name": "b", "dependencies": {"leaf": "*"}}
            -- web/c/package.json --
            {"name": "c"}
            """
        );
        Assert.Equal(["a", "b"], repo.Replace("package-lock.json", "1.0.0", "1.1.0").Affected("-C", "web"));
    }

    [Fact]
    public void Head_leaves_the_work_tree_out()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Touch("apps/app/src/a").Commit().Touch("tools/tool/src/a");
        Assert.Equal(["app"], repo.Affected("--base", "HEAD~1", "--head", "HEAD"));
        Assert.Equal(["app", "tool"], repo.Affected("--base", "HEAD~1"));
    }

    [Theory]
    [InlineData("GITHUB_BASE_REF", "release")]
    [InlineData("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "release")]
    [InlineData("SYSTEM_PULLREQUEST_TARGETBRANCH", "refs/heads/release")]
    public void The_base_is_the_pull_requests_target_and_then_the_configs(string variable, string value)
    {
        using var repo = new Repo(Samples.Chain.Replace("tasks:", "base: old\ntasks:"));
        repo.Sh("git branch old")
            .Touch("tools/tool/src/a")
            .Commit()
            .Sh("git update-ref refs/remotes/origin/release HEAD")
            .Touch("apps/app/src/a")
            .Commit();
        Assert.Equal(["app", "tool"], repo.Affected());
        repo.Env[variable] = value;
        Assert.Equal(["app"], repo.Affected());
    }

    [Fact]
    public void A_push_to_main_in_CI_modifies_everything()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Touch("apps/app/src/a").Env["CI"] = "true";
        Assert.Equal(4, repo.List("--modified").Length);
        Assert.Contains("everything, since CI is set", repo.Pando("status").Err);
        Assert.Equal(["app"], repo.Affected("--base", "main"));
    }

    [Fact]
    public void An_unknown_or_cut_off_base_is_exit_2_with_the_command_that_mends_it()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Pando("status", "--base", "origin/dev").IsRefused("git fetch origin dev:refs/remotes/origin/dev");
        repo.Pando("status", "--head", "nothing").IsRefused("'nothing'");
        repo.Sh("git checkout -qb work").Touch("apps/app/src/a").Commit().Sh("git checkout -q main").Commit();
        repo.Sh("git clone -q --depth 1 --no-single-branch -b work file://$PWD ../shallow").Root = repo.PathOf(
            "../shallow"
        );
        repo.Pando("list", "-a", "--base", "origin/main").IsRefused("git fetch --unshallow");
        Assert.Equal(["app"], repo.Sh("git fetch -q --unshallow").Affected("--base", "origin/main"));
    }

    [Fact]
    public void A_workspace_below_the_git_root_has_paths_of_its_own()
    {
        using var repo = new Repo(Samples.Chain.Replace("-- ", "-- sub/"));
        var status = repo.Touch("sub/tools/tool/src/a").Touch("elsewhere").Pando("-C", "sub", "status", "--json").Json;
        Assert.Equal(
            """[{"name":"tool","status":"modified","files":["tools/tool/src/a"],"through":[]}]""",
            status["projects"]!.ToJsonString()
        );
        Assert.Empty(status["unowned"]!.AsArray());
    }

    [Fact]
    public void A_linked_worktree_and_a_repository_with_no_commit_work_as_usual()
    {
        using var repo = new Repo(Samples.Chain, commit: false);
        Assert.Equal(4, repo.List("--modified").Length);
        Assert.Equal(4, repo.Run("build", "--affected").Misses.Length);
        repo.Commit().Sh("git worktree add -q -b other ../other").Root = repo.PathOf("../other");
        Assert.Equal(["app"], repo.Touch("apps/app/src/a").Affected());
        Assert.Equal(["core:build", "lib:build", "tool:build"], repo.Run("build").Hits);
    }

    [Fact]
    public void A_submodule_is_searched_if_it_is_there_and_passed_over_if_not()
    {
        using var repo = new Repo(Samples.Chain + "-- ../vendor/package.json --\n{\"name\": \"vendor\"}");
        repo.Sh(
                "(cd ../vendor && git init -q && git add -A && git commit -qm start) && "
                    + "git -c protocol.file.allow=always submodule add -q ../vendor tools/tool/vendor"
            )
            .Commit();
        Assert.Empty(repo.Affected());
        Assert.Equal(["vendor"], repo.Touch("tools/tool/vendor/package.json").Affected());
        repo.Sh("git clone -q . ../clone").Root = repo.PathOf("../clone");
        Assert.Equal(["app", "core", "lib", "tool"], repo.List());
        Assert.Empty(repo.Affected());
        Assert.Equal(4, repo.Run("build").Misses.Length);
    }

    [Fact]
    public void Why_shows_the_chain_from_the_file_to_the_project()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Touch("libs/core/src/a");
        Assert.Equal(
            [
                "app is affected.",
                "  core",
                "    libs/core/src/a is in its folder",
                "  → lib depends on core",
                "  → app depends on lib",
            ],
            repo.Pando("why", "app").Exits(0).Lines
        );
        Assert.Contains("tool is not affected", repo.Pando("why", "tool").Exits(0).Out);
        Assert.Equal("""["core","lib","app"]""", repo.Pando("why", "app", "--json").Json["chain"]!.ToJsonString());
        repo.Pando("why", "ap").IsRefused("Did you mean 'app'?");
    }
}
