using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>Which .NET projects a change to a shared file or a package version affects.</summary>
public class DotNetAffectedTests
{
    private const string Central = """
        -- Directory.Packages.props --
        <Project>
          <PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally><BVersion>1.0.0</BVersion></PropertyGroup>
          <ItemGroup>
            <PackageVersion Include="Pkg.A" Version="1.0.0" />
            <PackageVersion Include="Pkg.B" Version="$(BVersion)" Condition="'$(TargetFramework)' == 'net10.0'" />
            <PackageVersion Include="Pkg.Deep" Version="1.0.0" />
          </ItemGroup>
        </Project>
        -- nested/Directory.Packages.props --
        <Project>
          <PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally></PropertyGroup>
          <ItemGroup><PackageVersion Include="Pkg.A" Version="1.0.0" /></ItemGroup>
        </Project>
        -- Plain/Directory.Packages.props --
        <Project><Import Project="../Directory.Packages.props" /></Project>

        """;

    [Fact]
    public void A_file_outside_a_project_affects_those_that_it_governs_and_no_others()
    {
        using var repo = new Repo(
            Net10
                + CSharp(
                    "src/Lib",
                    """<ItemGroup><Compile Include="../../shared/Linked.cs" /></ItemGroup><PropertyGroup><AssemblyOriginatorKeyFile>../../keys/a.snk</AssemblyOriginatorKeyFile></PropertyGroup>"""
                )
                + CSharp("src/App", References("Lib"))
                + CSharp(
                    "tools/Outer",
                    """<ItemGroup><None Update="Inner/*.json" CopyToOutputDirectory="Always" /><Compile Include="../../globbed/**/*.cs" /></ItemGroup>"""
                )
                + CSharp(
                    "tools/Outer/Inner",
                    """<Target Name="Notes" AfterTargets="Build"><Copy SourceFiles="$(MSBuildThisFileDirectory)../../../notes.txt" DestinationFolder="$(OutDir)" /></Target>"""
                )
                + """
                -- src/Directory.Build.props --
                <Project><Import Project="../Directory.Build.props" /><Import Project="../build/common.props" /></Project>
                -- build/common.props --
                <Project />
                -- shared/Linked.cs --
                """
        );
        foreach (
            var (change, expected) in new[]
            {
                ("echo >> build/common.props", "App Lib"),
                ("echo >> Directory.Build.props", "App Inner Lib Outer"),
                ("cp Directory.Build.props tools", "Inner Outer"),
                ("rm src/Directory.Build.props", "App Lib"),
                ("echo '<Project />' > src/Directory.Build.targets", "App Lib"),
                ("echo >> shared/Linked.cs", "App Lib"),
                ("touch shared/Unlinked.cs README.md", ""),
                ("mkdir keys; touch keys/a.snk", "App Lib"),
                ("mkdir -p globbed/deep; touch globbed/deep/New.cs", "Outer"),
                ("touch notes.txt", "Inner"),
                ("touch tools/.editorconfig", "Inner Outer"),
                ("echo '<configuration />' > src/NuGet.config", "App Lib"),
                ("echo '{}' > global.json", "App Inner Lib Outer"),
                ("touch tools/Outer/Inner/Compiled.cs", "Inner Outer"),
                ("touch tools/Outer/Inner/copied.json", "Inner Outer"),
                ("touch tools/Outer/Inner/README.md", "Inner"),
                ("git rm -qr src/Lib", "App"),
            }
        )
        {
            Assert.Equal((change, expected), (change, string.Join(' ', repo.Reset().Sh(change).Affected())));
        }
    }

