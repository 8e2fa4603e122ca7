using System.IO.Compression;
using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>A .NET build equals that of <c>dotnet build</c>, and is cached under the right key.</summary>
public class DotNetBuildTests
{
    private const string Version =
        "Console.Write(System.Diagnostics.FileVersionInfo.GetVersionInfo(typeof(Lib).Assembly.Location).ProductVersion);";

    private static readonly string Pair =
        Net10
        + CSharp("Lib")
        + Exe("App", "Console.Write(Lib.Text());", References("Lib"))
        + """
            -- Lib/Lib.cs --
            public static class Lib { public static string Text() => "one"; }

            """;

    [Fact]
    public void A_build_equals_dotnets_and_comes_back_from_the_cache_around_peoples_own_files()
    {
        using var repo = new Repo(Pair);
        string Bin() => repo.Exec("sh", "-c", "find */bin -type f -printf '%m ' -exec cksum {} ';' | sort -k4").Out;
        repo.Sh("dotnet build App");
        var expected = Bin();
        Assert.Equal(["App:build", "Lib:build"], repo.Sh("rm -r */bin */obj").Run("build").Misses);
        Assert.Equal(expected, Bin());
        Assert.Equal(2, repo.Commit().Sh("rm -r */bin */obj/Debug").Run("build").Hits.Length);
        Assert.Equal(expected, Bin());
        repo.Exec("grep", "-rl", "project.assets.json\"", Path.Join(repo.Cache, "v1", "entries")).Exits(1);

        repo.Write("App/bin/Debug/net10.0/mine.txt", "").Replace("Lib/Lib.cs", "one", "two").Run("build");
        Assert.Equal("two", Says(repo));
        Assert.Equal(2, repo.Reset().Run("build").Hits.Length);
        Assert.Equal("one", Says(repo));
        Assert.Equal("one", Says(repo.Sh("dotnet build App")));
        Assert.True(repo.Has("App/bin/Debug/net10.0/mine.txt"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void An_older_file_is_compiled_and_each_project_has_its_own_log()
    {
        using var repo = new Repo(Pair + CSharp("Other") + "-- Other/A.cs --\nclass A { void M() { int unused; } }");
        Assert.Contains("A.cs(1,26): warning CS0168", repo.Run("build").OutputOf("Other:build"));
        repo.Replace("Lib/Lib.cs", "one", "old").Sh("touch -d 2001-01-01 Lib/Lib.cs").Run("build");
        Assert.Equal("old", Says(repo));

        var failed = repo.Replace("Lib/Lib.cs", "\"old\"", "missing").Run(1, "build");
        Assert.Contains("error CS0103", failed.OutputOf("Lib:build"));
        Assert.Equal(["App:build"], failed.IdsWhere("status", "skip"));
        Assert.DoesNotContain("CS0103", failed.OutputOf("Other:build"));
        Assert.Contains("CS0168", failed.OutputOf("Other:build"));
    }

    [Fact]
    public void Configuration_properties_and_variables_that_a_project_reads_all_enter_the_key()
    {
        using var repo = new Repo(
            Net10
                + Exe(
                    "App",
                    "#if MINT\nConsole.Write(\"mint\");\n#endif\nConsole.Write('.');",
                    "<PropertyGroup><DefineConstants>$(FLAVOUR)</DefineConstants></PropertyGroup>"
                )
        );
        repo.Run("build");
        repo.Env["UNREAD"] = "x";
        Assert.Single(repo.Run("build").Hits);
        repo.Env["FLAVOUR"] = "MINT";
        Assert.Equal("  variable FLAVOUR is now set", repo.Pando("why", "App:build").Lines[^1]);
        Assert.Equal("mint.", SaysAfter(repo, "build"));
        repo.Env["FLAVOUR"] = null;
        Assert.Single(repo.Run("build").Hits);
        Assert.Equal("mint.", SaysAfter(repo, "build", "-c", "Release", "--property", "FLAVOUR=MINT"));
        Assert.Equal(".", Says(repo));
        repo.Pando("run", "build", "--", "-c", "Release").IsRefused("Give pando --configuration");
        repo.Pando("run", "build", "--", "/p:A=b").IsRefused("Give pando --property");
        Assert.Equal(["App:build"], repo.Run("build", "--", "--no-incremental").IdsWhere("cache", "off"));
    }

    [Fact]
    public void A_build_keeps_its_commit_but_pack_publish_and_an_exact_stamp_carry_the_current_one()
    {
        using var repo = new Repo(Pair.Replace("Console.Write(Lib.Text());", Version));
        repo.Run("build");
        var first = repo.Git("rev-parse", "HEAD");
        var second = repo.Commit().Git("rev-parse", "HEAD");
        Assert.Equal(["App:build", "Lib:build"], repo.Run("pack", "publish").Hits);
        Assert.EndsWith(first, Says(repo));
        Assert.EndsWith(second, repo.Exec("dotnet", "App/bin/Release/net10.0/publish/App.dll").Out);
        using (var package = ZipFile.OpenRead(repo.PathOf("Lib/bin/Release/Lib.1.0.0.nupkg")))
            Assert.Contains(second, new StreamReader(package.GetEntry("Lib.nuspec")!.Open()).ReadToEnd());

        repo.Write("pando.yaml", "dotnet: {exactStamp: true}").Run("build");
        Assert.Equal(2, repo.Commit().Run("build").Misses.Length);
        Assert.EndsWith(repo.Git("rev-parse", "HEAD"), Says(repo));
        Assert.Contains("commit stamp changed", repo.Sh("git tag v1").Pando("why", "Lib:build").Out);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Another_checkout_hits_only_if_the_outputs_are_portable(bool portable)
    {
        using var repo = new Repo(Pair + $"-- pando.yaml --\ndotnet: {{portable: {portable}}}");
        repo.Sh("git remote add origin https://github.com/example/repo").Run("build");
        repo.Sh("mv ../repo ../moved").Root = Path.Join(repo.Sandbox, "moved");
        if (portable)
            repo.Sh("git clean -qfdx");
        Assert.Equal(portable ? 2 : 0, repo.Run("build").Hits.Length);
        Assert.Equal("one", Says(repo));
        Assert.Equal("", repo.Exec("grep", "-rlF", Path.Join(repo.Sandbox, "repo"), "App", "Lib").Out);
    }

    [Theory]
    [InlineData(
        "Lib.csproj\" />",
        "Lib.csproj\" AdditionalProperties=\"DefineConstants=OWN\" />",
        "has properties of its own",
        "own"
    )]
    [InlineData(
        "-- Lib/Lib.cs --",
        "-- pando.yaml --\nignore: [Lib]\n-- Lib/Lib.cs --",
        "no project of the workspace",
        "one"
    )]
    public void Plain_dotnet_builds_what_the_worker_cannot(string before, string after, string reason, string expected)
    {
        using var repo = new Repo(
            Pair.Replace(before, after).Replace("\"one\"", "\n#if OWN\n\"own\"\n#else\n\"one\"\n#endif\n")
        );
        Assert.Contains(reason, repo.Run("App:build", "--verbose").Outcome.Err);
        Assert.Equal(expected, Says(repo));
        Assert.Contains("App", repo.Replace("Lib/Lib.cs", expected, "new").Affected());
        Assert.Equal("new", SaysAfter(repo, "App:build"));
    }

    [Fact]
    public void Generated_sources_are_inputs_and_what_a_target_writes_elsewhere_is_an_output()
    {
        using var repo = new Repo(
            Net10
                + Exe(
                    "App",
                    "Console.Write(G.Text);",
                    """
                    <Target Name="Deploy" AfterTargets="Build"><Copy SourceFiles="$(TargetPath)" DestinationFolder="$(MSBuildThisFileDirectory)../dist/plugins" /></Target>
                    """
                )
                + """
                -- pando.yaml --
                tasks:
                  generate: 'mkdir -p dist; echo "class G { public const string Text = \"$(cat $SANDBOX/text)\"; }" > dist/G.cs'
                  build: {dependsOn: [generate]}
                """
        );
        foreach (var (text, use) in new[] { ("a", "miss"), ("b", "miss"), ("a", "local") })
        {
            Assert.Equal(
                use,
                (string)repo.Write("../text", text).Sh("rm -rf dist").Run("build")["App:build"]["cache"]!
            );
            Assert.Equal(text, Says(repo));
            repo.Sh("cmp dist/plugins/App.dll App/bin/Debug/net10.0/App.dll");
        }
    }

    [Fact]
    public void Format_and_clean_do_their_jobs()
    {
        using var repo = new Repo(Pair);
        repo.Replace("Lib/Lib.cs", "public static class", "public   static class").Run("Lib:format");
        Assert.Equal("", repo.Git("status", "--porcelain"));
        repo.Run("build");
        repo.Run("App:clean");
        Assert.Equal(
            (false, true),
            (repo.Has("App/bin/Debug/net10.0/App.dll"), repo.Has("Lib/bin/Debug/net10.0/Lib.dll"))
        );
    }

    [Fact]
    public void An_interrupted_build_leaves_no_process_and_the_next_is_right()
    {
        using var repo = new Repo(
            Pair.Replace(
                "<Project Sdk=\"Microsoft.NET.Sdk\"></Project>",
                """
                <Project Sdk="Microsoft.NET.Sdk"><Target Name="Wait" AfterTargets="CoreCompile" Condition="!Exists('/$(SANDBOX)/pid')"><Exec Command="echo $$ > $(SANDBOX)/pid; exec sleep 600" /></Target></Project>
                """
            )
        );
        var pando = repo.Start(Artifacts.Binary, "run", "build");
        Waiting.Until(() => repo.Has("../pid") && repo.Read("../pid") != "");
        repo.Sh($"kill {pando.Id}");
        pando.WaitForOutcome().Exits(130);
        repo.Sh("! grep -qs '^State:.[^Z]' /proc/$(cat ../pid)/status");
        Assert.Equal("one", SaysAfter(repo, "build"));
    }

    private static string Says(Repo repo, string configuration = "Debug") =>
        repo.Exec("dotnet", $"App/bin/{configuration}/net10.0/App.dll").Exits(0).Out;

    private static string SaysAfter(Repo repo, params string[] run)
    {
        repo.Run(run);
        return Says(repo, run.Contains("Release") ? "Release" : "Debug");
    }
}
