using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>What the props and targets of packages decide.</summary>
public class RestoredProjectTests
{
    [Fact]
    public void A_package_makes_a_test_project_and_gives_it_run_settings_whose_reports_a_hit_restores()
    {
        using var repo = new Repo(
            Net10
                + Feed.OpenConfig
                + CSharp("Orders", Feed.Uses("Testing"))
                + """
                -- .gitignore --
                bin/
                obj/
                reports/
                -- pando.yaml --
                tasks: {verify: {dependsOn: [test]}}
                -- all.runsettings --
                <RunSettings>
                  <RunConfiguration>
                    <ResultsDirectory>reports</ResultsDirectory><EnvironmentVariables><MODE>good</MODE></EnvironmentVariables>
                  </RunConfiguration>
                  <LoggerRunSettings><Loggers><Logger friendlyName="trx" /></Loggers></LoggerRunSettings>
                </RunSettings>
                -- Orders/Pays.cs --
                public class Pays
                {
                    [Xunit.Fact] public void Holds() => Xunit.Assert.Equal("good", Environment.GetEnvironmentVariable("MODE"));
                }
                """
        );
        repo.PublishWith(
            $"Testing/1.0.0 {Feed.TestPackages}",
            "<PropertyGroup><RunSettingsFilePath>$(MSBuildProjectDirectory)/../all.runsettings</RunSettingsFilePath></PropertyGroup>"
        );
        string[] Reports() => Directory.GetFiles(repo.PathOf("reports"));

        // Nothing is restored yet, and only the package ties the changed file to the project.
        var failed = repo.Replace("all.runsettings", "good", "bad").Run(1, "verify", "--affected");
        Assert.Equal(["Orders:test"], failed.IdsWhere("status", "error"));

        Assert.Contains("Orders:test", repo.Reset().Run("test").Misses);
        var report = Assert.Single(Reports());
        var content = File.ReadAllText(report);
        Assert.Equal(2, repo.Sh("rm -r reports").Write("reports/mine.txt", "").Run("test").Hits.Length);
        Assert.Equal(content, File.ReadAllText(report));
        Assert.True(repo.Has("reports/mine.txt"));
    }

    [Fact]
    public void A_package_decides_outputs_items_references_and_which_variables_count()
    {
        using var repo = new Repo(
            Net10
                + Feed.Config
                + CSharp("Lib")
                + Exe(
                    "App",
                    """
                    #if MINT
                    Console.Write("mint ");
                    #endif
                    Console.Write($"{Shared.Text} {Late.Text}");
                    """,
                    Feed.Uses("Layout")
                )
                + """
                -- shared/Shared.cs --
                class Shared { public const string Text = "one"; }
                -- late/Late.cs --
                class Late { public const string Text = "one"; }
                """
        );
        repo.PublishWith(
            "Layout/1.0.0",
            props: """
            <PropertyGroup><OutputPath>../dist/</OutputPath><DefineConstants>$(FLAVOUR)</DefineConstants></PropertyGroup>
            <ItemGroup><Compile Include="../shared/*.cs" /><ProjectReference Include="../Lib/Lib.csproj" /></ItemGroup>
            """,
            targets: """
            <Target Name="AddLate" BeforeTargets="CoreCompile"><ItemGroup><Compile Include="../late/Late.cs" /></ItemGroup></Target>
            """
        );
        string Says() => repo.Exec("dotnet", "dist/net10.0/App.dll").Exits(0).Out;

        Assert.Equal(["App:build", "Lib:build"], repo.Run("App:build").Misses);
        Assert.Equal(2, repo.Sh("rm -r dist */obj ../packages").Run("build").Hits.Length);
        Assert.Equal("one one", Says());

        Assert.Equal(["App"], repo.AffectedBy("shared/Shared.cs"));
        Assert.Equal(["App"], repo.AffectedBy("late/Late.cs"));
        repo.Replace("shared/Shared.cs", "one", "two").Run("build");
        repo.Replace("late/Late.cs", "one", "three").Run("build");
        Assert.Equal("two three", Says());

        repo.Env["FLAVOUR"] = "MINT";
        repo.Run("build");
        Assert.Equal("mint two three", Says());
    }

    [Fact]
    public void Tests_that_cannot_run_are_never_passed_over_in_silence()
    {
        const string Fact = "public class Cases { [Xunit.Fact] public void Fails() => throw new Exception(); }\n";
        var framework = Feed.Uses("xunit.extensibility.core", "2.9.3");
        using var repo = new Repo(
            Net10
                + Feed.OpenConfig
                + CSharp("NoHost", framework)
                + $"-- NoHost/Cases.cs --\n{Fact}"
                + CSharp("NoAdapter", framework + Feed.Uses("Microsoft.NET.Test.Sdk", "17.14.1"))
                + $"-- NoAdapter/Cases.cs --\n{Fact}"
                + CSharp("Helpers", framework)
                + "-- Helpers/A.cs --\n// Use it in a [Fact].\n"
                + CSharp("Support", framework + "<PropertyGroup><IsTestProject>false</IsTestProject></PropertyGroup>")
                + $"-- Support/Cases.cs --\n{Fact}"
                + CSharp(
                    "Unknown",
                    Feed.Uses("Present", "[2.0.0]")
                        + "<PropertyGroup><RestoreSources>../../feed</RestoreSources></PropertyGroup>"
                )
        );
        repo.Publish("Present/1.0.0");

        foreach (var expected in new[] { "miss", "local" })
        {
            var ran = repo.Run("test");
            Assert.Equal(expected, (string)ran["NoAdapter:test"]["cache"]!);
            Assert.Collection(
                ran.Outcome.Warnings.Order(StringComparer.Ordinal),
                warning => Assert.Contains("NoAdapter/Cases.cs has tests that VSTest will not find", warning),
                warning => Assert.Contains("NoHost/Cases.cs has tests that do not run", warning),
                warning => Assert.Contains("Unknown/Unknown.csproj cannot be restored", warning)
            );
        }
    }