    [Fact]
    public void Files_that_a_project_names_in_less_usual_ways_affect_it_too()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Tool")
                + CSharp("Late")
                + CSharp(
                    "App",
                    """
                    <ItemGroup>
                      <Compile Include="../shared/One.cs;../shared/more/*.cs" />
                      <Compile Include="../plugins/*.cs" Condition="Exists('../plugins')" />
                      <Content Include="../deploy/prod.json" Condition="'$(Configuration)' == 'Release'" />
                      <Protobuf Include="../protos/a.proto" ProtoRoot="../protos" />
                      <ProjectReference Include="../Late/Late.csproj" Condition="$([System.IO.Directory]::Exists('$(MSBuildThisFileDirectory)../switch'))" />
                    </ItemGroup>
                    <Import Project="../linked.props" />
                    <Target Name="More" BeforeTargets="Build">
                      <PropertyGroup><Data>../data</Data></PropertyGroup>
                      <ItemGroup><Text Include="$(Data)/*.txt" /></ItemGroup>
                      <ReadLinesFromFile File="../VERSION" />
                      <MSBuild Projects="../Tool/Tool.csproj" />
                    </Target>
                    """
                )
                + """
                -- App/Words.resx --
                <root><data name="Q" type="System.Resources.ResXFileRef, System.Windows.Forms">
                  <value>..\assets\q.sql;System.String, mscorlib</value></data></root>
                -- eng/real.props --
                <Project />
                -- plugins/A.cs --
                -- VERSION --
                """
        );
        repo.Sh("ln -s eng/real.props linked.props").Commit();
        string[] files =
        [
            "shared/One.cs",
            "deploy/prod.json",
            "protos/imported.proto",
            "data/a.txt",
            "assets/q.sql",
            "eng/real.props",
            "Tool/A.cs",
        ];
        foreach (var file in files)
            Assert.True(repo.Reset().Touch(file).Affected().Contains("App"), file);
        Assert.Equal(["App"], repo.Reset().Sh("rm -r plugins").Affected());
        Assert.Equal(["App"], repo.Reset().Sh("rm -r VERSION .pando").Affected());
        Assert.Empty(repo.Reset().Edges());
        Assert.Equal(["App > Late"], repo.Touch("switch/on").Edges());
    }

    [Fact]
    public void A_central_version_touches_only_those_that_may_get_the_package()
    {
        static string Uses(string id) => $"<ItemGroup><PackageReference Include=\"{id}\" /></ItemGroup>";
        using var repo = new Repo(
            Net10
                + Feed.Config
                + Central
                + CSharp("A", Uses("Pkg.A"))
                + CSharp("B", Uses("pkg.b"))
                + CSharp("App", References("A"))
                + CSharp("Plain")
                + CSharp("nested/Own", Uses("Pkg.A"))
        );
        repo.Publish("Pkg.A/1.0.0 Pkg.Deep/1.0.0", "Pkg.A/2.0.0 Pkg.Deep/1.0.0", "Pkg.B/1.0.0", "Pkg.Deep/1.0.0")
            .Run("build");
        string[] After(string before, string after) =>
            repo.Reset().Replace("Directory.Packages.props", before, after).Affected();

        Assert.Equal(["A", "App"], After("Pkg.A\" Version=\"1", "Pkg.A\" Version=\"2"));
        Assert.Contains("  package Pkg.A changed from 1.0.0 to 2.0.0", repo.Pando("why", "A:build").Lines);
        Assert.Equal(["A:build", "App:build"], repo.Run("build").Misses);
        Assert.Contains(
            "Pkg.A/2.0.0",
            repo.Read("App/bin/Debug/net10.0/App.deps.json") + repo.Read("App/obj/project.assets.json")
        );
        Assert.Equal(["B"], After("<BVersion>1", "<BVersion>2"));
        Assert.Empty(
            After("<ItemGroup>", "<!-- why --><ItemGroup><PackageVersion Include=\"Unused\" Version=\"1.0\" />")
        );
        Assert.Empty(After("Pkg.Deep\" Version=\"1", "Pkg.Deep\" Version=\"2"));
        Assert.Equal(
            ["A", "App", "B", "Plain"],
            After("<ItemGroup>", "<ItemGroup><GlobalPackageReference Include=\"G\" Version=\"1.0\" />")
        );
        Assert.Equal(["A", "App", "B", "Plain"], After("<BVersion>", "<Nullable>enable</Nullable><BVersion>"));

        repo.Reset()
            .Replace(
                "Directory.Packages.props",
                "<BVersion>",
                "<CentralPackageTransitivePinningEnabled>true</CentralPackageTransitivePinningEnabled><BVersion>"
            )
            .Commit();
        Assert.Equal(["A", "App", "B"], After("Pkg.Deep\" Version=\"1", "Pkg.Deep\" Version=\"2"));
        Assert.Contains("also pin transitive packages", repo.Pando("why", "A").Out);
    }

    [Fact]
    public void What_restore_resolves_enters_the_key_and_restore_runs_only_when_needed()
    {
        using var repo = new Repo(
            Net10
                + Feed.Config
                + CSharp("Plain")
                + CSharp(
                    "Locked",
                    """
                    <PropertyGroup><RestorePackagesWithLockFile>true</RestorePackagesWithLockFile></PropertyGroup>
                    <ItemGroup><PackageReference Include="Pkg.A" Version="1.*" /></ItemGroup>
                    """
                )
        );
        repo.Publish("Pkg.A/1.0.0");
        Assert.Contains("restoring packages for 2 ", repo.Run("build").Outcome.Err);
        var again = repo.Commit().Run("build");
        Assert.Equal((2, ""), (again.Hits.Length, again.Outcome.Err));
        Assert.Contains("restoring packages for 1 ", repo.Sh("rm -r ../packages/pkg.a").Run("build").Outcome.Err);
        Assert.Equal(2, repo.Sh("rm -r */obj").Run("build").Hits.Length);
        Assert.True(repo.Has("Plain/obj/project.assets.json"));

        repo.Publish("Pkg.A/1.1.0").Run("Locked:restore", "--", "--force-evaluate");
        Assert.Equal(["Locked"], repo.Affected());
        Assert.Equal(["Locked:build"], repo.Run("build").Misses);

        var failed = repo.Replace("Locked/Locked.csproj", "Pkg.A", "Absent")
            .Touch("Plain/Plain.csproj")
            .Run(1, "build");
        Assert.Contains("NU1101", failed.OutputOf("Locked:build"));
        Assert.Equal(["Plain:build"], failed.IdsWhere("status", "ok"));
    }
}
