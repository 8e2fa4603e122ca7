using System.Text;
using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>How MSBuild's evaluation gives the .NET projects and their edges.</summary>
public class DotNetDiscoveryTests
{
    [Fact]
    public void Edges_come_from_real_evaluation_under_every_framework_and_the_answer_is_cached()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Core")
                + CSharp("Old")
                + CSharp("Extra")
                + CSharp("Plugins/One")
                + CSharp(
                    "App",
                    """
                    <PropertyGroup>
                      <TargetFramework></TargetFramework><TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>
                      <Description>The app</Description><PandoTags>a;scope:b</PandoTags>
                    </PropertyGroup>
                    <Import Project="../refs.props" />
                    <ItemGroup>
                      <ProjectReference Include="../Old/Old.csproj" Condition="'$(TargetFramework)' == 'netstandard2.0'" />
                      <ProjectReference Include="../Extra/Extra.csproj" Condition="'$(WITH_EXTRA)' != ''" />
                      <ProjectReference Include="../Plugins/*/*.csproj" />
                      <PackageReference Include="Polly" Version="8.4.0" />
                    </ItemGroup>
                    """
                )
                + """
                -- refs.props --
                <Project><ItemGroup><ProjectReference Include="$(MSBuildThisFileDirectory)core\CORE.csproj" /></ItemGroup></Project>
                """
        );
        Assert.Equal(
            "{\"name\":\"App\",\"kind\":\"dotnet\",\"path\":\"App\",\"manifest\":\"App/App.csproj\","
                + "\"description\":\"The app\",\"tags\":[\"a\",\"scope:b\"],\"root\":true,"
                + "\"dependencies\":[\"Core\",\"Old\",\"One\"],\"packages\":[{\"name\":\"Polly\",\"version\":\"8.4.0\"}]}",
            repo.Projects("-p", "App")[0].ToJsonString()
        );
        Assert.Equal("", repo.Commit().Touch("App/New.cs").Pando("list", "--verbose").Err);

        repo.Add(CSharp("Plugins/Two")).Env["WITH_EXTRA"] = "1";
        Assert.Contains("evaluating 2 ", repo.Pando("list", "--verbose").Err);
        Assert.Equal(["App > Core", "App > Extra", "App > Old", "App > One", "App > Two"], repo.Edges());
    }

    [Fact]
    public void Clashing_names_fixtures_and_solutions()
    {
        using var repo = new Repo(
            Net10
                + CSharp("a/Tests")
                + CSharp("b/Tests")
                + CSharp("a/Tests/testdata/Sample")
                + """
                -- c/Both.csproj --
                <Project Sdk="Microsoft.NET.Sdk" />
                -- c/Both.fsproj --
                <Project Sdk="Microsoft.NET.Sdk" />
                -- all.slnx --
                <Solution><Folder Name="/f/"><Project Path="a/Tests/Tests.csproj" /></Folder><Project Path="c\Both.fsproj" /></Solution>
                -- b/some.slnf --
                {"solution": {"path": "..\\all.slnx", "projects": ["c\\Both.fsproj"]}}
                """
        );
        File.WriteAllText(
            repo.PathOf("old.sln"),
            """

            Microsoft Visual Studio Solution File, Format Version 12.00
            Project("{9A19103F-16F7-4668-BE54-9A1E7A4F7556}") = "Tests", "B\Tests\Tests.csproj", "{11111111-1111-1111-1111-111111111111}"
            EndProject
            """.ReplaceLineEndings("\r\n"),
            Encoding.Unicode
        );
        Assert.Equal(["a/Tests", "b/Tests", "c/Both.csproj", "c/Both.fsproj"], repo.List());
        Assert.Equal(["a/Tests", "b/Tests"], repo.List("-p", "Tests"));
        Assert.Equal(["a/Tests", "c/Both.fsproj"], repo.List("--solution", "all.slnx"));
        Assert.Equal(["b/Tests", "c/Both.fsproj"], repo.List("--solution", "b/some.slnf,old.sln"));
        Assert.Equal(["c/Both.csproj", "c/Both.fsproj"], repo.Touch("c/file").Affected());
        repo.Write("bad.slnx", "<Solution").Pando("list", "--solution", "bad.slnx").IsRefused("cannot be read");
    }

    [Fact]
    public void A_broken_project_stays_is_affected_and_fails_its_tasks_with_the_cause()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Bad", "\n<Unclosed>\n")
                + CSharp("App", References("Bad"))
                + CSharp("Fine")
                + CSharp("Lost", "<Import Project=\"../lost.props\" />" + References("Fine"))
        );
        Assert.Contains("warning: Bad/Bad.csproj(3,", repo.Pando("list").Exits(0).Err);
        Assert.Equal(["App > Bad", "Lost > Fine"], repo.Edges());
        Assert.Equal(["App", "Bad", "Lost"], repo.Affected());
        var ran = repo.Run(1, "build", "test");
        Assert.Equal(["Bad:build", "Lost:build"], ran.IdsWhere("status", "error"));
        Assert.Equal(["Fine:build"], ran.IdsWhere("status", "ok"));
        Assert.Contains("lost.props", ran.OutputOf("Lost:build"));
        Assert.Equal(["App", "Bad"], repo.Write("lost.props", "<Project />").Commit().Affected());
    }

    [Fact]
    public void A_test_project_is_known_before_its_packages_are_restored()
    {
        const string Sdk =
            "<ItemGroup><PackageReference Include=\"Microsoft.NET.Test.Sdk\" Version=\"17.14.1\" /></ItemGroup>";
        using var repo = new Repo(
            Net10.Replace("<NuGetAudit>", "<IsTestProject>false</IsTestProject><NuGetAudit>")
                + CSharp("Overridden", Sdk)
                + CSharp("Library")
                + CSharp("Support", Sdk + "<PropertyGroup><IsTestProject>false</IsTestProject></PropertyGroup>")
                + CSharp(
                    "Runner",
                    """
                    <PropertyGroup><IsTestProject></IsTestProject><EnableNUnitRunner>true</EnableNUnitRunner></PropertyGroup>
                    <ItemGroup><PackageReference Include="NUnit" Version="4.0.0" /></ItemGroup>
                    """
                )
                + CSharp(
                    "Half",
                    Sdk
                        + """
                        <PropertyGroup>
                          <TargetFramework></TargetFramework><TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>
                          <IsTestProject Condition="'$(TargetFramework)' == 'netstandard2.0'">false</IsTestProject>
                        </PropertyGroup>
                        """
                )
        );
        Assert.Equal(
            ["Half:test", "Overridden:test", "Runner:test"],
            repo.Run("test", "--dry-run").IdsWhere("task", "test")
        );
    }

    [Fact]
    public void A_missing_SDK_is_one_message()
    {
        using var repo = new Repo(Net10 + CSharp("A") + CSharp("B"));
        repo.Write("global.json", """{"sdk": {"version": "99.0.100"}}""")
            .Pando("list")
            .IsRefused("global.json, which asks for 99.0.100");
        repo.Sh("rm global.json; mkdir ../bin; ln -s $(command -v git) ../bin/git").Env["PATH"] = repo.PathOf("../bin");
        repo.Pando("run", "build").IsRefused("no 'dotnet' on PATH");
        var beside = repo.Write("web/package.json", """{"name": "web", "scripts": {"build": "echo built"}}""")
            .Run("build", "-p", "web");
        Assert.Contains("warning: there are .NET projects here, but no 'dotnet'", beside.Outcome.Err);
    }
}
