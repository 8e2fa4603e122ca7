using Pando.EndToEnd.Portable;

namespace Pando.EndToEnd.Windows;

/// <summary>Names that differ only in letter case are the same file, or the same environment variable.</summary>
public sealed class LetterCaseTests
{
    [WindowsFact]
    public void A_config_git_and_the_disk_may_each_spell_a_path_differently()
    {
        using var repo = new Repo(ChildTasks.Pair + "-- data/rates.json --\n1\n");
        repo.Replace("pando.yaml", "lib: lib", "lib: {path: LIB, inputs: [//DATA/*.JSON]}").Commit();
        Directory.Move(repo.PathOf("lib/src"), repo.PathOf("lib/moved"));
        Directory.Move(repo.PathOf("lib/moved"), repo.PathOf("lib/Src"));

        Assert.Empty(repo.Affected());
        Assert.Equal(["app", "lib"], repo.AffectedBy("data/rates.json"));
        Assert.Empty(repo.Run("build").Outcome.Warnings);
        Assert.Empty(repo.Run("build", "-C", repo.Root.ToLowerInvariant()).Misses);

        repo.Write("lib/Src/in", "new");
        Assert.Equal(["app", "lib"], repo.Affected());
        Assert.Equal(["app:build", "lib:build"], repo.Run("build").Misses);
    }

    [WindowsFact]
    public void A_hit_gives_an_output_the_name_that_a_run_would()
    {
        using var repo = new Repo(Samples.Single("command: [child, write, dist/Main.js, code]\noutputs: [dist/**]"));
        repo.Run("t");
        repo.Delete("p/dist").Write("p/dist/main.js", "code");

        Assert.Equal(["p:t"], repo.Run("t").Hits);

        Assert.Equal(["Main.js"], Directory.GetFiles(repo.PathOf("p/dist")).Select(Path.GetFileName));
    }

    [WindowsFact]
    public void A_variables_name_has_no_case()
    {
        using var repo = new Repo(
            Samples.Single("command: [child, print-variable, MODE]\ncache: true\nenvInputs: [mode]")
        );
        repo.Env["Mode"] = "one";
        repo.Run("t");

        repo.Env.Remove("Mode");
        repo.Env["MODE"] = "one";
        Assert.Equal(["p:t"], repo.Run("t").Hits);

        var run = repo.Run("t", "--env-var", "mOdE=two");
        Assert.Equal(["p:t"], run.Misses);
        Assert.Equal("two", run.OutputOf("p:t").Trim());
    }

    [WindowsFact]
    public void A_JavaScript_import_in_another_case_is_an_edge()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            imports: true
            -- app/package.json --
            {"name": "app"}
            -- app/main.js --
            import "../LIB/Main.js";
            -- lib/package.json --
            {"name": "lib"}
            -- lib/main.js --
            """
        );

        Assert.Equal(["app", "lib"], repo.AffectedBy("lib/main.js"));
    }
}
