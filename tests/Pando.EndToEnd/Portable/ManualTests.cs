namespace Pando.EndToEnd.Portable;

/// <summary>What the manual says works on every system does.</summary>
public sealed class ManualTests
{
    [Fact]
    public void The_config_for_every_system_runs()
    {
        var page = File.ReadAllText(Path.Join(Repository.Root, "docs", "windows.md"));
        var config = page.Split("```yaml")[1].Split("```")[0];
        using var repo = new Repo("-- p/in --\n-- pando.yaml --\nprojects: {p: p}" + config);

        var run = repo.Run("hello", "versions");

        Assert.Equal("Hello, world", run.OutputOf("p:hello").Trim());
        Assert.Contains("git version", run.OutputOf("p:versions"));
    }

    [Fact]
    public void Each_system_picks_its_own_script_and_an_edit_to_it_is_a_miss()
    {
        using var repo = new Repo(Samples.Single("command: [./gen]\ninputs: [in]\ncache: true"));
        repo.Write("p/gen", "#!/bin/sh\necho sh\n").Write("p/gen.cmd", "@echo cmd\r\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(
                repo.PathOf("p/gen"),
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        }

        Assert.Equal(OperatingSystem.IsWindows() ? "cmd" : "sh", repo.Run("t").OutputOf("p:t").Trim());
        Assert.Equal(["p:t"], repo.Touch("p/gen").Touch("p/gen.cmd").Run("t").Misses);
    }
}
