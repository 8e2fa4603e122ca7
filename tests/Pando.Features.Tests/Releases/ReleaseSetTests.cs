using Pando.Features.Releases;
using Pando.Platform;

namespace Pando.Features.Tests.Releases;

public class ReleaseSetTests
{
    private readonly FakeRepo _repo = new FakeRepo("app:", "lib:").Configure(
        """
        releases:
          version: 1.2.3
          sets:
            eu: {projects: [app], env: {REGION: eu}, properties: {configuration: Debug, version: "9"}}
        """
    );

    [Theory]
    [InlineData(null, "1.2.3")]
    [InlineData(" 2.0.0-rc.1\r\n", "2.0.0-rc.1")]
    public void The_flag_takes_precedence_over_the_version_in_the_config(string? flagValue, string expected)
    {
        using var workspace = _repo.Open();

        Assert.Equal(expected, ReleaseSet.ReadVersion(workspace.Settings, flagValue));
    }

    [Fact]
    public void A_version_must_be_valid_in_a_file_name()
    {
        using var workspace = _repo.Open();

        var error = Assert.Throws<UsageException>(() => ReleaseSet.ReadVersion(workspace.Settings, "../1"));

        Assert.StartsWith("--release-version: '../1' is no version.", error.Message);
    }

    [Fact]
    public void Tasks_get_the_version_as_environment_variables_and_MSBuild_properties()
    {
        using var workspace = _repo.Open();
        var set = Assert.Single(ReleaseSet.ReadAll(workspace.Settings));

        var variables = set.GetEnvironmentVariables("1.0").Select(pair => $"{pair.Key}={pair.Value}");
        var dotnet = set.CreateConfigOverlay("1.0")["dotnet"]!;

        Assert.Equal(["REGION=eu", "PANDO_RELEASE_VERSION=1.0", "PANDO_RELEASE_SET=eu"], variables);
        Assert.Equal("Debug", dotnet["configuration"]!.Text);
        Assert.Equal(
            """{"Version":"9","PackageVersion":"1.0","InformationalVersion":"1.0","MinVerVersionOverride":"1.0"}""",
            dotnet["properties"]!.ToJson()
        );
    }

    [Theory]
    [InlineData("{}", "app has no task 'bundle'.")]
    [InlineData("{bundle: {command: pack}}", "app:bundle declares no outputs")]
    public void A_project_needs_a_bundle_task_with_outputs(string tasks, string expected)
    {
        using var workspace = _repo
            .Configure($"{{tasks: {tasks}, releases: {{sets: {{eu: {{projects: [app]}}}}}}}}")
            .Open();
        var set = ReleaseSet.ReadAll(workspace.Settings)[0];

        Assert.Contains(expected, Assert.Throws<UsageException>(() => set.Resolve(workspace, "1.0")).Message);
    }
}
