namespace Pando.EndToEnd.Configuration;

/// <summary>A Blaze workspace runs from its own config files.</summary>
public class BlazeTests
{
    private const string Workspace = """
        -- workspace.yaml --
        name: shop
        projects:
          app-web: {path: web, tags: [ui], description: The site}
          lib: lib
        settings:
          selectors: {apps: {include: [app], exclude: [docs]}}
        -- lib/file --
        -- web/package.json --
        {"name": "other", "scripts": {"test": "true"}}
        -- stray/package.json --
        {}

        """;

    [Fact]
    public void Only_its_own_projects_and_targets_exist_and_Nx_files_are_not_taken_for_its()
    {
        using var repo = new Repo(
            Workspace
                + """
                -- lib/project.json --
                {"name": "lib", "projectType": "library", "targets": {"nx": {"executor": "@nx/js:tsc"}}}
                -- lib/project.yml --
                targets: {build: {executor: "std:commands", options: {commands: ["false"]}}}
                -- web/project.jsonnet --
                {targets: {build: {dependencies: ["absent", "lib:absent", {target: "build", projects: {include: ["li"], exclude: []}, optional: true}]}}}
                -- nx/workspace.json --
                {"version": 2, "projects": {}}
                """
        );
        Assert.Equal(["app-web", "lib"], repo.List());
        Assert.Equal(["app-web"], repo.List("-s", "apps", "--tag", "ui"));
        Assert.Contains("app-web", repo.Exec("sh", "-c", "cd nx && $PANDO list").Out);
        repo.Pando("run", "test").IsRefused("no project has a task 'test'");
        Assert.Equal(
            ["lib:build warn", "app-web:build ok"],
            repo.Run("app-web:build").Tasks.Select(task => $"{task["id"]} {task["status"]}")
        );
        repo.Run(1, "lib:build");
    }

    [Fact]
    public void Variables_templates_and_env_files_reach_commands()
    {
        using var repo = new Repo(
            Workspace
                + """
                -- .env --
                A=env # a note
                B=env
                C="env ${A}"
                D=env
                -- .user.env --
                export B='user'
                -- .blaze/variables.jsonnet --
                {vars: {who: {first: 'declared', last: 'declared', given: 'declared'}, list: [1, 2]}, include: ['more.yml', {path: '{{ root }}/absent.json', optional: true}]}
                -- .blaze/more.yml --
                who: {last: included}
                -- lib/say.sh --
                echo "script $1 $BLAZE_TARGET"
                -- lib/project.jsonnet --
                local blaze = std.extVar('blaze');
                {targets: {
                  say: {executor: 'std:commands', dependencies: ['script'], options: {shell: true, commands: [
                    'echo $A $B $C $D $BLAZE_WORKSPACE_NAME $BLAZE_PROJECT_NAME $BLAZE_WORKSPACE_CONFIGURATION_FILE_FORMAT',
                    {program: 'echo', arguments: ['$BLAZE_TARGET', '$A'], environment: {BLAZE_TARGET: 'mine', A: 'own'}},
                    'echo {{ vars.who.first }} {{ vars.who.last }} ' + blaze.vars.who.given + ' {{ workspace.projects.app-web.path }} {{ project.name }} {{ environment.B }}',
                    'echo {{ shell "echo shell" trim=true }} {{#if vars.absent}}first{{else if (eq family "unix")}}unix{{else}}other{{/if}} {{#each vars.list}}{{this}}{{/each}}']}},
                  script: {executor: 'std:exec', options: {program: 'say.sh', arguments: ['$A'], shell: 'sh'}},
                  plain: {executor: 'std:commands', options: {commands: ['echo   $A  *']}},
                }}
                """
        );
        repo.Env["D"] = "process";
        var ran = repo.Run("say", "plain", "--str-var", "who.given=flag");
        Assert.Equal(
            "env user env env process shop lib Yaml\nsay own\ndeclared included flag web lib user\nshell unix 12\n",
            ran.OutputOf("lib:say")
        );
        Assert.Equal(("script $A script\n", "$A *\n"), (ran.OutputOf("lib:script"), ran.OutputOf("lib:plain")));
        repo.Replace("lib/project.jsonnet", "who.last", "who.lost")
            .Pando("list")
            .IsRefused("lib/project.jsonnet:", "'vars.who.lost' has no value");
    }