    [Fact]
    public void Only_a_run_that_needs_a_project_restores_it_and_a_task_may_fill_its_feed_first()
    {
        using var repo = new Repo(
            Net10
                + Feed.Config
                + CSharp("App", Feed.Uses("Late"))
                + CSharp("Other", Feed.Uses("Late"))
                + """
                -- pando.yaml --
                tasks:
                  greet: echo hello
                  fill: mv $SANDBOX/held/* $SANDBOX/feed/ || true
                  build: {dependsOn: [fill]}
                """
        );
        repo.PublishWith("Late/1.0.0", "<PropertyGroup><OutputPath>../dist/</OutputPath></PropertyGroup>")
            .Sh("mv ../feed ../held; mkdir ../feed");

        repo.Run("greet");
        repo.Run("build", "--dry-run");
        Assert.False(repo.Has("App/obj"));

        // The first run was planned without the package, and so must not store a build that lacks its outputs.
        Assert.Contains("App:build is not cached", repo.Run("App:build").Outcome.Err);
        Assert.Equal(["App:build"], repo.Sh("rm -r dist").Run("App:build").Misses);
        Assert.Equal(["App:build"], repo.Sh("rm -r dist").Run("App:build").Hits);
        Assert.True(repo.Has("dist/net10.0/App.dll"));
        Assert.False(repo.Has("Other/obj"));
    }

    [Fact]
    public void A_floating_version_counts_as_it_was_last_resolved()
    {
        using var repo = new Repo(Net10 + Feed.Config + CSharp("App", Feed.Uses("Floats", "1.*")));
        repo.Publish("Floats/1.0.0").Run("build");

        repo.Publish("Floats/1.1.0").Sh("dotnet restore App --force");
        Assert.Contains("  package Floats changed from 1.0.0 to 1.1.0", repo.Pando("why", "App:build").Lines);
        Assert.Equal(["App:build"], repo.Run("build").Misses);

        repo.Publish("Floats/1.2.0").Run("restore", "--force");
        Assert.Contains("  package Floats changed from 1.1.0 to 1.2.0", repo.Pando("why", "App:build").Lines);
    }

    [Fact]
    public void A_command_that_starts_dotnet_misses_when_a_local_tool_moves_however_narrow_its_inputs()
    {
        using var repo = new Repo(
            Single("command: dotnet generate\ninputs: [in]\ncache: true") + "-- .config/dotnet-tools.json --\n{}"
        );
        repo.Install("dotnet", "true").Run("t");

        Assert.Single(repo.Run("t").Hits);
        Assert.Single(repo.Touch(".config/dotnet-tools.json").Run("t").Misses);
    }

    [Fact]
    public void The_files_of_a_nuspec_and_the_tool_manifest_affect_those_that_use_them()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Plain")
                + CSharp(
                    "Packed",
                    "<PropertyGroup><NuspecFile>../eng/a.nuspec</NuspecFile><NuspecProperties>Docs=manual</NuspecProperties></PropertyGroup>"
                )
                + CSharp(
                    "Runs",
                    "<Target Name=\"T\" BeforeTargets=\"CoreCompile\"><Exec Command=\"sh generate.sh\" /></Target>"
                )
                + CSharp("Event", "<PropertyGroup><PostBuildEvent>dotnet sign</PostBuildEvent></PropertyGroup>")
                + """
                -- pando.yaml --
                projects: {Docs: {path: docs, tasks: {build: dotnet docfx}}}
                -- docs/index.md --
                -- web/package.json --
                {"name": "Web", "scripts": {"client": "cross-env A=1 dotnet nswag"}}
                -- eng/a.nuspec --
                <package xmlns="http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd">
                  <files><file src="..\NOTICE" /><file src="../$docs$/**.md" target="docs" /><file src="tools\" /></files>
                </package>
                """
        );

        foreach (var file in new[] { "NOTICE", "manual/deep/page.md", "eng/tools/run.sh" })
            Assert.Equal(["Packed"], repo.AffectedBy(file));
        Assert.Empty(repo.AffectedBy("manual/page.txt"));
        Assert.Equal(["Docs", "Event", "Runs", "Web"], repo.AffectedBy(".config/dotnet-tools.json"));
        Assert.Equal(["Docs", "Event", "Runs", "Web"], repo.AffectedBy("dotnet-tools.json"));
    }
}
