using System.Text;
using System.Text.Json;
using Pando.Features.Rules;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Features.Tests.Rules;

public class CustomRuleTests
{
    private const string Schema = """{"properties": {"limit": {"type": "integer"}}, "additionalProperties": false}""";

    [Fact]
    public void The_request_has_the_projects_and_the_options()
    {
        using var workspace = new FakeRepo("a:").Open();

        var bytes = CustomRuleProtocol.CreateRequest(workspace, MapNode.FromTexts(null!, ("mode", "strict")));

        var request = JsonElement.Parse(bytes);
        var project = request.GetProperty("projects")[0];
        Assert.Equal("a", project.GetProperty("name").GetString());
        Assert.Equal("{}", project.GetProperty("properties").GetRawText());
        Assert.Equal("strict", request.GetProperty("options").GetProperty("mode").GetString());
    }

    [Theory]
    [InlineData("""{"status": "ERROR", "project": "a", "message": "m"}""", "Error|a|a/project.fake|m")]
    [InlineData("""{"status": "ok", "project": "a"}""", "Ok|a||")]
    [InlineData("""{"status": "warn", "message": "m", "file": "a/x", "line": 3}""", "Warn||a/x:3|a/x m")]
    [InlineData("""{"status": "skip", "file": "a/x", "line": 0}""", "Skip||a/x|a/x")]
    public void A_result_becomes_a_finding(string result, string expected)
    {
        var finding = Assert.Single(ParseResponse($"\uFEFF{{\"results\": [\r\n{result}]}}"));

        Assert.Equal(expected, $"{finding.Status}|{finding.Project}|{finding.Location}|{finding.Subject}");
    }

    [Theory]
    [InlineData(" ", "it printed nothing.")]
    [InlineData("oops", "what it printed is not JSON: oops")]
    [InlineData("{}", "what it printed has no list under 'results'.")]
    [InlineData("""{"results": [{}]}""", "the status of each result must be ok, error, warn or skip, and is not in {}")]
    [InlineData("""{"results": [{"status": "ok", "project": "z"}]}""", "there is no project \"z\".")]
    public void A_bad_response_says_what_is_wrong(string output, string expected) =>
        Assert.Equal(expected, Assert.Throws<FormatException>(() => ParseResponse(output)).Message);

    [Theory]
    [InlineData("{limt: 1}", "my-rule has no option 'limt'.")]
    [InlineData("{limit: many}", "the option 'limit' does not meet the schema of my-rule: ")]
    public void Options_that_miss_the_schema_are_an_error(string options, string expected) =>
        Assert.Contains(expected, Assert.Throws<UsageException>(() => Validate(Schema, options)).Message);

    [Theory]
    [InlineData(Schema)]
    [InlineData("not JSON")]
    [InlineData("""{"results": [], "type": "string"}""")]
    public void Options_pass_if_they_meet_the_schema_or_there_is_none(string schemaOutput) =>
        Assert.Null(Record.Exception(() => Validate(schemaOutput, "{limit: 1}")));

    private static List<Finding> ParseResponse(string output)
    {
        using var workspace = new FakeRepo("a:").Open();
        return CustomRuleProtocol.ParseResponse(workspace, Encoding.UTF8.GetBytes(output));
    }

    private static void Validate(string schemaOutput, string options)
    {
        using var workspace = new FakeRepo().Configure($"rules: [{{use: my-rule, options: {options}}}]").Open();
        var rule = workspace.Settings.Rules[0];
        OptionsSchema.Validate(Encoding.UTF8.GetBytes(schemaOutput), rule["options"]!, rule["use"]!);
    }
}
