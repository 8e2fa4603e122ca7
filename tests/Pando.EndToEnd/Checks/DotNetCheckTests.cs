using static Pando.Testing.Samples;

namespace Pando.EndToEnd.Checks;

/// <summary>The built-in checks of .NET projects, with the real tools.</summary>
public class DotNetCheckTests
{
    private static string Class(string project, string body = "") =>
        $"-- {project}/{project}.cs --\npublic static class {project}\n{{\n    public static int One()\n    {{\n{body}        return 1;\n    }}\n}}\n";

    [Fact]
    public void A_warning_fails_the_compiler_whoever_built_first_and_the_rest_still_runs()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Lib")
                + Class("Lib")
                + CSharp("App", References("Lib"))
                + Class("App", "        int unused;\n")
                + CSharp("Top", References("App"))
                + Class("Top")
        );
        void Warns(params string[] hits)
        {
            var run = repo.Check(1, "--only", "linter");
            Assert.Equal(["App:compiler"], repo.Manifest("FAIL"));
            Assert.Equal(["Lib:compiler", "Top:compiler"], repo.Manifest("PASS"));
            Assert.Single(run.OutputOf("App:compiler").Split("warning CS0168").Skip(1));
            Assert.Equal(hits, run.Hits);
        }

        repo.Sh("dotnet build Top");
        Warns();
        Assert.Equal(3, repo.Run("build").Hits.Length);
        Warns("App:compiler", "Lib:compiler", "Top:compiler");

        // MSBuild skips App's compiler here, since what Lib shows of itself is the same.
        repo.Replace("Lib/Lib.cs", "return 1", "return 2");
        Warns();
        repo.Replace("App/App.cs", "        int unused;\n", "").Check(0, "--only", "compiler");
        repo.Replace("Lib/Lib.cs", "return 2", "return 3").Check(0, "--only", "compiler");

        repo.Env["GITHUB_ACTIONS"] = "true";
        var broken = repo.Replace("Lib/Lib.cs", "return 3", "return nothing").Check(1, "--only", "compiler").Outcome;
        Assert.Equal(["App:compiler", "Top:compiler"], repo.Manifest("SKIP"));
        Assert.Equal(1, broken.Count("error CS0103"));
        Assert.Contains("::error file=Lib/Lib.cs,line=5,col=16,", broken.Out);
    }

    [Fact]
    public void One_dotnet_format_serves_many_projects_and_each_has_its_own_result()
    {
        const string Linked = """<ItemGroup><Compile Include="../Shared.cs" /></ItemGroup>""";
        using var repo = new Repo(
            Net10
                + CSharp("A")
                + Class("A", "  _ = 1;\n")
                + CSharp("B", References("A"))
                + Class("B")
                + CSharp("C", Linked)
                + CSharp("D", Linked)
                + "-- Shared.cs --\nclass   Shared { }"
        );
        var run = repo.Check(1, "--only", "formatter", "--verbose");
        Assert.Contains("one dotnet format serves 4 projects", run.Outcome.Err);
        Assert.Equal(["A:formatter", "C:formatter", "D:formatter"], repo.Manifest("FAIL"));
        Assert.Contains("A.cs(5,", run.OutputOf("A:formatter"));
        Assert.DoesNotContain("A.cs", run.OutputOf("C:formatter"));
        Assert.Equal("", repo.Git("status", "--porcelain"));

        repo.Check(0, "--only", "formatter", "--fix", "-p", "B,C");
        Assert.Equal("M Shared.cs", repo.Git("status", "--porcelain"));
        Assert.Equal(["B:formatter"], repo.Check(1, "--only", "formatter").Hits);
        Assert.Equal(["A:formatter"], repo.Manifest("FAIL"));
    }

    [Fact]
    public void A_central_version_is_unused_only_if_nothing_references_or_pins_it()
    {
        using var repo = new Repo(
            Net10
                + Feed.Config
                + CSharp(
                    "A",
                    """<ItemGroup><PackageReference Include="used" /><PackageReference Include="Elsewhere" Condition="'$(OS)' == 'Other'" /></ItemGroup>"""
                )
                + CSharp("B")
                + """
                -- Directory.Packages.props --
                <Project>
                  <PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally><CentralPackageTransitivePinningEnabled>true</CentralPackageTransitivePinningEnabled></PropertyGroup>
                  <ItemGroup>
                    <PackageVersion Include="Used" Version="1.0.0" />
                    <PackageVersion Include="Pinned" Version="2.0.0" />
                    <PackageVersion Include="Elsewhere" Version="1.0.0" />
                    <!-- <PackageVersion Include="Old" Version="1.0.0" /> -->
                  </ItemGroup>
                </Project>
                """
        ).Publish("Used/1.0.0 Pinned/1.0.0", "Pinned/2.0.0");
        repo.Check(0, "--only", "unused-deps");
        repo.Replace("Directory.Packages.props", ">true</CentralPackageT", ">false</CentralPackageT")
            .Commit()
            .Replace(
                "Directory.Packages.props",
                "</ItemGroup>",
                "<PackageVersion Include=\"Spare\" Version=\"1.0.0\" /></ItemGroup>"
            );
        Assert.Empty(repo.Affected());
        var lines = repo.Check(1, "--only", "unused-deps", "--affected")
            .OutputOf("//:unused-deps")
            .Replace(repo.Root + "/", "");
        Assert.Equal(
            "Directory.Packages.props(5): error: no project uses Pinned. Remove its version.\n"
                + "Directory.Packages.props(8): error: no project uses Spare. Remove its version.\n",
            lines
        );
    }

    [Fact]
    public void An_audit_fails_on_a_vulnerable_package_and_is_skipped_without_its_service()
    {
        static string Entry(string id, string more) =>
            $$"""{"count": 1, "items": [{"@id": "URL/page", "count": 1, "lower": "1.0.0", "upper": "1.0.0", "items": [{"catalogEntry": {"id": "{{id}}", "version": "1.0.0", "listed": true{{more}} } }]}]}""";
        var server = Server.ServeJson(path =>
            path switch
            {
                "index.json" =>
                    """{"version": "3.0.0", "resources": [{"@id": "URL/about/", "@type": "RegistrationsBaseUrl/3.6.0"}, {"@id": "URL/files/", "@type": "PackageBaseAddress/3.0.0"}]}""",
                "about/weak/index.json" => Entry(
                    "Weak",
                    """, "vulnerabilities": [{"advisoryUrl": "https://example.invalid/advisory", "severity": "2"}]"""
                ),
                "about/sound/index.json" => Entry("Sound", ""),
                _ => null,
            }
        );
        static string Using(string id) =>
            $"""<ItemGroup><PackageReference Include="{id}" Version="1.0.0" /></ItemGroup>""";
        using var repo = new Repo(
            Net10.Replace("<NuGetAudit>false</NuGetAudit>", "")
                + CSharp("A", Using("Weak"))
                + CSharp("B", Using("Sound"))
                + Feed.Config.Replace(
                    "</packageSources>",
                    $"""<add key="service" value="{server.Url}index.json" allowInsecureConnections="true" /></packageSources>"""
                )
        ).Publish("Weak/1.0.0", "Sound/1.0.0");
        repo.Env["NUGET_HTTP_CACHE_PATH"] = repo.PathOf("../http-1");
        using (server)
        {
            Assert.Contains(
                "Weak 1.0.0 has a vulnerability of high severity",
                repo.Check(1, "--only", "audit").OutputOf("A:audit")
            );
        }
        Assert.Equal(["B:audit"], repo.Manifest("PASS"));

        repo.Env["NUGET_HTTP_CACHE_PATH"] = repo.PathOf("../http-2");
        Assert.Equal("its service cannot be reached", repo.Check(0, "--only", "audit").ReasonOf("B:audit"));
        Assert.Equal(["A:audit", "B:audit"], repo.Manifest("SKIP"));
    }

    [Fact]
    public void A_check_rewrites_no_tracked_lockfile()
    {
        using var repo = new Repo(
            Net10
                + Feed.Config
                + CSharp(
                    "A",
                    """<PropertyGroup><RestorePackagesWithLockFile>true</RestorePackagesWithLockFile></PropertyGroup><ItemGroup><PackageReference Include="P" Version="1.0.0" /></ItemGroup>"""
                )
        ).Publish("P/1.0.0", "P/2.0.0");
        repo.Run("restore");
        repo.Replace("A/A.csproj", "1.0.0", "2.0.0").Commit();
        Assert.Contains("NU1004", repo.Check(1, "--only", "compiler").OutputOf("A:compiler"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void CSharpier_and_DocFX_are_used_where_the_repository_has_them()
    {
        using var repo = new Repo(
            Net10
                + CSharp("A")
                + Class("A", "  _ = 1;\n")
                + """
                -- .config/dotnet-tools.json --
                {"version": 1, "isRoot": true, "tools": {"csharpier": {"version": "1.4.0", "commands": ["csharpier"]}}}
                -- docs/docfx.json --
                {}
                """
        ).Sh("dotnet tool restore");
        Assert.Contains("A.cs - Was not formatted", repo.Check(1, "--only", "csharpier").OutputOf("A:formatter"));
        repo.Check(0, "--only", "formatter", "--fix");
        repo.Check(0, "--only", "formatter");
        Assert.Equal(
            $"{repo.Root}/docs docfx.json --warningsAsErrors\n",
            repo.Install("docfx", "echo $PWD \"$@\"").Check(0, "--only", "docs").OutputOf("A:docs")
        );
    }

    [Fact]
    public void A_warning_of_a_step_that_MSBuild_would_skip_stays()
    {
        using var repo = new Repo(
            Net10
                + CSharp("A")
                + Class("A")
                + """
                -- A/R.resx --
                <root><data name="a"><value>1</value></data><data name="a"><value>2</value></data></root>
                """
        );
        repo.Check(1, "--only", "compiler");
        Assert.Contains(
            "MSB3568",
            repo.Replace("A/A.cs", "return 1", "return 2").Check(1, "--only", "compiler").OutputOf("A:compiler")
        );
    }
}
