using Pando.Config;
using Pando.Model.Configuration;
using Pando.Reporting.Describe;
using Pando.Reporting.Terminal;

namespace Pando.Tests.Reporting;

public class ResolvedSettingTests
{
    [Fact]
    public void Each_value_has_a_dotted_key_and_its_source()
    {
        var task = ReadTask("{command: [echo, hi], env: {TOKEN: hunter2}, dependsOn: [^build], outputs: []}");

        Assert.Equal(
            [
                "  command    echo, hi  (pando.yaml:1)",
                "  env.TOKEN  (set)  (pando.yaml:1)",
                "  dependsOn  ^build  (pando.yaml:1)",
            ],
            ResolvedSetting.FormatTable(ResolvedSetting.Flatten(task), Palette.None)
        );
    }

    [Fact]
    public void The_environment_of_a_command_in_a_list_is_left_out()
    {
        var task = ReadTask("{commands: [{program: echo, environment: {TOKEN: hunter2}}]}");

        var setting = Assert.Single(ResolvedSetting.Flatten(task));

        Assert.Equal("""[{"program":"echo"}]""", setting.Value.ToJson());
    }

    [Fact]
    public void The_password_of_a_remote_cache_is_left_out()
    {
        var setting = Assert.Single(
            ResolvedSetting.Flatten(Read("cache: {remote: 'https://me:hunter2@cache.test/a'}"))
        );

        Assert.Equal("cache.remote", setting.Key);
        Assert.Equal("https://cache.test/a", setting.Value.Text);
    }

    [Fact]
    public void One_key_at_the_top_can_be_left_out()
    {
        var settings = ResolvedSetting.Flatten(Read("{base: main, tasks: {build: make}}"), except: "tasks");

        Assert.Equal(["base"], settings.Select(setting => setting.Key));
    }

    private static ConfigNode ReadTask(string task) => Read($"tasks: {{build: {task}}}")["tasks"]!["build"]!;

    private static ConfigNode Read(string yaml)
    {
        var disk = new FakeDisk().Write("pando.yaml", yaml);
        var reader = new ConfigReader(disk.Root, disk.CreateNotices());
        return reader.Read(Path.Join(disk.Root.Folder, "pando.yaml"), ConfigSchema.Workspace)!;
    }
}
