using System.Text;
using System.Text.Json;
using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Actions;

namespace Pando.Ecosystems.Tests.DotNet.Outputs;

public sealed class BuildOutputsTests : IDisposable
{
    private const string Warning = "A.cs(1,2): warning CS0168: unused";

    private readonly TemporaryRepo _repo = new();
    private readonly DotNetProject _app;

    public BuildOutputsTests()
    {
        _app = _repo.CreateProject(
            "App",
            "IntermediateOutputPath=obj/",
            "OutDir=bin/",
            "TargetPath=bin/App.dll",
            "CleanFile=list.txt",
            "ProjectAssetsFile=obj/project.assets.json"
        );
    }

    public void Dispose() => _repo.Dispose();

    [Fact]
    public void The_written_files_are_those_of_the_list_that_are_in_its_folders()
    {
        var outputs = new BuildOutputs(_repo.Root, _app.Evaluation, isPortable: false);
        Assert.Null(outputs.GetReportedFiles());

        _repo.Write(
            "App/obj/list.txt",
            "\uFEFFbin/App.dll\r\n../Old/bin/App.dll\r\nobj/App.assets.cache\r\nbin/\0\r\n"
        );

        Assert.Equal(["App/bin/App.dll", "App/obj/list.txt"], outputs.GetReportedFiles()!.Select(file => file.Value));
    }

    [Fact]
    public void A_recorded_item_is_a_copy_to_the_output_folder()
    {
        _repo.Write("App/obj/pando-v1.copies", "data/a.txt\tTargetPath\tb.txt\n");

        var expected = new CopiedFile(_repo.GetFullPath("App/data/a.txt"), _repo.GetFullPath("App/bin/b.txt"));
        Assert.Equal([expected], SharedItems.ReadCopies(_app.Evaluation));
    }

    [Fact]
    public void A_package_file_is_in_the_first_package_folder_that_has_its_package()
    {
        _repo.Write("second/json/1.0/Json.dll", "");
        var first = JsonSerializer.Serialize(_repo.GetFullPath("first"));
        var second = JsonSerializer.Serialize(_repo.GetFullPath("second"));
        var assets = $$"""
            {
              "packageFolders": { {{first}}: {}, {{second}}: {} },
              "libraries": { "Json/1.0": {"type": "package", "path": "json/1.0", "files": ["Json.dll"]} }
            }
            """;
        _repo.Write("App/obj/project.assets.json", assets);

        var file = Assert.Single(PackageFiles.Read(_app.Evaluation));

        Assert.Equal("json/1.0/Json.dll", file.Key);
        Assert.Equal(_repo.GetFullPath("second/json/1.0/Json.dll"), Path.GetFullPath(file.Value));
    }

    [Theory]
    [InlineData(Warning, true)]
    [InlineData("App.targets(3,4): warning : no code", true)]
    [InlineData("App.csproj : warning NU1900: no audit service", false)]
    [InlineData("    0 Warning(s)", false)]
    public void A_warning_is_recognised_by_its_form(string line, bool isWarning) =>
        Assert.Equal(isWarning, CompilerWarnings.IsWarning(line));

    [Fact]
    public void A_build_that_skips_the_compiler_repeats_only_the_warnings_of_the_compiler()
    {
        RunBuild(context =>
        {
            _repo.Write("App/obj/App.dll", "compiled");
            context.WriteLine(Warning);
            context.WriteLine("App.csproj : warning NU1603: another version");
        });

        Assert.Equal(Warning + "\n", RunBuild(_ => { }));
        Assert.Equal("", RunBuild(_ => _repo.Write("App/obj/App.dll", "compiled again")));
        Assert.Equal("", RunBuild(_ => { }));
    }

    [Fact]
    public void After_a_warning_from_another_step_the_next_build_starts_afresh()
    {
        var assembly = _repo.Write("App/obj/App.dll", "compiled");
        _repo.Write("App/obj/pando-v1.warnings", "App.targets(3,4): warning MSB3026: retrying");

        RunBuild(_ => { });

        Assert.False(File.Exists(assembly));
    }

    /// <summary>Runs a made-up build that succeeds, and returns its log.</summary>
    private string RunBuild(Action<ActionContext> build)
    {
        using var log = new MemoryStream();
        var context = new ActionContext(log.Write, null!, CancellationToken.None);
        new CompilerWarnings(_repo.Root, _app.Evaluation).RunBuild(context, buildContext =>
        {
            build(buildContext);
            return 0;
        });
        return Encoding.UTF8.GetString(log.ToArray());
    }
}
