namespace Pando.EndToEnd.Observation;

/// <summary>Files that a task reaches or makes by another name.</summary>
public class LinkAndRenameTests
{
    [Fact]
    public void A_link_counts_and_so_does_the_file_that_it_leads_to()
    {
        using var repo = ScriptedTask.Create("cat link/../file", "a/file", "a/sub/x", "b/file", "b/sub/x");
        repo.Sh("ln -s ../data/a/sub p/link");

        Assert.Equal("a/file\n", repo.RunObserved());
        Assert.Equal(["p:t"], repo.Touch("data/b/file").Run("t").Hits);
        Assert.Equal("a/file\n\n", repo.Touch("data/a/file").RunObserved());
        Assert.Equal("b/file\n\n", repo.Sh("ln -sfn ../data/b/sub p/link").RunObserved());
    }

    [Fact]
    public void Links_that_the_task_makes_are_followed_and_restored()
    {
        // A path that stands in a command counts as declared, so the script hides these behind a variable.
        const string Script = """
            up=..
            ln -s $up/data/first soft; cat soft
            ln -sf $up/data/second soft; cat soft
            ln $up/data/third hard
            """;
        using var repo = ScriptedTask.Create(Script, "first", "second", "third");

        Assert.Equal("first\nsecond\n", repo.RunObserved());
        Assert.Equal(["first", "second", "third"], repo.ListDataRead());
        Assert.Equal(["p:t"], repo.Delete("p/soft").Delete("p/hard").Run("t").Hits);
        Assert.Equal("../data/second", new FileInfo(repo.PathOf("p/soft")).LinkTarget);
        Assert.Equal("third\n", repo.Read("p/hard"));
    }

    [Fact]
    public void Renamed_files_and_folders_are_restored_by_their_last_names()
    {
        const string Script = """
            echo file > draft; mv draft final
            mkdir -p staging/sub; echo inner > staging/sub/file; mv staging out
            mkdir $SANDBOX/far; echo far > $SANDBOX/far/file; mv $SANDBOX/far near
            """;
        using var repo = ScriptedTask.Create(Script);

        repo.RunObserved();
        Assert.Equal(["p:t"], repo.Run("t").Hits);
        Assert.Equal(["p:t"], repo.Reset().Run("t").Hits);
        Assert.Equal("p/final\np/near/file\np/out/sub/file", repo.Git("ls-files", "--others", "p"));
        Assert.Equal("inner\n", repo.Read("p/out/sub/file"));
    }

    [Fact]
    public void Moving_a_file_into_a_folder_leaves_the_rest_of_that_folder_an_input()
    {
        const string Script = "up=..; echo made > made; mv made $up/data; cat $up/data/read";
        using var repo = ScriptedTask.Create(Script, "read", "unused");

        repo.RunObserved();
        Assert.Equal(["p:t"], repo.Write("data/unused", "mine").Run("t").Hits);
        Assert.Equal("mine", repo.Read("data/unused"));
        Assert.Equal("edited", repo.Write("data/read", "edited").RunObserved());
    }

    [Fact]
    public void The_interpreter_of_a_script_counts_though_no_call_names_it()
    {
        using var repo = ScriptedTask.Create("./script");
        repo.Write("p/script", $"#! {repo.PathOf("data/interpreter")} flag\n");
        repo.Sh("mkdir data; cp /bin/echo data/interpreter; chmod +x p/script");

        Assert.Equal("flag ./script\n", repo.RunObserved());
        Assert.Equal(["p:t"], repo.Run("t").Hits);
        repo.Sh("echo >> data/interpreter").RunObserved();
    }

    [Fact]
    public void A_script_whose_interpreter_has_a_relative_path_is_not_stored()
    {
        using var repo = ScriptedTask.Create("./script");
        repo.Write("p/script", "#!interpreter\n").Sh("cp /bin/echo p/interpreter; chmod +x p/script");

        repo.AssertNotStored("whose #! line has a relative path");
    }

    [Fact]
    public void A_link_to_a_name_that_is_not_UTF8_is_followed_but_the_run_is_not_stored()
    {
        using var repo = ScriptedTask.Create("cat link");
        repo.Sh(@"ln -s ""$(printf '../../caf\351')"" p/link; echo text > p/link");
        try
        {
            repo.AssertNotStored("a name that is not UTF-8");
        }
        finally
        {
            // .NET cannot name that file either.
            repo.Sh("rm ../caf*");
        }
    }
}
