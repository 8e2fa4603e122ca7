using static Pando.Testing.Samples;

namespace Pando.EndToEnd.Observation;

/// <summary>What the targets of a .NET build read and write, where no project file gives the path away.</summary>
public class DotNetTargetTests
{
    private const string Output = "bin/Debug/net10.0";

    /// <summary>The folder's name is in a file, so only a build can work out the paths.</summary>
    private const string FindFolder = """
        <ReadLinesFromFile File="folder.txt"><Output TaskParameter="Lines" PropertyName="Folder" /></ReadLinesFromFile>
        """;

    [Fact]
    public void Projects_that_are_built_at_once_miss_only_for_what_their_own_Exec_read()
    {
        using var repo = new Repo(Net10 + Bundling("Left") + Bundling("Right") + Bundling("Blind"));
        repo.Write("pando.yaml", "projects: {Blind: {tasks: {build: {observe: off}}}}").Commit();
        var first = repo.Run("build", "--parallelism", "3");
        Assert.Equal([false, true, true], ListObserved(first));
        Assert.Equal([false, true, true], ListObserved(repo.Run("build")));

        repo.Write("web/Left/page.js", "second").Write("web/Blind/page.js", "second");
        Assert.Equal(["Left:build"], repo.Run("build").Misses);
        Assert.Equal("second", repo.Read($"Left/{Output}/bundle.js"));

        repo.Write("web/Right/added.js", "added");
        Assert.Equal(["Right:build"], repo.Run("build").Misses);
        Assert.StartsWith("added", repo.Read($"Right/{Output}/bundle.js"));
    }

    [Fact]
    public void What_a_target_of_a_package_writes_beside_the_project_is_restored()
    {
        using var repo = new Repo(Net10 + Feed.Config + CSharp("Api", Feed.Uses("Documenter")), commit: false);
        repo.PublishWith(
            "Documenter/1.0.0",
            targets: """
            <Target Name="Document" AfterTargets="Build">
              <Exec Command="mkdir -p ../documents; echo described > ../documents/$(MSBuildProjectName).txt" />
            </Target>
            """
        );
        repo.Sh("echo documents/ >> .gitignore").Commit().Run("build");
        Assert.Equal(["Api:build"], repo.Run("build").Hits);

        Assert.Equal(["Api:build"], repo.Delete("documents").Delete("Api/bin").Run("build").Hits);
        Assert.Equal("described\n", repo.Read("documents/Api.txt"));
    }

    [Fact]
    public void Tasks_that_run_inside_MSBuild_are_observed()
    {
        const string Targets = $"""
            <UsingTask TaskName="Shout" TaskFactory="RoslynCodeTaskFactory"
                       AssemblyFile="$(MSBuildToolsPath)/Microsoft.Build.Tasks.Core.dll">
              <ParameterGroup><From /><To /></ParameterGroup>
              <Task>
                <Code Type="Fragment">File.WriteAllText(To, File.ReadAllText(From + ".txt").ToUpper());</Code>
              </Task>
            </UsingTask>
            <Target Name="Gather" AfterTargets="Build">
              {FindFolder}
              <ReadLinesFromFile File="$(Folder)/lines.txt">
                <Output TaskParameter="Lines" ItemName="Line" />
              </ReadLinesFromFile>
              <WriteLinesToFile File="$(OutDir)lines.txt" Lines="@(Line)" Overwrite="true" />
              <Copy SourceFiles="$(Folder)/copy.txt" DestinationFolder="$(OutDir)" SkipUnchangedFiles="true" />
              <Shout From="$(Folder)/inline" To="$(OutDir)inline.txt" />
            </Target>
            """;
        string[] files = ["lines.txt", "copy.txt", "inline.txt"];
        using var repo = new Repo(Net10 + CSharp("App", Targets) + "-- App/folder.txt --\n../assets", commit: false);
        foreach (var file in files)
            repo.Write($"assets/{file}", "first");
        repo.Commit().Run("build");
        Assert.Equal(["App:build"], repo.Write("assets/unused.txt", "").Run("build").Hits);

        foreach (var file in files)
        {
            Assert.Equal(["App:build"], repo.Write($"assets/{file}", "second").Run("build").Misses);
            Assert.Equal("second", repo.Read($"App/{Output}/{file}").Trim(), ignoreCase: true);
        }
    }

    [Fact]
    public void A_target_that_MSBuild_skips_as_up_to_date_keeps_its_inputs_and_outputs()
    {
        using var repo = CreateGeneratingProject();
        repo.Run("build");
        Assert.Equal(["App:build"], repo.Replace("App/Code.cs", "First", "Second").Run("build").Misses);
        Assert.Equal("ran\n", repo.Read("../runs"));
        Assert.True(repo.Has("dist/page.txt"));
        Assert.Equal(["App:build"], repo.Delete("dist").Run("build").Hits);
        Assert.StartsWith("first", repo.Read("dist/page.txt"));

        Assert.Equal(["App:build"], repo.Write("texts/page.txt", "second").Run("build").Misses);
        Assert.Equal("second", repo.Read($"App/{Output}/page.txt"));
        Assert.Equal("second", repo.Read("dist/page.txt"));
    }

    [Fact]
    public void A_target_that_a_plain_build_left_up_to_date_is_still_observed()
    {
        using var repo = CreateGeneratingProject();
        repo.Exec("dotnet", "build", "App").Exits(0);
        repo.Run("build");

        Assert.Equal(["App:build"], repo.Write("texts/page.txt", "second").Run("build").Misses);
        Assert.Equal("second", repo.Read($"App/{Output}/page.txt"));
    }

    /// <summary>Its target reads and writes more than its <c>Inputs</c> and <c>Outputs</c> say.</summary>
    private static Repo CreateGeneratingProject()
    {
        const string Target = """
            <Target Name="Generate" AfterTargets="Build" Inputs="generate.sh" Outputs="$(OutDir)page.txt">
              <Exec Command="sh generate.sh $(OutDir)page.txt" />
            </Target>
            """;
        const string Files = """
            -- App/Code.cs --
            class First;
            -- App/generate.sh --
            cat ../texts/page.txt > "$1"
            mkdir -p ../dist
            cat ../texts/page.txt > ../dist/page.txt
            echo ran >> "$SANDBOX/runs"
            -- texts/page.txt --
            first
            """;
        return new Repo(Net10 + CSharp("App", Target) + Files);
    }

    private static bool[] ListObserved(RunExport run) =>
        [.. run.Ids.Order(StringComparer.Ordinal).Select(id => (bool)run[id]["observed"]!)];

    private static string Bundling(string name) =>
        CSharp(
            name,
            """<Target Name="Bundle" AfterTargets="Build"><Exec Command="sh bundle.sh $(OutDir)" /></Target>"""
        ) + $"-- {name}/bundle.sh --\ncat ../web/{name}/*.js > \"$1/bundle.js\"\n-- web/{name}/page.js --\nfirst\n";
}
