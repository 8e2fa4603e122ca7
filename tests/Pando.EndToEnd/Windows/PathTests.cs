using Pando.Platform.Windows;

namespace Pando.EndToEnd.Windows;

/// <summary>Drives, network shares, long paths and reserved names.</summary>
public sealed class PathTests
{
    [WindowsFact]
    public void The_cache_an_input_and_a_release_may_be_on_another_drive()
    {
        using var other = new Repo("-- data --\none", git: false, parent: Places.OtherDrive);
        using var repo = new Repo(
            Samples.Single($"command: [child, join, dist/out, '{other.PathOf("data")}']\noutputs: [dist/**]")
        );
        repo.Env["PANDO_CACHE_DIR"] = other.Cache;
        repo.Run("t");

        Assert.Equal(["p:t"], repo.Delete("p/dist").Run("t").Hits);
        other.Write("data", "two");
        Assert.Equal(["p:t"], repo.Run("t").Misses);

        repo.Replace("pando.yaml", "  t:", "  bundle:");
        repo.Write("pando.yaml", repo.Read("pando.yaml") + "releases: {version: 1.0.0, sets: {s: {projects: [p]}}}");
        var release = repo.Pando("release", "s", "--out", other.Root, "--json").Exits(0).Json["release"]!;
        Assert.Equal("two", other.Read("s-1.0.0/p/out"));
        Assert.Equal(other.PathOf("s-1.0.0").Replace('\\', '/'), (string?)release["folder"]);
    }

    [WindowsFact]
    public void A_workspace_may_be_on_a_network_share()
    {
        // Wine starts no program in a network folder, so each is given its paths in full.
        using var repo = new Repo(git: false, parent: Places.Share);
        var command = $"[child, join, '{repo.PathOf("p/dist/out")}', '{repo.PathOf("p/in")}']";
        repo.Add(Samples.Single($"command: {command}\noutputs: [dist/**]"));
        repo.Write("../git-config", "[safe]\ndirectory = *\n").Env["GIT_CONFIG_GLOBAL"] = repo.PathOf("../git-config");
        repo.Git("-C", repo.Root, "init", "-q", "-b", "main");
        repo.Git("-C", repo.Root, "add", "-A");
        repo.Git("-C", repo.Root, "commit", "-q", "-m", "first");

        Assert.Equal(["p:t"], repo.Run("t", "-C", repo.Root).Misses);
        Assert.Equal(["p:t"], repo.Delete("p/dist").Run("t", "-C", repo.Root).Hits);
        Assert.Equal("one", repo.Read("p/dist/out").Trim());
        Assert.Empty(repo.Affected("-C", repo.Root));
        Assert.Equal(["p"], repo.Touch("p/in").Affected("-C", repo.Root));

        var script = repo.Pando("exec", "-C", repo.Root, "--", "echo here").Exits(1);
        Assert.Contains("cmd.exe cannot work in the network folder", script.Out);
    }

    [WindowsFact]
    public void Inputs_and_outputs_may_have_paths_of_over_260_characters()
    {
        var deep = string.Join('/', Enumerable.Repeat(new string('d', 60), 5));
        using var repo = new Repo(
            Samples.Single($"command: [child, join, dist/{deep}/out, {deep}/in]\noutputs: [dist/**]")
        );
        repo.Write($"p/{deep}/in", "one");
        repo.Run("t");

        Assert.Equal(["p:t"], repo.Delete("p/dist").Run("t").Hits);
        Assert.Equal("one", repo.Read($"p/dist/{deep}/out"));
        Assert.Equal(["p:t"], repo.Write($"p/{deep}/in", "two").Run("t").Misses);
    }

    [WindowsFact]
    public void A_file_with_a_reserved_name_is_an_input_like_any_other()
    {
        using var repo = new Repo(
            Samples.Single("command: child print done > nul\ncache: true\nlock: con"),
            git: false
        );
        string[] files = [WindowsPath.Join(repo.Root, "p/nul"), WindowsPath.Join(repo.Root, "p/con.txt")];
        Array.ForEach(files, file => File.WriteAllText(file, "one"));
        repo.Pando("run", "t", "--export", "NUL").Exits(0);

        Assert.Equal(["p:t"], repo.Run("t").Hits);
        File.WriteAllText(files[0], "two");
        Assert.Equal(["p:t"], repo.Run("t").Misses);
    }

    [WindowsFact]
    public void PATH_may_have_entries_that_are_quoted_or_no_paths_at_all()
    {
        using var repo = new Repo(Samples.Single("command: [greet]\ncache: true"));
        repo.Write("../a;b/greet.cmd", $"@\"{Artifacts.Child}\" print hello %*\r\n")
            .Write("../bin/greet", "#!/bin/sh\n");
        repo.Env["PATH"] = $" ;C:\\a|b<c>;%UNSET%\\*?;;C:\\x:y;{repo.Env["PATH"]};\"{repo.PathOf("../a;b")}\"";

        Assert.Equal("hello", repo.Run("t").OutputOf("p:t").Trim());
    }
}