    [Theory]
    [InlineData("{}", "echo >> lib/file", false)]
    [InlineData("{inputChanges: [file]}", "echo >> lib/file", true)]
    [InlineData("{inputChanges: [file]}", "touch -d 2001-01-01 lib/file", false)]
    [InlineData("{inputChanges: [{pattern: file, behavior: Timestamps}]}", "touch -d 2001-01-01 lib/file", true)]
    [InlineData(
        "{inputChanges: [{pattern: '**', root: '{{ root }}/web', exclude: ['*.md']}]}",
        "touch web/a.md",
        false
    )]
    [InlineData("{inputChanges: [{pattern: '**', root: '{{ root }}/web', exclude: ['*.md']}]}", "touch web/a.js", true)]
    [InlineData("{outputChanges: [out]}", "echo edited > lib/out", true)]
    [InlineData("{filesMissing: [out]}", "rm lib/out", true)]
    [InlineData("{commandFails: {program: test, arguments: ['!', -e, stale]}}", "touch lib/stale", true)]
    [InlineData("{envChanges: {variables: [MODE]}}", "echo MODE=x > .env", true)]
    [InlineData("{expired: {amount: 1, unit: Days}}", "sed -i s/Days/Hours/ lib/project.yml", true)]
    [InlineData("{}", "echo 'projects: {lib: {tasks: {build: echo new}}}' > pando.yaml", true)]
    [InlineData("{}", "echo UNWATCHED=x > .env", false)]
    [InlineData("{}", "$PANDO cache clear -t build -p lib", true)]
    public void A_cached_target_is_skipped_or_rerun_and_its_dependents_follow(string when, string change, bool reruns)
    {
        using var repo = new Repo(
            Workspace
                + $$$"""
                -- lib/project.yml --
                targets: {build: {executor: "std:commands", options: {commands: [touch out]}, cache: {invalidateWhen: {{{when}}} } } }
                -- web/project.yml --
                targets:
                  build: {cache: {}, dependencies: ["lib:build"]}
                  apart: {cache: {}, dependencies: [{target: build, cachePropagation: Never}]}
                """
        );
        Assert.Equal(3, repo.Run("apart").Misses.Length);
        Assert.Equal(3, repo.Run("apart").Hits.Length);
        Assert.Equal(reruns ? ["app-web:build", "lib:build"] : [], repo.Sh(change).Run("apart").Misses);
    }

    [Fact]
    public void A_skip_restores_nothing_and_an_expired_target_runs_again()
    {
        using var repo = new Repo(
            Workspace
                + """
                -- lib/project.yml --
                targets:
                  build: {executor: "std:commands", options: {commands: [touch out]}, cache: {}}
                  brief: {cache: {invalidateWhen: {expired: {amount: 1, unit: Milliseconds}}}}
                """
        );
        repo.Run("build", "brief");
        Assert.Equal(["lib:build"], repo.Sh("rm lib/out").Run("build", "brief").Hits);
        Assert.False(repo.Has("lib/out"));
    }

    [Fact]
    public void A_Node_executor_is_built_and_what_pando_cannot_run_fails_only_when_needed()
    {
        using var repo = new Repo(
            Workspace
                + """
                -- executors/node/package.json --
                {"blaze": {"version": "1", "type": "executor", "path": "dist/index.cjs", "install": false}, "scripts": {"build": "mkdir -p dist && cp index.cjs dist"}}
                -- executors/node/index.cjs --
                exports.default = (context, options) => context.logger.info(`${context.workspace.name} ${context.project.name} ${context.target} ${options.n + 1}`);
                -- executors/rust/Cargo.toml --
                -- .blaze/helpers/shout.rhai --
                -- lib/project.yml --
                targets:
                  node: {executor: "file://{{ root }}/executors/node", options: {n: 1}}
                  rust: {executor: "file://executors/rust"}
                  rhai: {executor: "std:commands", options: {commands: ['echo {{#if (shell (shout "a"))}}yes{{/if}}']}}
                """
        );
        Assert.Equal("shop lib node 2\n", repo.Run("node").OutputOf("lib:node"));
        Assert.Equal("", repo.Run("node").Outcome.Err);
        repo.Pando("run", "rust").IsRefused("executors/rust is a Rust executor");
        repo.Pando("run", "rhai").IsRefused("Rhai helper 'shout'");
    }
}
