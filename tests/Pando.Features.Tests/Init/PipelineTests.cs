using System.Text;
using Pando.Features.Init;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Init;

public class PipelineTests
{
    [Fact]
    public void The_line_of_a_block_is_repeated_for_each_value()
    {
        var words = new Dictionary<string, string> { ["@NAME@"] = "ci" };
        var blocks = new Dictionary<string, IReadOnlyList<string>> { ["@STEPS@"] = ["a", "b"], ["@NONE@"] = [] };

        var text = PipelineTemplate.Fill("name: @NAME@\r\n  - @STEPS@\r\n  - @NONE@\r\n", words, blocks);

        Assert.Equal("name: ci\n  - a\n  - b\n", text);
    }

    [Theory]
    [InlineData("""{"sdk": {"version": "10.0.100"}}""", "10.0.100", true, true)]
    [InlineData("""{"sdk": {"version": "8.0.0"}}""", "8.0.x", false, false)]
    [InlineData("""{"sdk": {"version": "8.0.100", "rollForward": "latestMajor"}}""", "8.0.100", true, true)]
    [InlineData("\uFEFF{\"sdk\":\r\n{\"version\": \"9.0.100\"}}", "9.0.100", false, false)]
    public void A_global_json_pins_an_SDK(string json, string version, bool isInstallerReadable, bool canInstallPando)
    {
        var pin = ParsePin(json)!;

        Assert.Equal(new SdkPin(pin.File, version, isInstallerReadable, canInstallPando), pin);
    }

    [Fact]
    public void A_global_json_with_no_version_pins_nothing() => Assert.Null(ParsePin("{}"));

    [Theory]
    [InlineData("{\n!", "global.json:2: this is not valid JSON.")]
    [InlineData("""{"sdk": {"version": "latest"}}""", "global.json asks for the SDK 'latest'")]
    public void A_bad_global_json_is_an_error(string json, string expected) =>
        Assert.StartsWith(expected, Assert.Throws<UsageException>(() => ParsePin(json)).Message);

    [Fact]
    public void A_version_that_the_installer_cannot_read_is_copied_into_the_pipeline() =>
        Assert.Equal(
            [
                "# 8.0.x is copied from global.json. Keep the two in step.",
                "- uses: actions/setup-dotnet@v4",
                "  with:",
                "    dotnet-version: |",
                "      8.0.x",
                "      10.0.x",
            ],
            SdkSteps.CreateGitHubSteps([ParsePin("""{"sdk": {"version": "8.0"}}""")!])
        );

    private static SdkPin? ParsePin(string json) =>
        SdkPin.Parse(new WorkspacePath("global.json"), Encoding.UTF8.GetBytes(json));
}
