namespace Pando.EndToEnd.Configuration;

/// <summary>The keys of turbo 2.11's schema. What is expected here is what that version does.</summary>
public class TurboSettingsTests
{
    private const string Packages = """
        -- package.json --
        {"workspaces": ["packages/*"]}
        -- packages/a/package.json --
        {"name": "a", "scripts": {"build": "echo \"[$API] [$TOKEN] [$STRAY]\""}}
        -- packages/b/package.json --
        {"name": "b"}

        """;

    [Fact]
    public void The_global_block_counts_as_the_top_level_keys_do()
    {
        using var repo = WithTurbo(
            """
            {"futureFlags": {"globalConfiguration": true},
             "global": {"inputs": ["shared.txt"], "env": ["API"], "passThroughEnv": ["TOKEN"], "ui": "tui"},
             "tasks": {"build": {}}}
            """
        );
        var first = repo.Touch("shared.txt").Commit().Run("build");
        Assert.Equal("[api] [token] []\n", first.OutputOf("a:build"));
        Assert.Empty(first.Outcome.Warnings);

        repo.Env["TOKEN"] = "other";
        Assert.Equal(["a:build"], repo.Run("build").Hits);
        repo.Env["API"] = "other";
        Assert.Equal(["a:build"], repo.Run("build").Misses);
        Assert.Equal(["a:build"], repo.Touch("shared.txt").Run("build").Misses);
        Assert.Equal(["a", "b"], repo.Affected());
    }

    [Theory]
    [InlineData("""{"global": {"envMode": "loose"}, "tasks": {"build": {}}}""", "[api] [token] [stray]")]
    [InlineData("""{"tasks": {"build": {"envMode": "loose"}}}""", "[api] [token] [stray]")]
    [InlineData("""{"globalEnv": ["AP*"], "tasks": {"build": {"env": ["!API"]}}}""", "[api] [] []")]
    [InlineData("""{"globalEnv": ["!API"], "tasks": {"build": {"env": ["AP*"]}}}""", "[api] [] []")]
    [InlineData("""{"tasks": {"build": {"env": ["AP*", "!API"]}}}""", "[] [] []")]
    public void A_task_sees_the_variables_that_turbo_shows_it(string config, string expected)
    {
        using var repo = WithTurbo(config);
        Assert.Equal(expected + "\n", repo.Run("build").OutputOf("a:build"));
    }

    [Theory]
    [InlineData("""["$TURBO_DEFAULT$", "!obj/**", {"mode": "jit", "globs": ["obj/**", "!obj/*.log"]}]""", true)]
    [InlineData("""[{"mode": "jit", "globs": ["obj/*.ts"], "withDefaults": true}]""", true)]
    [InlineData("""[{"mode": "startup", "globs": ["obj/*.ts"], "withDefaults": true}]""", true)]
    [InlineData("""[{"mode": "startup", "globs": ["obj/*.ts"]}]""", false)]
    [InlineData("""["**.ts"]""", false)]
    public void Structured_inputs_name_files_that_git_may_ignore(string inputs, bool hasDefaults)
    {
        using var repo = WithTurbo($$"""{"tasks": {"build": {"inputs": {{inputs}} } } }""");
        repo.Write("packages/a/obj/made.ts", "").Run("build");
        Assert.Equal(["a:build"], repo.Touch("packages/a/obj/made.log").Run("build").Hits);
        Assert.Equal(["a:build"], repo.Touch("packages/a/obj/made.ts").Run("build").Misses);
        Assert.Equal(hasDefaults ? ["a:build"] : [], repo.Touch("packages/a/notes.md").Run("build").Misses);
    }

    [Fact]
    public void The_outputs_of_a_dependency_that_is_not_cached_count()
    {
        using var repo = WithTurbo(
            """
            {"envMode": "loose", "tasks": {
              "b#make": {"cache": false, "outputs": ["dist/**"]},
              "a#build": {"dependsOn": ["b#make"], "inputs": ["$TURBO_DEFAULT$", {"mode": "dependencyOutputs"}]}}}
            -- packages/b/package.json --
            {"name": "b", "scripts": {"make": "mkdir -p dist; echo $STRAY > dist/out"}}
            """
        );
        repo.Run("build");
        Assert.Equal(["a:build"], repo.Run("build").Hits);
        repo.Env["STRAY"] = "other";
        Assert.Equal(["a:build"], repo.Run("build").Misses);
    }

    [Fact]
    public void A_package_extends_structured_inputs_or_drops_a_task()
    {
        using var repo = WithTurbo(
            """
            {"tasks": {"build": {"inputs": ["src/**", {"mode": "jit", "globs": ["obj/**"]}]}}}
            -- packages/a/turbo.json --
            {"extends": ["//"], "tasks": {"build": {"inputs": ["$TURBO_EXTENDS$", "more.txt"]}}}
            -- packages/b/package.json --
            {"name": "b", "scripts": {"build": "exit 1"}}
            -- packages/b/turbo.jsonc --
            {"extends": ["//"], "tasks": {"build": {"extends": false}}}
            """
        );
        Assert.Equal(["a:build"], repo.Run("build").Ids);
        Assert.Equal(["a:build"], repo.Touch("packages/a/obj/made.ts").Run("build").Misses);
        Assert.Equal(["a:build"], repo.Touch("packages/a/more.txt").Run("build").Misses);
        Assert.Equal(["a:build"], repo.Touch("packages/a/other.txt").Run("build").Hits);
    }

