using System.Text;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests;

public class ConfigFilesTests
{
    private readonly FakeDisk _disk = new();

    [Fact]
    public void A_workspace_without_a_file_gets_the_defaults()
    {
        var settings = Load();

        Assert.False(settings.HasConfigFile);
        Assert.True(settings.DiscoversProjects);
        Assert.Equal(10L << 30, settings.CacheMaxSize);
    }

    [Fact]
    public void Flags_override_overlays_which_override_the_workspace_and_then_the_user()
    {
        var userConfig = "{name: user, base: user, dotnet: {configuration: user}, ignore: user}"u8.ToArray();
        _disk.WriteAtomically(Path.Join(UserFolders.Config, "config.yaml"), stream => stream.Write(userConfig));
        _disk.Write("pando.yaml", "{name: main, base: main, dotnet: {configuration: main}}");
        _disk.Write("ci.json", """{"name": "ci", "base": "ci"}""");

        var settings = Load(overlay: "ci.json", flags: "{name: flag}");

        Assert.Equal("{name: flag, base: ci, dotnet: {configuration: main}, ignore: [user]}", Print(settings.Tree));
    }

    [Fact]
    public void A_projects_own_file_goes_between_the_workspace_and_the_overlays()
    {
        _disk.Add(
            """
            -- pando.yaml --
            tasks: {build: everyone}
            projects: {app: {tags: main, tasks: {build: declared}}}
            -- app/pando.project.yaml --
            {tags: own, tasks: {build: own}}
            -- ci.yaml --
            projects: {app: {tags: ci, tasks: {build: ci}}}
            """
        );
        var settings = Load(overlay: "ci.yaml");

        var project = settings.GetProjectSettings(
            "app",
            settings.Files.ReadProjectFile(new WorkspacePath("app/pando.project.yaml"))
        );

        Assert.Equal(["main", "own", "ci"], project.Tags);
        var commands = project.TaskLayers.Select(layer => layer.ByName["build"][0].Node["command"]!.Text);
        Assert.Equal(["everyone", "declared", "own", "ci"], commands);
    }

    [Fact]
    public void Two_main_files_are_refused_unless_a_flag_chooses()
    {
        _disk.Write("pando.yaml", "name: yaml").Write("pando.json", """{"name": "json"}""");

        Assert.Equal(
            "the workspace has both pando.yaml and pando.json. Keep one, or choose with --config-path.",
            CatchError(() => Load())
        );
        Assert.Equal("json", Load(replacement: "pando.json").Name);
    }

    [Fact]
    public void A_named_file_must_exist()
    {
        var path = Path.Join(_disk.Root.Folder, "other.yaml");

        Assert.Equal($"there is no config file at {path}.", CatchError(() => Load(replacement: "other.yaml")));
    }

    [Fact]
    public void Files_that_do_not_exist_yet_count_as_configuring_the_workspace()
    {
        var names = Load().Files.WorkspaceWideFiles.Select(Path.GetFileName).Order(StringComparer.Ordinal);

        Assert.Equal(["pando.json", "pando.jsonnet", "pando.yaml", "pando.yml"], names);
    }

    [Theory]
    [InlineData("pando.yaml", "utf-8", "base: main\r\nname: café\r\n")]
    [InlineData("pando.yaml", "utf-16", "base: main\r\nname: café\r\n")]
    [InlineData("pando.json", "utf-8", "{\r\n\"name\": \"café\"\r\n}\r\n")]
    public void A_file_may_have_a_BOM_and_CRLF(string file, string encodingName, string text)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        _disk.Write(file, [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);

        var name = Load().Tree!["name"]!;

        Assert.Equal("café", name.Text);
        Assert.Equal($"{file}:2", name.Location.ToString());
    }

    [Fact]
    public void A_file_in_a_legacy_code_page_is_refused()
    {
        _disk.Write("pando.yaml", Encoding.Latin1.GetBytes("base: main\nname: café\n"));

        Assert.Equal(
            "pando.yaml:2: this is neither UTF-8 nor UTF-16. Save the file as UTF-8.",
            CatchError(() => Load())
        );
    }

    private WorkspaceSettings Load(string? replacement = null, string? overlay = null, string flags = "{}")
    {
        string[] overlays = overlay is null ? [] : [Path.Join(_disk.Root.Folder, overlay)];
        var options = new ConfigOptions(replacement, overlays, ParseYaml(flags), Variables: []);
        return ConfigFiles.Load(new ConfigReader(_disk.Root, _disk.CreateNotices()), options);
    }
}
