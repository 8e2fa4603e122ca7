using Pando.EndToEnd.Portable;

namespace Pando.EndToEnd.Windows;

/// <summary>Commands that go through <c>cmd.exe</c>, batch files, and the console.</summary>
public sealed class ShellTests
{
    [WindowsFact]
    public void A_string_command_is_run_by_cmd()
    {
        using var repo = new Repo(Samples.Single("command: echo %PANDO_PROJECT_NAME%> out && exit /b 3"));

        Assert.Equal(3, (int?)repo.Run(1, "t")["p:t"]["exitCode"]);
        Assert.Equal("p", repo.Read("p/out").Trim());
    }

    [WindowsFact]
    public void A_script_of_several_lines_is_refused_and_not_cut_short()
    {
        using var repo = new Repo(Samples.Single("command: |\n  echo one\n  exit 1"));

        Assert.Contains("cmd.exe would stop at the line break", repo.Run(1, "t").OutputOf("p:t"));
    }

    [WindowsTheory]
    [InlineData("[save]")]
    [InlineData("echo first && save")]
    public void Arguments_pass_through_a_batch_file_that_is_no_shim(string command)
    {
        using var repo = new Repo(Samples.Single($"command: {command}"));
        repo.Write("../bin/save.cmd", "@echo off\r\nset FILE=..\\args\r\nchild save-arguments %FILE% %*\r\n");
        var arguments = ChildTasks.HardArguments.Concat(Wine.IsRunning ? [] : ChildTasks.PercentArguments).ToArray();

        repo.Run(["t", "--", .. arguments]);

        Assert.Equal(arguments, repo.ReadArguments("args"));
    }

    [WindowsFact]
    public void A_file_that_is_no_program_gets_a_clear_error()
    {
        using var repo = new Repo(Samples.Single("command: [./build.txt]") + "-- p/build.txt --\ntext\n");

        Assert.Contains("Name its interpreter first", repo.Run(1, "t").OutputOf("p:t"));
    }

    [WindowsFact]
    public void A_console_gets_UTF_8_and_colour_and_is_left_as_it_was()
    {
        using var repo = new Repo(Samples.Single("command: [child, print, Grüße→]"));

        repo.Start(Artifacts.Child, "show-console", "../screen", Artifacts.Binary, "run", "t")
            .WaitForOutcome()
            .Exits(0);

        var screen = repo.Read("../screen");
        Assert.StartsWith("settings kept: True\ncolour: True\n", screen);
        Assert.Contains(" Grüße→ ", screen);
        Assert.Contains("✓", screen);
    }
}
