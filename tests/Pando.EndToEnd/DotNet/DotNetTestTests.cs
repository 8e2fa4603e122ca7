using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>How .NET tests are run and cached.</summary>
public class DotNetTestTests
{
    private const string VSTest = """
        <ItemGroup>
          <PackageReference Include="Microsoft.NET.Test.Sdk" Version="17.14.1" />
          <PackageReference Include="xunit" Version="2.9.3" />
          <PackageReference Include="xunit.runner.visualstudio" Version="3.1.5" />
        </ItemGroup>
        """;

    private const string Platform = """
        <PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>
        <ItemGroup><PackageReference Include="xunit.v3" Version="3.2.2" /></ItemGroup>
        """;

    [Theory]
    [InlineData(VSTest, "", "--filter Good")]
    [InlineData(Platform, "", "-method *Good")]
    [InlineData(
        Platform,
        "-- global.json --\n{\"test\": {\"runner\": \"Microsoft.Testing.Platform\"}}",
        "--filter-method *Good"
    )]
    public void Tests_run_on_the_current_build_and_only_a_pass_is_cached(string runner, string more, string onlyGood)
    {
        using var repo = new Repo(
            Net10
                + CSharp("Lib")
                + CSharp("Tests", runner + References("Lib"))
                + """
                -- Lib/Lib.cs --
                public static class Lib { public static int Answer() => 42; }
                -- Tests/Tests.cs --
                public class Cases
                {
                    [Xunit.Fact] public void Good() => File.AppendAllText(Environment.GetEnvironmentVariable("SANDBOX") + "/ran", "x");
                    [Xunit.Fact] public void Answers() => Xunit.Assert.Equal(42, Lib.Answer());
                }

                """
                + more
        );
        Assert.Equal(["Lib:build", "Tests:build", "Tests:test"], repo.Run("test").Ids);
        Assert.Equal(3, repo.Commit().Run("test").Hits.Length);
        Assert.Equal("x", repo.Read("../ran"));

        Assert.Contains(
            "Cases.Answers",
            repo.Replace("Lib/Lib.cs", "42", "41").Run(1, "test", "--affected").OutputOf("Tests:test")
        );
        Assert.Equal(["Tests:test"], repo.Run(["test", "--", .. onlyGood.Split(' ')]).IdsWhere("cache", "off"));
        Assert.Equal("xxx", repo.Read("../ran"));
        repo.Pando("run", "test", "--", "--configuration", "Release").IsRefused("--configuration");
    }
}
