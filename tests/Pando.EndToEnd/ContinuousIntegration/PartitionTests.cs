using System.Text.RegularExpressions;
using Pando.Config.Syntax;
using Pando.Platform;

namespace Pando.EndToEnd.ContinuousIntegration;

/// <summary>A run that is split across CI machines: partitions, timings, the matrix and the summary.</summary>
public class PartitionTests
{
    private const string Tested =
        Samples.Chain
        + """

            -- more.yaml --
            tasks:
              test: {command: "cat dist/out; test $PANDO_PROJECT_NAME != lib", dependsOn: [build], cache: true}
            """;

    [Fact]
    public void Four_partitions_in_four_clones_give_the_results_of_one_run()
    {
        using var repo = new Repo(Tested);
        static IEnumerable<string> Results(RunExport ran) =>
            ran.IdsWhere("task", "test").Select(id => $"{id} {ran[id]["status"]} {ran.OutputOf(id)}");
        var whole = repo.Run(1, "test", "--config", "more.yaml");

        repo.StartRemoteStore("http");
        var shares = Enumerable
            .Range(1, 4)
            .Select(number =>
                repo.CloneTo($"clone{number}")
                    .Run(
                        number == 3 ? 1 : 0,
                        "test",
                        "--config",
                        "more.yaml",
                        "--partitions",
                        "4",
                        "--partition",
                        $"{number}"
                    )
            )
            .ToList();
        Assert.Equal(Results(whole), shares.SelectMany(Results));
        Assert.Equal(["core:build", "lib:build"], shares[2].RemoteHits);
    }

    [Fact]
    public void Timings_balance_the_shares_and_a_hit_counts_as_the_run_behind_it()
    {
        using var repo = new Repo(Samples.Chain).Write(
            "../times.json",
            """
            {"tasks": [{"project": "app", "task": "build", "durationMs": 2, "savedMs": 900}, {"project": "core", "task": "build", "durationMs": 100},
              {"project": "lib", "task": "build", "durationMs": 200}, {"project": "gone", "task": "build", "durationMs": 5000}]}
            """
        );
        string[] Share(string number) =>
            repo.Run("build", "--no-deps", "--partitions", "2", "--partition", number, "--timings", "../times.json")
                .IdsWhere("task", "build");

        Assert.Equal(["app:build"], Share("1"));
        Assert.Equal(["core:build", "lib:build", "tool:build"], Share("2"));
        repo.Pando("run", "build", "--partitions", "1", "--timings", "none.json").IsRefused("none.json", "--export");
        repo.Pando("run", "build", "--partitions", "1", "--timings", "pando.yaml").IsRefused("pando.yaml:1");
    }

    [Fact]
    public void The_matrix_has_no_more_partitions_than_there_is_work()
    {
        using var repo = new Repo(Samples.Chain);
        Assert.Equal(
            ["""{"include":[{"partition":1,"partitions":2},{"partition":2,"partitions":2}]}"""],
            repo.Pando("matrix", "build", "--max", "2").Exits(0).Lines
        );
        Assert.Equal(["""{"include":[]}"""], repo.Pando("matrix", "build", "--affected").Exits(0).Lines);
        Assert.Equal(
            2,
            repo.Touch("libs/lib/src/a").Pando("matrix", "build", "--affected", "--max", "9").Json["include"]!
                .AsArray()
                .Count
        );
        repo.Pando("matrix", "biuld").IsRefused("'build'");
    }

    [Fact]
    public void The_summary_lists_each_task_and_shows_failed_output_as_text()
    {
        using var repo = new Repo(Samples.Single("command: echo '```<b>'; exit 3"));
        repo.Run(1, "t", "--summary", "../summary.md");
        Assert.Contains("| ❌ | t | p | failed with exit code 3", repo.Read("../summary.md"));
        Assert.Contains("````text\n```<b>\n````", repo.Read("../summary.md"));
    }

    [Theory]
    [InlineData("github", ".github/workflows/pando.yml", "GITHUB_BASE_REF")]
    [InlineData("gitlab", ".gitlab-ci.yml", "CI_MERGE_REQUEST_TARGET_BRANCH_NAME")]
    [InlineData("azure", "azure-pipelines.yml", "SYSTEM_PULLREQUEST_TARGETBRANCH")]
    public void The_scripts_of_a_pipeline_run_a_share_of_what_a_pull_request_affects(
        string service,
        string file,
        string target
    )
    {
        using var repo = new Repo(Samples.Chain)
            .Install("pando", "exec $PANDO \"$@\"")
            .Install("dotnet", "echo \"$@\" > $SANDBOX/installed");
        repo.Pando("init", "--ci", service).Exits(0);
        repo.Pando("init", "--ci", service).IsRefused("never overwrites");
        Assert.Matches("blob:none", repo.Read(file));
        Assert.DoesNotMatch("@[A-Z_]+@", repo.Read(file));

        var nodes = Graphs.FindReachable([YamlParser.Parse(new(file, repo.Read(file)))], node =>
            node.Items.Concat(node.Entries.Select(entry => entry.Value))
        );
        var scripts = nodes
            .SelectMany(node => node["script"]?.Texts ?? [(node["run"] ?? node["bash"])?.Text!])
            .OfType<string>()
            .ToList();
        repo.Commit().CloneTo("agent").Sh("git checkout -qb change").Touch("libs/lib/src/a").Commit();
        foreach (
            var (names, value) in new[]
            {
                ($"{target} CI_DEFAULT_BRANCH", "main"),
                ("CI", "true"),
                (
                    "PARTITIONS CI_NODE_TOTAL SYSTEM_TOTALJOBSINPHASE PARTITION CI_NODE_INDEX "
                        + "SYSTEM_JOBPOSITIONINPHASE",
                    "2"
                ),
                ("CI_PROJECT_DIR AGENT_TEMPDIRECTORY", repo.Sandbox),
                ("GITHUB_OUTPUT GITHUB_STEP_SUMMARY", repo.PathOf("../output")),
            }
        )
        {
            Array.ForEach(names.Split(' '), name => repo.Env[name] = value);
        }

        var printed = repo.Exec("bash", "-ec", string.Join('\n', scripts)).Exits(0).Out;
        Assert.Equal(
            ["built core", "built lib"],
            Regex.Matches(printed, @"^built \w+", RegexOptions.Multiline).Select(match => match.Value)
        );
        Assert.StartsWith("tool install --global pando", repo.Read("../installed"));
    }
}
