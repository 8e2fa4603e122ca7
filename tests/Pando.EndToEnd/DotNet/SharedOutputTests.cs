using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>What one project's build gives to another's, or takes from it.</summary>
public class SharedOutputTests
{
    [Fact]
    public void A_dependency_that_hits_passes_on_the_items_that_its_targets_add_swap_and_remove()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Mid", References("Lib"))
                + CSharp(
                    "App",
                    References("Mid")
                        + """
                        <ItemGroup><ProjectReference Include="../Lib/Lib.csproj" OutputItemType="Returned" /></ItemGroup>
                        <Target Name="Tell" AfterTargets="Build"><WriteLinesToFile File="$(OutDir)returned.txt" Lines="@(Returned->'%(Filename)')" Overwrite="true" /></Target>
                        """
                )
                + CSharp(
                    "Lib",
                    """
                    <PropertyGroup><TargetFramework></TargetFramework><TargetFrameworks>net10.0</TargetFrameworks></PropertyGroup>
                    <ItemGroup><None Update="*.txt" CopyToOutputDirectory="PreserveNewest" /></ItemGroup>
                    <Target Name="Generate" BeforeTargets="BeforeBuild">
                      <Exec Command="sh generate.sh" />
                      <ItemGroup>
                        <None Remove="swapped.txt;removed.txt" />
                        <None Include="obj/swapped.txt" Link="swapped.txt" CopyToOutputDirectory="PreserveNewest" />
                        <Content Include="obj/added.txt" Link="deep/a b%3Bc.txt" CopyToOutputDirectory="Always" />
                        <TargetPathWithTargetPlatformMoniker Include="$(MSBuildToolsPath)/NuGet.Versioning.dll" IncludeRuntimeDependency="false" />
                      </ItemGroup>
                    </Target>
                    """
                )
                + """
                -- Lib/generate.sh --
                echo made > obj/added.txt; echo swapped > obj/swapped.txt
                -- Lib/kept.txt --
                kept
                -- Lib/swapped.txt --
                -- Lib/removed.txt --
                """
        );
        string Output() =>
            repo.Exec("sh", "-c", "cd App/bin/Debug/net10.0; find . -type f | sort; sort *.txt deep/*").Exits(0).Out;
        repo.Sh("dotnet build App");
        var expected = Output();
        Assert.Contains("NuGet.Versioning\n", expected);

        repo.Sh("rm -r */bin */obj").Run("build");
        Assert.Equal(expected, Output());

        var ran = repo.Sh("rm -r */bin */obj").Touch("App/New.cs").Run("build");
        Assert.Equal(["Lib:build", "Mid:build"], ran.Hits);
        Assert.Equal(expected, Output());
    }

    [Fact]
    public void Two_projects_that_mean_one_path_for_different_content_get_a_warning_on_a_hit_too()
    {
        const string Shares = """
            <PropertyGroup><OutDir>../dist/</OutDir></PropertyGroup>
            <ItemGroup><None Update="*.json" CopyToOutputDirectory="PreserveNewest" /></ItemGroup>
            """;
        using var repo = new Repo(
            Net10
                + CSharp("A", Shares)
                + CSharp("B", Shares + References("A"))
                + CSharp("C", Shares)
                + """
                -- A/same.json --
                {}
                -- C/same.json --
                {}
                -- A/settings.json --
                {"from": "A"}
                -- C/settings.json --
                {"from": "C"}
                """
        );

        // The later build finds a newer file in place, and copies nothing.
        repo.Sh("touch -d 2001-01-01 C/settings.json");
        foreach (var expected in new[] { "miss", "local" })
        {
            var ran = repo.Run("build", "-j", "1");
            Assert.Equal(expected, (string)ran["C:build"]["cache"]!);
            Assert.Contains(
                "and C:build write different content to dist/settings.json. ",
                Assert.Single(ran.Outcome.Warnings)
            );
        }
    }
}
