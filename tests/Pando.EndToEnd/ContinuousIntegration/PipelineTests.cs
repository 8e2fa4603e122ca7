using Pando.Config.Syntax;
using Pando.Features.Init;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.EndToEnd.ContinuousIntegration;

/// <summary>The CI pipelines that <c>pando init --ci</c> writes.</summary>
public class PipelineTests
{
    private const string Nine = """{"sdk": {"version": "9.0.203", "rollForward": "disable"}}""";
    private const string Eight = """{"sdk": {"version": "8.0.404"}}""";

    /// <summary>Records its arguments, after the global.json that the real one would obey.</summary>
    private const string FakeDotnet = """
        until [ -f global.json ] || [ "$PWD" = "$SANDBOX" ]; do cd ..; done
        echo "$(cat global.json) $*" >> "$SANDBOX/dotnet-calls"
        """;

    private static readonly string BelowTheTop = Samples.Chain.Replace("-- ", "-- sub/");

    [Theory]
    [InlineData("github", "global-json-file: global.json", "global-json-file: sub/apps/global.json")]
    [InlineData("gitlab", "--jsonfile global.json", "--jsonfile sub/apps/global.json")]
    [InlineData("azure", "version: 9.0.203", "workingDirectory: \"$(Build.SourcesDirectory)/sub/apps\"")]
    public void Each_pin_that_applies_to_a_project_is_installed(string service, string above, string nested)
    {
        using var repo = new Repo(BelowTheTop);
        repo.Write("global.json", Nine).Write("sub/apps/global.json", Eight);
        repo.Write("sub/libs/global.json", """{"msbuild-sdks": {}}""");
        repo.Write("sub/libs/lib/fixtures/global.json", Eight);
        repo.Write("sub/tools/global.json", Eight).Write("sub/tools/.gitignore", "global.json");

        var pipeline = Init(repo, service, "-C", "sub");
        Assert.Contains(above, pipeline);
        Assert.Contains(nested, pipeline);
        Assert.Contains("10.0", pipeline);
        Assert.DoesNotMatch("sub/libs|sub/tools", pipeline);
    }

    [Theory]
    [InlineData("github", "\uFEFF" + Nine, "  9.0.203\n")]
    [InlineData("github", """{"sdk": {"version": "8.0.0", "rollForward": "latestMinor"}}""", "  8.0.x\n")]
    [InlineData("gitlab", """{"sdk": {/* "version": "7.0.100", */ "version": "9.0.203"}}""", "--version 9.0.203\n")]
    [InlineData("gitlab", """{"sdk": {"version": "8.0.0"}}""", "--channel 8.0\n")]
    [InlineData("azure", "// Pinned.\n" + Nine, "version: 9.0.203\n")]
    public void A_pin_that_an_installer_would_misread_is_copied(string service, string pin, string expected)
    {
        using var repo = new Repo(Samples.Chain).Write("global.json", pin);
        var pipeline = Init(repo, service);
        Assert.Contains(expected, pipeline);
        Assert.DoesNotMatch("global-json-file|--jsonfile|useGlobalJson", pipeline);
    }

    [Theory]
    [InlineData("{\n\"sdk\": ", "global.json:2")]
    [InlineData("""{"sdk": {"version": "latest"}}""", "'latest'")]
    public void A_broken_pin_is_refused(string pin, string expected)
    {
        using var repo = new Repo(Samples.Chain).Write("global.json", pin);
        repo.Pando("init", "--ci", "github").IsRefused(expected);
        Assert.False(repo.Has(".github"));
    }

    [Theory]
    [InlineData("github")]
    [InlineData("gitlab")]
    [InlineData("azure")]
    public void Pando_is_installed_out_of_reach_of_an_older_pin(string service)
    {
        using var repo = new Repo(Samples.Chain).Install("dotnet", FakeDotnet).Install("curl", "echo true");
        repo.Install("pando", "echo \"$@\" >> \"$SANDBOX/pando-calls\"");
        repo.Write("global.json", Nine).Write("feed/package", "");
        repo.Write(".config/dotnet-tools.json", """{"tools": {"pando": {"version": "0.0.7"}}}""");
        var scripts = ScriptsIn(Init(repo, service));
        repo.Commit().CloneTo("agent");
        repo.Env["PANDO_FEED"] = "feed";
        repo.Env["CI_DEFAULT_BRANCH"] = "main";
        repo.Env["GITHUB_OUTPUT"] = repo.PathOf("../output");

        repo.Exec("bash", "-ec", scripts).Exits(0);
        Assert.Equal(
            [$"{{}} tool install --global pando --version 0.0.7 --add-source {repo.PathOf("feed")}"],
            File.ReadLines(repo.PathOf("../dotnet-calls")).Distinct()
        );
        Assert.Contains("run build --affected", repo.Read("../pando-calls"));
        Assert.Contains("inputs --check", repo.Read("../pando-calls"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void A_local_tool_is_restored_under_a_pin_that_is_new_enough()
    {
        using var repo = new Repo(Samples.Chain).Write("global.json", """{"sdk": {"version": "10.0.100"}}""");
        repo.Write(".config/dotnet-tools.json", """{"tools": {"pando": {"version": "0.0.7"}}}""");
        var scripts = ScriptsIn(Init(repo, "github"));
        Assert.Contains("dotnet tool restore", scripts);
        Assert.Contains("dotnet pando run build", scripts);
    }

    [Fact]
    public void A_merge_queue_starts_the_pipeline_and_only_a_push_may_write()
    {
        using var repo = new Repo(Samples.Chain);
        var github = Parse(Init(repo, "github"));
        Assert.Contains("merge_group", github["on"]!.Entries.Select(entry => entry.Key));
        Assert.StartsWith(
            "${{ github.event_name == 'push' && github.ref_name == 'main' && secrets.PANDO_WRITE_TOKEN ||",
            github["jobs"]!["run"]!["steps"]!.Items[^2]["env"]!["PANDO_REMOTE_TOKEN"]!.Text
        );
        Assert.Equal(["main", "gh-readonly-queue/main/*"], Parse(Init(repo, "azure"))["trigger"]!.Texts);
    }

    [Theory]
    [InlineData("success success", 0)]
    [InlineData("success skipped", 0)]
    [InlineData("failure skipped", 1)]
    [InlineData("success cancelled", 1)]
    public void The_required_check_fails_with_any_job(string results, int exitCode)
    {
        using var repo = new Repo(Samples.Chain);
        var step = Parse(Init(repo, "github"))["jobs"]!["result"]!["steps"]!.Items.Single();
        repo.Env["RESULTS"] = results;
        repo.Exec("bash", "-ec", step["run"]!.Text!).Exits(exitCode);
    }

    private static string Init(Repo repo, string service, params string[] flags)
    {
        repo.Pando(["init", "--ci", service, .. flags]).Exits(0);
        var text = repo.Read(CiPipeline.GetFilePath(service));
        Assert.IsType<MapNode>(Parse(text));
        return text;
    }

    private static ConfigNode Parse(string pipeline) => YamlParser.Parse(new("pipeline.yml", pipeline));

    private static string ScriptsIn(string pipeline)
    {
        var nodes = Graphs.FindReachable([Parse(pipeline)], node =>
            node.Items.Concat(node.Entries.Select(entry => entry.Value))
        );
        var scripts = nodes.SelectMany(node => node["script"]?.Texts ?? [(node["run"] ?? node["bash"])?.Text ?? ""]);
        return string.Join('\n', scripts);
    }
}
