namespace Pando.EndToEnd.Caching;

/// <summary>When folders that are usually left out, such as node_modules, still count as inputs or outputs.</summary>
public class ExcludedFolderTests
{
    [Theory]
    [InlineData("coverage/lcov.info")]
    [InlineData("build.log")]
    [InlineData("node_modules/client/index.js")]
    [InlineData("../node_modules/.prisma/client/index.js")]
    [InlineData("../node_modules/.pnpm/client@1/node_modules/.prisma/index.js")]
    public void What_an_uncached_dependency_writes_counts_whatever_its_name(string file)
    {
        using var repo = new Repo(
            """
            -- .gitignore --
            coverage/
            *.log
            -- pando.yaml --
            projects: {p: p}
            tasks:
              generate: mkdir -p $(dirname $FILE) && echo $TEXT > $FILE
              t: {command: cat $FILE, cache: true, dependsOn: [generate]}
            -- p/in --
            """
        );
        repo.Env["FILE"] = file;
        repo.Env["TEXT"] = "old";
        repo.Run("t");

        Assert.Equal(["p:t"], repo.Run("t").Hits);
        repo.Env["TEXT"] = "new";
        Assert.Equal("new\n", repo.Run("t").OutputOf("p:t"));
    }

    [Fact]
    public void A_compilers_notes_that_a_dependency_left_do_not_keep_a_task_from_being_stored()
    {
        var files = Samples.Single("command: mkdir dist; touch dist/a\noutputs: [dist]\ndependsOn: [check]");
        using var repo = new Repo(files.Replace("tasks:", "tasks:\n  check: mkdir -p obj; touch obj/a.tsbuildinfo"));
        repo.Run("t");

        Assert.Equal(["p:t"], repo.Run("t").Hits);
    }

    [Theory]
    [InlineData("'**/node_modules/.prisma/**'", "p/node_modules/.prisma/a", false)]
    [InlineData("fixtures/**", "p/fixtures/node_modules/x/a", false)]
    [InlineData("'**/*.js'", "p/node_modules/x/a.js", true)]
    public void Inputs_reach_into_installed_packages_that_they_ask_for(string pattern, string file, bool isTracked)
    {
        using var repo = new Repo(Samples.Single($"command: 'true'\ncache: true\ninputs: [{pattern}]")).Touch(file);
        if (isTracked)
            repo.Git("add", "--force", file);
        repo.Run("t");

        Assert.Single(repo.Touch(file).Run("t").Misses);
    }

    [Fact]
    public void A_source_folder_with_the_name_of_a_toolchains_counts_in_a_module_that_is_no_project()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            ignore: [lib]
            -- app/go.mod --
            module app
            require lib v0.0.0
            replace lib => ../lib
            -- lib/go.mod --
            module lib
            -- lib/deps/deps.go --
            package deps
            """
        );

        Assert.Equal(["app"], repo.AffectedBy("lib/deps/deps.go"));
    }

    [Fact]
    public void Outputs_reach_into_installed_packages_that_they_ask_for()
    {
        const string Command = "mkdir -p node_modules/.gen; touch node_modules/.gen/a";
        using var repo = new Repo(Samples.Single($"command: {Command}\noutputs: ['**/node_modules/.gen/**']"));
        repo.Run("t");

        Assert.Single(repo.Sh("rm -r p/node_modules").Run("t").Hits);
        Assert.True(repo.Has("p/node_modules/.gen/a"));
    }
}
