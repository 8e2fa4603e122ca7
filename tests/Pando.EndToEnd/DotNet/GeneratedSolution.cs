using CsCheck;

namespace Pando.EndToEnd.DotNet;

/// <summary>
/// A solution of a few libraries, a tool and a test project. Each way in which a package, a response file, a target or
/// the solution shapes a build goes to one library at random. Each carries a value, and the test fails on a bad one.
/// </summary>
internal sealed class GeneratedSolution(PCG random)
{
    public const string Report = "src/Tests/TestResults/tests.trx";

    private const string Bad = "BAD";

    private static readonly string[] Libraries = ["A", "B", "C"];

    private static readonly string[] ValueNames =
    [
        .. Libraries,
        "Shared",
        "Response",
        "Imported",
        "Generated",
        "Tool",
        "Tests",
    ];

    private readonly Dictionary<string, string> _values = ValueNames.ToDictionary(name => name, _ => "V0");
    private readonly Dictionary<string, string> _bodies = Libraries.ToDictionary(name => name, _ => "");
    private string _afterTool = "";
    private string _generator = "";
    private string? _inRelease;

    /// <summary>The tool's value is only in a file that is copied.</summary>
    public bool HasBadValue => _values.Any(value => value is { Key: not "Tool", Value: Bad });

    public Repo Create()
    {
        foreach (var (index, name) in Libraries.Index())
            _bodies[name] += Samples.References([.. Libraries.Take(index).Where(_ => Below(2) == 0)]);

        Give(Feed.Uses("Layout"));
        Give(
            "<ItemGroup Condition=\"'$(FromFile)' != ''\"><AssemblyMetadata Include=\"response\" Value=\"$(FromFile)\" /></ItemGroup>"
        );
        Give("<Import Project=\"$(SolutionDir)common.props\" />");
        _generator = Give(
            """
            <Target Name="Generate" BeforeTargets="BeforeBuild">
              <Exec Command="cp value.in obj/made.txt" />
              <ItemGroup><Content Include="obj/made.txt" Link="made.txt" CopyToOutputDirectory="PreserveNewest" /></ItemGroup>
            </Target>
            """
        );
        _afterTool = Give(
            """
            <Target Name="Take" AfterTargets="Build"><Copy SourceFiles="../Tool/bin/Debug/net10.0/Tool.dll" DestinationFiles="$(OutDir)tool.bin" /></Target>
            """
        );
        _inRelease = Pick(Libraries);

        var repo = new Repo(
            Feed.OpenConfig
                + """
                -- .gitignore --
                bin/
                obj/
                dist/
                TestResults/
                -- Directory.Build.props --
                <Project><PropertyGroup>
                  <TargetFramework>net10.0</TargetFramework><ImplicitUsings>true</ImplicitUsings><NuGetAudit>false</NuGetAudit>
                  <PathMap>$(MSBuildThisFileDirectory)=/_/</PathMap><EnableSourceControlManagerQueries>false</EnableSourceControlManagerQueries>
                  <SatelliteResourceLanguages>en</SatelliteResourceLanguages>
                </PropertyGroup></Project>
                -- src/Setup/Setup.cs --
                #error not on this system

                """
                + Samples.CSharp("src/Setup")
                + Samples.CSharp("src/Tool")
                + Samples.CSharp("src/Tests", Feed.Uses("Testing") + Samples.References(Libraries))
                + string.Concat(Libraries.Select(name => Samples.CSharp($"src/{name}", _bodies[name]))),
            commit: false
        );
        repo.PublishWith(
            $"Testing/1.0.0 {Feed.TestPackages}",
            "<PropertyGroup><VSTestLogger>trx%3BLogFileName=tests.trx</VSTestLogger></PropertyGroup>"
        );
        repo.PublishWith(
            "Layout/1.0.0",
            """
            <PropertyGroup><BaseOutputPath>../../dist/$(MSBuildProjectName)/</BaseOutputPath></PropertyGroup>
            <ItemGroup><Compile Include="../../shared/*.cs" /></ItemGroup>
            """
        );
        Write(repo);
        return repo;
    }

    /// <summary>Changes two values, or one and the solution, and deletes some outputs. Returns what it did.</summary>
    public string Change(Repo repo)
    {
        foreach (var name in ValueNames.Where(name => _values[name] == Bad))
            _values[name] = "V0";

        _values[Pick(ValueNames)] = Below(3) == 0 ? Bad : "V1";
        if (Below(4) == 0)
            _inRelease = _inRelease is null ? Pick(Libraries) : null;
        else
            _values[Pick(["Tests", "Tests", .. ValueNames])] = $"V{Below(3)}";
        Write(repo);

        var project = Pick([.. Libraries, "Tests", "*"]);
        var deletion = Pick([
            $"rm -rf src/{project}/bin dist/{project}",
            $"rm -rf src/{project}/obj src/Tests/TestResults",
            "git clean -qfdx",
        ]);
        repo.Sh(deletion);
        var values = string.Join(' ', _values.Select(value => $"{value.Key}={value.Value}"));
        return $"{values}; in Release: {_inRelease}; {deletion}";
    }

    private int Below(int limit) => (int)random.Next((uint)limit);

    private string Pick(string[] choices) => choices[Below(choices.Length)];

    private string Give(string body)
    {
        var library = Pick(Libraries);
        _bodies[library] += body;
        return library;
    }

    private void Write(Repo repo)
    {
        // A file that is written again gets a new timestamp, which a build might notice in place of its content.
        void Put(string file, string text)
        {
            if (!repo.Has(file) || repo.Read(file) != text)
                repo.Write(file, text);
        }

        string Attribute(string name) =>
            $"[assembly: System.Reflection.AssemblyMetadata(\"{name}\", \"{_values[name]}\")]\n";

        foreach (var name in Libraries.Append("Tool").Append("Tests"))
            Put($"src/{name}/Value.cs", Attribute(name));
        Put("shared/Shared.cs", Attribute("Shared"));
        Put("Directory.Build.rsp", $"-p:FromFile={_values["Response"]}");
        Put(
            "common.props",
            $"<Project><ItemGroup><AssemblyMetadata Include=\"imported\" Value=\"{_values["Imported"]}\" /></ItemGroup></Project>"
        );
        Put($"src/{_generator}/value.in", _values["Generated"]);
        Put(
            "src/Tests/Cases.cs",
            $$"""
            using System.Reflection;
            public class Cases
            {
                [Xunit.Fact]
                public void No_value_is_bad() => Xunit.Assert.DoesNotContain("{{Bad}}", "A B C Tests".Split(' ')
                    .SelectMany(name => Assembly.LoadFrom(name + ".dll").GetCustomAttributes<AssemblyMetadataAttribute>())
                    .Select(attribute => attribute.Value).Append(File.ReadAllText("made.txt")));
            }
            """
        );

        string Entry(string name) =>
            $"<Project Path=\"src/{name}/{name}.csproj\">"
            + (name == "Setup" ? "<Build Project=\"false\" />" : "")
            + (name == _inRelease ? "<BuildType Project=\"Release\" />" : "")
            + (name == _afterTool ? "<BuildDependency Project=\"src/Tool/Tool.csproj\" />" : "")
            + "</Project>";
        Put(
            "All.slnx",
            $"<Solution>{string.Concat(Libraries.Concat(["Tool", "Setup", "Tests"]).Select(Entry))}</Solution>"
        );
    }
}
