using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Ecosystems.DotNet.Restoring;

namespace Pando.Ecosystems.Tests.DotNet.Restoring;

public sealed class RestoreFilesTests : IDisposable
{
    private const string AssetsPath = "App/obj/project.assets.json";

    private const string Assets = """
        {
          "targets": {"net10.0": {
            "Json/13.0.1": {"compile": {"lib/Json.dll": {}}},
            "Lib/1.0.0": {"dependencies": {"Json": "13.0.1"}, "frameworkReferences": ["Microsoft.AspNetCore.App"]}
          }},
          "libraries": {
            "Json/13.0.1": {"type": "package", "sha512": "abc"},
            "Lib/1.0.0": {"type": "project", "path": "../Lib/Lib.csproj"}
          },
          "project": {"frameworks": {"net10.0": {"frameworkReferences": {"Microsoft.NETCore.App": {}}}}}
        }
        """;

    private readonly TemporaryRepo _repo = new();
    private readonly DotNetProject _app;

    public RestoreFilesTests()
    {
        _app = _repo.CreateProject(
            "App",
            "ProjectAssetsFile=obj/project.assets.json",
            "MSBuildProjectExtensionsPath=obj/"
        );
    }

    public void Dispose() => _repo.Dispose();

    [Fact]
    public void A_reference_brings_its_own_assembly_its_packages_and_its_frameworks()
    {
        _repo.Write(AssetsPath, Assets);
        var lib = _repo.CreateProject("Lib", "TargetPath=bin/Renamed.dll");
        TestRepo.Reference(_app, lib);

        var graph = RestoredGraph.Read(_app);

        Assert.Equal([RestoredGraph.SharedFramework, "Json", "Renamed"], graph.GetAvailableAssemblies([lib]).Order());
        Assert.Empty(graph.GetAvailableAssemblies([]));
    }

    [Fact]
    public void The_packages_of_a_restore_that_another_tool_ran_are_read()
    {
        _repo.Write(AssetsPath, "\uFEFF" + Assets.ReplaceLineEndings("\r\n"));

        Assert.Equal([new ResolvedPackage("Json", "13.0.1", "abc")], LoadRecords().GetPackages(_app));
    }

    [Fact]
    public void While_the_assets_file_is_half_written_the_recorded_packages_are_used()
    {
        _repo.Write(AssetsPath, Assets);
        LoadRecords().RecordSuccess([_app], "");
        _repo.Write(AssetsPath, """{"libraries": """);

        Assert.Equal([new ResolvedPackage("Json", "13.0.1", "abc")], LoadRecords().GetPackages(_app));
    }

    [Theory]
    [InlineData("App/Program.cs", "A=1", false)]
    [InlineData("App/Program.cs", "A=2", true)]
    [InlineData("nuget.config", "A=1", true)]
    [InlineData("App/packages.lock.json", "A=1", true)]
    [InlineData(AssetsPath, "A=1", true)]
    public void A_restore_is_stale_once_its_inputs_or_results_change(string path, string properties, bool isStale)
    {
        _repo.Write(AssetsPath, Assets);
        LoadRecords().RecordSuccess([_app], "A=1");

        _repo.Write(path, "{}");

        Assert.Equal(isStale, LoadRecords().FindStale([_app], properties).Contains(_app));
    }

    [Theory]
    [InlineData("<Import Project='a.props' />", true)]
    [InlineData("<Project />", false)]
    [InlineData("<RestoreSuccess>False</RestoreSuccess><Import Project='a.props' />", false)]
    public void Only_a_successful_restore_that_imports_something_has_a_hash(string props, bool hasHash)
    {
        _repo.Write("App/obj/App.csproj.nuget.g.props", props);

        Assert.Equal(hasHash, RestoredImports.ComputeHash(_app.Declared) != default);
    }

    [WindowsFact]
    public void While_the_assets_file_is_locked_the_recorded_packages_are_used()
    {
        var file = _repo.Write(AssetsPath, Assets);
        LoadRecords().RecordSuccess([_app], "");
        using var writer = new FileStream(file, FileMode.Truncate, FileAccess.Write, FileShare.None);

        Assert.Equal([new ResolvedPackage("Json", "13.0.1", "abc")], LoadRecords().GetPackages(_app));
        Assert.Empty(PackageFiles.Read(_app.Evaluation));
    }

    private RestoreRecords LoadRecords() => RestoreRecords.Load(_repo.OpenCheckout());
}
