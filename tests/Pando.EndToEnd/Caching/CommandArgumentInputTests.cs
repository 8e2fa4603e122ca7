namespace Pando.EndToEnd.Caching;

/// <summary>A file that a task's command names is one of its inputs.</summary>
public class CommandArgumentInputTests
{
    private const string Ignored = "-- .gitignore --\n*.local\ngen/\nnode_modules\n";

    [Theory]
    [InlineData("command: cat a.local", "p/a.local")]
    [InlineData("command: cat ../a.local", "a.local")]
    [InlineData("command: cat ../untracked.csv", "untracked.csv")]
    [InlineData("command: cat ../../beside", "../beside")]
    [InlineData("command: cat *.local", "p/a.local")]
    [InlineData("command: grep -rh . gen", "p/gen/deep/a")]
    [InlineData("command: grep -rh . gen/*", "p/gen/deep/a")]
    [InlineData("command: cat node_modules/x/a", "p/node_modules/x/a")]
    [InlineData("command: [sh, -ec, cat a.local]", "p/a.local")]
    [InlineData("commands: [{program: cat, arguments: [a], cwd: gen}]", "p/gen/a")]
    [InlineData("command: cat other\ninputs: [in]", "p/other")]
    public void An_edit_to_a_file_that_the_command_names_is_a_miss(string keys, string file)
    {
        using var repo = new Repo(Samples.Single($"{keys}\ncache: true") + Ignored);
        repo.Write(file, "old\n").Run("t");

        Assert.Single(repo.Run("t").Hits);
        Assert.Equal("new\n", repo.Write(file, "new\n").Run("t").OutputOf("p:t"));
    }

    [Theory]
    [InlineData("p/src/a-b.local", false)]
    [InlineData("p/src/z.local", false)]
    [InlineData("p/src/a.txt", true)]
    [InlineData("p/src/a/deep.local", true)]
    public void Among_sources_a_pattern_adds_only_its_ignored_matches_to_narrowed_inputs(string file, bool hits)
    {
        using var repo = new Repo(
            Samples.Single("command: cat src/*.*\ncache: true\ninputs: [in]")
                + Ignored
                + """
                -- p/src/a.txt --
                -- p/src/a/z.txt --
                -- p/src/b.txt --
                """
        );
        repo.Env["PANDO_OBSERVE"] = "off";
        repo.Touch(file).Run("t");

        Assert.Equal(hits ? ["p:t"] : [], repo.Touch(file).Run("t").Hits);
    }

    [Fact]
    public void So_is_one_that_a_script_names_which_a_package_script_runs()
    {
        using var repo = new Repo(
            Ignored
                + """
                -- pando.yaml --
                tasks: {t: {cache: true}}
                -- p/package.json --
                {"scripts": {"t": "npm run inner", "inner": "cat a.local", "other": "cat b.local"}}
                -- p/a.local --
                """
        );
        repo.Run("t");

        Assert.Single(repo.Touch("p/b.local").Run("t").Hits);
        Assert.Contains("  file p/a.local changed", repo.Touch("p/a.local").Pando("why", "p:t").Lines);
    }

    [Fact]
    public void An_untracked_file_affects_the_project_that_names_it_unless_its_inputs_leave_it_out()
    {
        using var repo = new Repo(Samples.Single("command: ls ../a ../b\ncache: true\ninputs: [in, '!../b']"));

        Assert.Equal(["p"], repo.AffectedBy("a"));
        Assert.Empty(repo.AffectedBy("b"));
        repo.Touch("a").Touch("b").Run("t");
        Assert.Single(repo.Touch("b").Run("t").Hits);
    }

    [Fact]
    public void A_file_that_the_command_writes_costs_no_hit_until_someone_else_edits_it()
    {
        using var repo = new Repo(Samples.Single("command: report --to a.local\ncache: true") + Ignored);
        repo.Install("report", "date +%N > $2").Run("t");

        Assert.Single(repo.Run("t").Hits);
        Assert.Single(repo.Touch("p/in").Run("t").Misses);
        Assert.Single(repo.Run("t").Hits);
        Assert.Single(repo.Write("p/a.local", "by hand").Run("t").Misses);
        Assert.Single(repo.Run("t").Hits);
    }

    [Fact]
    public void A_file_that_was_there_is_taken_for_the_commands_own_only_when_two_runs_change_it()
    {
        using var repo = new Repo(Samples.Single("command: report --to a.local\ncache: true") + Ignored);
        repo.Install("report", "date +%N > $2").Touch("p/a.local");

        Assert.Contains("p/a.local changed while it ran", Assert.Single(repo.Run("t").Outcome.Warnings));
        Assert.Single(repo.Run("t").Misses);
        Assert.Single(repo.Run("t").Hits);
    }
}
