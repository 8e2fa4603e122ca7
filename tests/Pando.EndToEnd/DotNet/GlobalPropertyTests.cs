using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>What response files and solutions tell a project.</summary>
public class GlobalPropertyTests
{
    private static readonly string IfFromSource = References("Lib")
        .Replace("<ItemGroup", "<ItemGroup Condition=\"'$(FromSource)' == 'true'\"");

    [Fact]
    public void The_properties_of_a_response_file_reach_the_graph_the_build_and_the_key()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Lib")
                + Exe("App", "Console.Write(Lib.Text());", IfFromSource)
                + """
                -- Directory.Build.rsp --
                -nodeReuse:false /p:Configuration=%SHAPE% @%MSBuildThisFileDirectory%eng/more.rsp
                -- eng/more.rsp --
                --property:FromSource=true
                -- Lib/Lib.cs --
                public static class Lib { public static string Text() => "one"; }
                """
        );
        repo.Env["SHAPE"] = "Release";

        Assert.Equal(["App:build", "Lib:build"], repo.Run("App:build").Misses);
        Assert.Equal(2, repo.Sh("rm -r */bin").Run("App:build").Hits.Length);
        Assert.Equal("one", repo.Exec("dotnet", "App/bin/Release/net10.0/App.dll").Out);
        Assert.Equal(["App", "Lib"], repo.AffectedBy("eng/more.rsp"));

        Assert.Equal(["App:build"], repo.Run("App:build", "--dry-run", "--property", "FromSource=false").Ids);
        repo.Env["SHAPE"] = "Debug";
        Assert.Equal(2, repo.Run("App:build", "--dry-run").Misses.Length);
    }

    [Theory]
    [InlineData("Directory.Build.rsp")]
    [InlineData("MSBuild.rsp")]
    public void A_projects_own_response_file_also_governs_what_it_references(string name)
    {
        using var repo = new Repo(
            Net10
                + CSharp("Lib")
                + CSharp("Mid", IfFromSource)
                + CSharp("App", References("Mid"))
                + $"-- App/{name} --\n-p:FromSource=true"
        );

        Assert.Equal(["App > Lib", "App > Mid"], repo.Edges());
        Assert.Equal(["App:build"], repo.Run("build", "--dry-run").IdsWhere("cache", "off"));
    }

    [Fact]
    public void With_no_flag_a_solution_gives_its_folder_and_its_order_but_moves_and_skips_nothing()
    {
        const string Default =
            "<PropertyGroup><SolutionDir Condition=\"'$(SolutionDir)' == ''\">../</SolutionDir><OutDir>$(SolutionDir)dist/</OutDir></PropertyGroup>";
        using var repo = new Repo(
            Net10
                + CSharp("Tool")
                + CSharp("Own", Default)
                + CSharp("Stranger", References("Lib"))
                + CSharp("Lib", "<Import Project=\"$(SolutionDir)common.props\" />")
                + """
                -- eng/common.props --
                <Project />
                -- eng/All.slnx --
                <Solution>
                  <Project Path="../Tool/Tool.csproj"><Build Project="false" /><BuildType Project="Release" /></Project>
                  <Project Path="../Own/Own.csproj" />
                  <Project Path="../Lib/Lib.csproj"><BuildDependency Project="../Tool/Tool.csproj" /></Project>
                </Solution>
                """
        );

        Assert.Equal(["Lib > Tool", "Stranger > Lib"], repo.Edges());
        Assert.Equal(4, repo.Run("build").Misses.Length);
        Assert.True(repo.Has("Tool/bin/Debug/net10.0/Tool.dll"));
        Assert.True(repo.Has("dist/Own.dll"));
        Assert.Equal(["Lib", "Stranger"], repo.AffectedBy("eng/common.props"));
        Assert.Equal(
            ["Lib", "Stranger"],
            repo.AffectedBy("eng/All.slnx", "Project=\"../Tool/Tool.csproj\"", "Project=\"../Own/Own.csproj\"")
        );
        Assert.Empty(repo.AffectedBy("eng/All.slnx"));

        // Two solutions that disagree say nothing.
        repo.Write("Other.slnx", "<Solution><Project Path=\"Lib/Lib.csproj\" /></Solution>");
        Assert.Equal(["Stranger > Lib"], repo.Edges());
        Assert.Contains("Lib > Tool", repo.Edges("--solution", "eng/All.slnx"));
    }

    [Fact]
    public void A_named_solution_or_its_filter_is_built_as_dotnet_builds_it()
    {
        const string Kind = "Project(\"{9A19103F-16F7-4668-BE54-9A1E7A4F7556}\")";
        const string App = "{11111111-1111-1111-1111-111111111111}";
        const string Lib = "{22222222-2222-2222-2222-222222222222}";
        const string Tool = "{33333333-3333-3333-3333-333333333333}";
        const string Setup = "{44444444-4444-4444-4444-444444444444}";
        using var repo = new Repo(
            Net10
                + CSharp("App", References("Lib"))
                + CSharp("Lib")
                + CSharp("Setup")
                + CSharp("Tool", "<ItemGroup><None Update=\"tool.txt\" CopyToOutputDirectory=\"Always\" /></ItemGroup>")
                + $$"""
                -- Tool/tool.txt --
                -- Setup/Setup.cs --
                #error not on this system
                -- some.slnf --
                {"solution": {"path": "All.sln", "projects": ["App\\App.csproj", "Setup\\Setup.csproj"]} }
                -- All.sln --
                Microsoft Visual Studio Solution File, Format Version 12.00
                {{Kind}} = "App", "App\App.csproj", "{{App}}"
                    ProjectSection(ProjectDependencies) = postProject
                        {{Tool}} = {{Tool}}
                    EndProjectSection
                EndProject
                {{Kind}} = "Lib", "Lib\Lib.csproj", "{{Lib}}"
                EndProject
                {{Kind}} = "Tool", "Tool\Tool.csproj", "{{Tool}}"
                EndProject
                {{Kind}} = "Setup", "Setup\Setup.csproj", "{{Setup}}"
                EndProject
                Global
                    GlobalSection(SolutionConfigurationPlatforms) = preSolution
                        Ship|Any CPU = Ship|Any CPU
                    EndGlobalSection
                    GlobalSection(ProjectConfigurationPlatforms) = postSolution
                        {{App}}.Ship|Any CPU.ActiveCfg = Debug|x64
                        {{App}}.Ship|Any CPU.Build.0 = Debug|x64
                        {{Lib}}.Ship|Any CPU.ActiveCfg = Release|Any CPU
                        {{Lib}}.Ship|Any CPU.Build.0 = Release|Any CPU
                        {{Tool}}.Ship|Any CPU.ActiveCfg = Debug|Any CPU
                        {{Tool}}.Ship|Any CPU.Build.0 = Debug|Any CPU
                        {{Setup}}.Ship|Any CPU.ActiveCfg = Debug|Any CPU
                    EndGlobalSection
                EndGlobal
                """
        );
        string Bin() => repo.Exec("sh", "-c", "find */bin -type f -exec cksum {} + | sort -k3").Out;
        repo.Sh("dotnet build All.sln");
        var expected = Bin();
        Assert.Contains("App/bin/x64/Debug/net10.0/Lib.dll", expected);

        var ran = repo.Sh("rm -rf */bin */obj").Run("build", "--solution", "All.sln");
        Assert.Equal("All.sln does not build it", ran.ReasonOf("Setup:build"));
        Assert.Equal(expected, Bin());

        Assert.Equal(3, repo.Sh("rm -r */bin").Run("build", "--solution", "some.slnf").Hits.Length);
        Assert.Equal(expected, Bin());

        // With a timeout, each project is built by a dotnet of its own.
        repo.Write("../own.yaml", "tasks: {build: {timeout: 10m}}").Sh("rm -r */bin");
        repo.Run("build", "--solution", "All.sln", "--config", "../own.yaml", "--force");
        Assert.Equal(expected, Bin());

        Assert.Contains(
            "All.sln has no configuration Nightly",
            repo.Run("build", "--solution", "All.sln", "-c", "Nightly", "--dry-run").Outcome.Err
        );
    }
}
