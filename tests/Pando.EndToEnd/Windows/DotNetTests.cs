namespace Pando.EndToEnd.Windows;

/// <summary>
/// A .NET workspace on another drive than the SDK and the packages, whose files name others in any case.
/// </summary>
public sealed class DotNetTests : IDisposable
{
    private const string Program = "App/bin/Debug/net10.0/App.exe";

    private readonly Repo _repo = new(
        Samples.Net10
            + "-- pando.yaml --\ndotnet: {portable: true}\n"
            + "-- build/common.props --\n<Project><PropertyGroup><Product>one</Product></PropertyGroup></Project>\n"
            + "-- shared/Words.cs --\npublic static class Words { public static string Greeting => \"hello\"; }\n"
            + "-- tools/generate.cmd --\n@echo generated\n"
            + Samples.CSharp(
                "Lib",
                """
                <Import Project="..\BUILD\Common.props" />
                <ItemGroup><Compile Include="..\Shared\words.cs" /></ItemGroup>
                <Target Name="Generate" BeforeTargets="Build"><Exec Command="@..\tools\generate" /></Target>
                """
            )
            + Samples.Exe("App", "Console.WriteLine(Words.Greeting);\nConsole.ReadLine();", Samples.References("LIB")),
        parent: Places.OtherDrive
    );

    /// <summary>One test, so that the projects are restored and built once.</summary>
    [WindowsFact]
    public void It_selects_builds_and_shares_entries()
    {
        _repo.Env["PANDO_REMOTE_CACHE"] = new Uri(_repo.PathOf("../remote")).AbsoluteUri;
        _repo.Env["PANDO_REMOTE_MODE"] = "write";
        _repo.CloneTo("first", crlf: true);

        Assert.Equal(["App > Lib"], _repo.Edges());
        Assert.Equal(["App", "Lib"], _repo.AffectedBy("build/common.props"));
        Assert.Equal(["App", "Lib"], _repo.AffectedBy("shared/Words.cs"));
        Assert.Equal(["App", "Lib"], _repo.AffectedBy("tools/generate.cmd"));
        Assert.Equal(["App:build", "Lib:build"], _repo.Run("build").Misses);

        _repo.CloneTo("second é", crlf: true);
        Assert.Equal(["App:build", "Lib:build"], _repo.Run("build").RemoteHits);

        TheFormatterFailsOnlyTheProjectAtFault();
        WatchRebuildsAfterAnEdit();
        ARunningProgramIsNamed();
        CtrlCEndsWhatABuildStarted();
    }

    [WindowsFact]
    public void A_missing_SDK_is_an_error_that_leaves_the_output_empty()
    {
        _repo.Write("global.json", """{"sdk": {"version": "3.1.999"}}""");

        _repo.Pando("list", "--json").IsRefused("3.1.999");
    }

    public void Dispose() => _repo.Dispose();

    private void TheFormatterFailsOnlyTheProjectAtFault()
    {
        _repo.Write("Lib/Untidy.cs", "class   Untidy { }\r\n").Check(1, "--only", "formatter");

        Assert.Equal(["Lib:formatter"], _repo.Manifest("FAIL"));
        _repo.Reset();
    }

    private void WatchRebuildsAfterAnEdit()
    {
        var watch = new BackgroundRun(_repo, "watch", "build");
        watch.WaitFor("Watching for changes");

        _repo.Replace("shared/Words.cs", "hello", "again");

        watch.WaitFor("Watching for changes", count: 2);
        Assert.Equal(130, watch.Interrupt());
    }

    private void ARunningProgramIsNamed()
    {
        var app = _repo.Start(_repo.PathOf(Program));
        Assert.Equal("again", app.WaitForLine());

        var blocked = _repo.Reset().Run(1, "build");
        Assert.Matches(
            @"App\\bin\\Debug\\net10.0\\\w+\.\w+ is in use.* Stop the program",
            blocked.OutputOf("App:build")
        );

        app.Stop();
        Assert.Empty(_repo.Run("build").Misses);
        var restored = _repo.Start(_repo.PathOf(Program));
        Assert.Equal("hello", restored.WaitForLine());
        restored.Stop();
    }

    private void CtrlCEndsWhatABuildStarted()
    {
        _repo.Write("tools/generate.cmd", "@child sleep ..\\..\\id\r\n");
        var run = new BackgroundRun(_repo, "run", "build");
        using var generator = run.WaitForSleeper("../id");

        Assert.Equal(130, run.Interrupt());

        Waiting.Until(() => generator.HasExited);
    }
}
