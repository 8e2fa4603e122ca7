using System.Text;
using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.Tests.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.MSBuild.Protocol;
using Pando.Platform;

namespace Pando.Ecosystems.Tests.DotNet.Actions;

public class DotNetActionTests
{
    private readonly TestRepo _repo = new();

    [Fact]
    public void A_build_passes_the_configuration_and_properties_and_leaves_its_references_alone()
    {
        _repo.Write("pando.yaml", "dotnet: {configuration: Release, properties: {A: b}}");
        var app = _repo.CreateProject("App");
        var action = new BuildAction(app, _repo.CreateContext(app));

        var commandLine = string.Join(' ', action.GetArguments(CreateCall(app)));

        Assert.Equal("dotnet build App.csproj --no-restore --no-dependencies -p:A=b -c Release", commandLine);
    }

    [Fact]
    public void The_key_of_a_build_has_its_parts_in_a_fixed_order()
    {
        _repo.Write("pando.yaml", "dotnet: {configuration: Release}");
        var lib = _repo.CreateProject("Lib");
        lib.Globals.ResponseFile.Properties["A"] = "b";
        lib.Globals = lib.Globals with { NamedSolution = SampleSolution.Parse(_repo) };
        var key = new KeyParts();

        new BuildAction(lib, _repo.CreateContext(lib)).AddToKey(CreateCall(lib), key);

        string[] expected =
        [
            ".NET SDK: 10.0.100",
            "project file: Lib/Lib.csproj",
            "dotnet.portable: false",
            "property Configuration: ",
            "property A of its response file: ",
            "configuration in its solution: Debug|AnyCPU",
        ];
        Assert.Equal(expected, key.Select(part => $"{part.Name}: {part.DisplayValue}"));
    }

    [Theory]
    [InlineData("TargetFramework=net10.0", null)]
    [InlineData("-Unset", null)]
    [InlineData("TargetFramework=net8.0", "its reference to Lib.csproj has properties of its own")]
    [InlineData("Flavor=spicy", "its reference to Lib.csproj has properties of its own")]
    public void A_reference_that_changes_its_build_makes_a_build_uncacheable(string propertyChange, string? expected)
    {
        var app = _repo.CreateProject("App");
        var lib = _repo.CreateProject("Lib", "TargetFramework=net10.0");
        TestRepo.Reference(app, lib, propertyChange);

        var requirements = new BuildAction(app, _repo.CreateContext(app, lib)).GetRequirements(CreateCall(app));

        Assert.Equal(expected, requirements.WhyUncacheable);
    }

    [Fact]
    public void A_project_that_the_named_solution_excludes_is_not_built_but_is_still_cleaned()
    {
        var tool = _repo.CreateProject("Tool");
        tool.Globals = tool.Globals with { NamedSolution = SampleSolution.Parse(_repo) };
        var context = _repo.CreateContext(tool);
        var call = CreateCall(tool);

        Assert.Equal("All.slnx does not build it", new BuildAction(tool, context).GetRequirements(call).WhySkipped);
        Assert.Null(new CleanAction(tool, context).GetRequirements(call).WhySkipped);
    }

    [Fact]
    public void A_property_among_the_arguments_is_rejected()
    {
        var app = _repo.CreateProject("App");
        var action = new BuildAction(app, _repo.CreateContext(app));

        var error = Assert.Throws<UsageException>(() => action.GetRequirements(CreateCall(app, "/P:A=b")));

        Assert.Equal(
            "'/P:A=b' after -- would reach App:build but not the builds that it stands on. "
                + "Give pando --property before the -- instead.",
            error.Message
        );
    }

    [Fact]
    public void A_central_version_is_unused_if_only_a_comment_references_it()
    {
        const string Props = """
            <!-- The
                 versions. -->
            <PackageVersion Include="Used" Version="1" />
            <PackageVersion Include="Unused" Version="1" />
            """;
        using var repo = new TemporaryRepo();
        var app = repo.CreateProject("App");
        var propsFile = repo.Write("Directory.Packages.props", Props.ReplaceLineEndings("\r\n"));
        app.Declared.Imports.Add(propsFile);
        repo.Write(
            "Other.csproj",
            """<PackageReference Include="used" /><!-- <PackageReference Include="Unused" /> -->"""
        );
        var action = new UnusedVersionsAction([app], repo.CreateContext(app));
        using var log = new MemoryStream();

        var result = new ActionContext(log.Write, null!, CancellationToken.None).Execute(
            action.CreateWork(CreateCall(app))
        );

        Assert.Equal(1, result.ExitCode);
        var expected = $"{propsFile}(4): error: no project uses Unused. Remove its version.\n";
        Assert.Equal(expected, Encoding.UTF8.GetString(log.ToArray()));
    }

    [WindowsFact]
    public void A_project_that_reads_the_registry_is_not_cached()
    {
        var app = _repo.CreateProject("App");
        app.Evaluation.Features |= ProjectFeatures.ReadsRegistry;

        var requirements = new BuildAction(app, _repo.CreateContext(app)).GetRequirements(CreateCall(app));

        Assert.Equal("its project reads the registry", requirements.WhyUncacheable);
    }

    [WindowsTheory]
    [InlineData("Tasks/bin/Tasks.dll", false)]
    [InlineData("vendor/Tasks.dll", true)]
    public void The_worker_loads_no_task_that_the_workspace_builds(string assembly, bool usesWorker)
    {
        var app = _repo.CreateProject("App");
        app.Evaluation.Features |= ProjectFeatures.LocksTaskAssembly;
        app.Evaluation.Files.Add(_repo.GetFullPath(assembly));
        var context = _repo.CreateContext(app, _repo.CreateProject("Tasks", "OutDir=bin/"));

        Assert.Equal(usesWorker, new CleanAction(app, context).CreateWork(CreateCall(app)) is InProcessWork);
    }

    [Fact]
    public void Plain_dotnet_leaves_no_nodes_running_on_Windows()
    {
        var app = _repo.CreateProject("App");

        var work = (CommandWork)new CleanAction(app, _repo.CreateContext(app)).CreateWork(CreateCall(app, "-tl:off"));

        Assert.Equal(OperatingSystem.IsWindows(), work.Commands[0].Variables!.ContainsKey("MSBUILDDISABLENODEREUSE"));
    }

    [WindowsTheory]
    [InlineData("x86", "Tests.exe")]
    [InlineData("AnyCPU", "dotnet")]
    public void Tests_for_another_processor_start_through_their_own_launcher(string platform, string program)
    {
        var tests = _repo.CreateProject(
            "Tests",
            "IsTestingPlatformApplication=true",
            "TargetFrameworkIdentifier=.NETCoreApp",
            "TargetPath=bin/Tests.dll",
            $"PlatformTarget={platform}"
        );

        var work = (CommandWork)new TestAction(tests, _repo.CreateContext(tests)).CreateWork(CreateCall(tests));

        Assert.Equal(program, Path.GetFileName(work.Commands[0].Argv[0]));
    }

    private static TaskCall CreateCall(DotNetProject project, params string[] arguments)
    {
        var id = new TaskId(Path.GetFileNameWithoutExtension(project.FileName), "build");
        var folder = Path.GetDirectoryName(project.Evaluation.Project)!;
        return new TaskCall(id, folder, arguments, new Dictionary<string, string?>());
    }
}