    [Theory]
    [InlineData(""" "build": {"command": ["echo", "x"]} """, "a:build npm run build, b:build echo x")]
    [InlineData(""" "build": {"command": {"javascript": ["echo", "x"]}} """, "a:build npm run build, b:build echo x")]
    [InlineData(""" "a#build": {"command": ["echo", "x"]} """, "a:build echo x")]
    [InlineData(""" "a#build": {"command": null}, "b#build": {"command": ["echo", "x"]} """, "b:build echo x")]
    public void A_command_replaces_a_script_only_where_it_names_the_package(string tasks, string expected)
    {
        using var repo = WithTurbo($$"""{"futureFlags": {"experimentalTaskCommand": true}, "tasks": { {{tasks}} } }""");
        var ran = repo.Run("build");
        Assert.Equal(expected, string.Join(", ", ran.Ids.Order().Select(id => $"{id} {ran.CommandOf(id)}")));
    }

    [Theory]
    [InlineData("""{"globalEnvs": []}""", "turbo.json:1: pando does not know", "Did you mean 'globalEnv'?")]
    [InlineData("""{"global": {"secrets": []}}""", "'secrets'", "may differ")]
    [InlineData("""{"futureFlags": {"hashEverything": true}}""", "'hashEverything'", "may differ")]
    [InlineData("""{"futureFlags": {"experimentalGoWorkspaces": true}}""", "does not act on", "Go projects")]
    [InlineData("""{"tasks": {"build": {"input": []}}}""", "'input'", "Did you mean 'inputs'?")]
    [InlineData("""{"tasks": {"build": {"inputs": [{"mode": "late"}]}}}""", "'late'", "reads it as 'jit'")]
    [InlineData("""{"tasks": {"build": {"with": ["b#dev"]}}}""", "'with'", "b#dev")]
    [InlineData("""{"extends": ["//"]}""", "outside the workspace", "does not act on it")]
    [InlineData("{}\n-- packages/a/turbo.json --\n{\"globalEnv\": []}", "packages/a/turbo.json:1", "root turbo.json")]
    public void An_unused_key_that_could_change_a_result_gets_a_warning(string config, string what, string why)
    {
        using var repo = WithTurbo(config);
        var warning = Assert.Single(repo.Run("build").Outcome.Warnings);
        Assert.Contains(what, warning);
        Assert.Contains(why, warning);
    }

    [Fact]
    public void Keys_that_change_no_result_get_none()
    {
        using var repo = WithTurbo(
            """
            {"$schema": "x", "ui": "tui", "daemon": false, "cacheDir": "x", "cacheMaxAge": "7d", "cacheMaxSize": "1GB",
             "remoteCache": {}, "noUpdateNotifier": true, "agentGuidance": true, "boundaries": {}, "tags": [],
             "concurrency": "50%", "dangerouslyDisablePackageManagerCheck": true,
             "futureFlags": {"affectedUsingTaskInputs": true, "experimentalGoWorkspaces": false},
             "tasks": {"build": {"outputLogs": "none", "tags": ["ci"]}, "dev": {"with": ["x"], "interruptible": true}}}
            """
        );
        Assert.Empty(repo.Run("build").Outcome.Warnings);
    }

    [Fact]
    public void A_concurrency_of_one_keeps_tasks_apart()
    {
        const string Alone = "mkdir ../../busy && sleep 0.2 && rmdir ../../busy";
        using var repo = WithTurbo(
            $$$"""
            {"concurrency": "1", "tasks": {"build": {"cache": false}} }
            -- packages/a/package.json --
            {"name": "a", "scripts": {"build": "{{{Alone}}}"}}
            -- packages/b/package.json --
            {"name": "b", "scripts": {"build": "{{{Alone}}}"}}
            """
        );
        Assert.Equal(["a:build", "b:build"], repo.Run("build").IdsWhere("status", "ok"));
        repo.Replace("turbo.json", "\"1\"", "\"many\"");
        repo.Pando("list").IsRefused("turbo.json:1", "'concurrency' must be");
    }

    [Fact]
    public void A_package_that_is_no_member_runs_only_when_asked_for_and_the_run_says_so()
    {
        using var repo = WithTurbo(
            """
            {"tasks": {"build": {}}}
            -- examples/demo/package.json --
            {"name": "demo", "scripts": {"build": "true", "other": "true"}}
            -- examples/demo/package-lock.json --
            {"lockfileVersion": 3, "packages": {}}
            """
        );
        Assert.Contains("demo", repo.List());
        var plain = repo.Run("build");
        Assert.Equal(["a:build"], plain.Ids);
        Assert.Contains("demo:build in examples/demo", Assert.Single(plain.Outcome.Warnings));

        Assert.Equal(["demo:build"], repo.Run("build", "-p", "demo").IdsWhere("cache", "off"));
        Assert.Equal(["demo:build"], repo.Run("demo:build").Ids);
        Assert.Contains("demo:build", repo.Run("build", "--all").Ids);
        Assert.Equal(["demo:other"], repo.Run("other").Ids);
        Assert.Contains("demo:build", repo.Write("pando.yaml", "tasks: {build: {cache: true}}").Run("build").Ids);
    }

    private static Repo WithTurbo(string config)
    {
        var repo = new Repo($"{Packages}-- turbo.json --\n{config}");
        repo.Env["API"] = "api";
        repo.Env["TOKEN"] = "token";
        repo.Env["STRAY"] = "stray";
        return repo;
    }
}
