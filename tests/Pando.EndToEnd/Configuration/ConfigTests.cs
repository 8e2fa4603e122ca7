namespace Pando.EndToEnd.Configuration;

/// <summary>How pando finds its config, merges the layers, and makes tasks of them.</summary>
public class ConfigTests
{
    private const string Packages = """
        -- a/package.json --
        {"scripts": {"build": "echo script a", "test": "echo test a"}, "dependencies": {"b": "file:../b"}}
        -- b/package.json --
        {"scripts": {"build": "echo script b"}}

        """;

    [Theory]
    [InlineData(
        "pando.yaml",
        "tasks:\n  build:\n    output: [dist]",
        "pando.yaml:3: unknown key 'output' in 'build'. Did you mean 'outputs'?\n      output: [dist]\n      ^"
    )]
    public void A_wrong_config_is_one_message_with_the_place(string file, string text, string expected)
    {
        using var repo = new Repo(Packages);
        repo.Write(file, text).Pando("run", "build").IsRefused(expected);
    }

    [Fact]
    public void Later_layers_win_key_by_key_and_tags_add_up()
    {
        using var repo = new Repo(
            Packages
                + """
                -- ../config/pando/config.yaml --
                tasks: {say: {command: echo $A $B $C $D, env: {A: user, B: user}}}
                -- pando.yaml --
                tasks: {say: {env: {B: workspace, C: workspace, D: workspace}}}
                projects: {a: {tags: [one]}}
                -- extra.json --
                {"tasks": {"say": {"env": {"C": "extra"}}}, "projects": {"a": {"tags": ["two"]}}}
                -- other.yaml --
                tasks: {say: {env: {B: other}}}
                """
        );
        Assert.Equal(
            "user workspace extra flag\n",
            repo.Run("a:say", "--config", "extra.json", "--env-var", "D=flag").OutputOf("a:say")
        );
        Assert.Equal("user other\n", repo.Run("a:say", "--config-path", "other.yaml").OutputOf("a:say"));
        Assert.Equal("""["one","two"]""", repo.Projects("--config", "extra.json")[0]["tags"]!.ToJsonString());
        repo.Pando("list", "--config", "absent.yaml").IsRefused("no config file at");
    }

    [Fact]
    public void A_task_with_a_command_goes_to_every_project_and_one_without_adjusts()
    {
        using var repo = new Repo(
            Packages
                + """
                -- pando.yaml --
                tasks:
                  lint: {command: [echo, as, "$it is"]}
                  test: {env: {X: "1"}}
                  ci: {dependsOn: [test, lint]}
                projects:
                  b: {tasks: {lint: false}}
                """
        );
        Assert.Equal("as $it is\n", repo.Run("lint").OutputOf("a:lint"));
        Assert.Equal(["a:ci", "a:lint", "a:test", "b:build", "b:ci"], repo.Run("ci").IdsWhere("status", "ok"));
    }

    [Fact]
    public void A_workspace_task_runs_once_at_the_root_before_those_that_need_it()
    {
        using var repo = new Repo(
            Packages
                + """
                -- pando.yaml --
                tasks:
                  codegen: {scope: Workspace, command: pwd}
                  where: {command: pwd, cwd: //b}
                  build: {dependsOn: [^build, "//:codegen"]}
                """
        );
        var ran = repo.Run("build");
        Assert.Equal(["//:codegen", "b:build", "a:build"], ran.Ids);
        Assert.Equal(repo.Root + "\n", ran.OutputOf("//:codegen"));
        Assert.Null(ran["//:codegen"]["project"]);
        Assert.Equal(["//:codegen"], repo.Run("codegen").Ids);
        Assert.Equal(repo.PathOf("b") + "\n", repo.Run("a:where").OutputOf("a:where"));
    }

    [Fact]
    public void The_workspace_is_the_nearest_config_above_and_C_names_it_outright()
    {
        using var repo = new Repo(Packages + "-- inner/pando.yaml --\nprojects: {c: c}\n-- inner/c/file --");
        Assert.Equal(
            "c",
            repo.Exec("sh", "-c", "cd inner/c && $PANDO list --json").Json["projects"]!.AsArray().Single()![
                "name"
            ]!.ToString()
        );
        Assert.Equal(".", repo.Projects("-C", "b").Single()["path"]!.ToString());
        repo.Pando("list", "-C", "absent").IsRefused("not a folder");
    }
}
