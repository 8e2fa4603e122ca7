using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Configuration;

/// <summary>Custom executors from a file, a folder or a git repository.</summary>
public class ExecutorTests
{
    [Theory]
    [InlineData("run.sh", "#!/bin/sh\ncat")]
    [InlineData("run.cs", "Console.Write(Console.In.ReadToEnd());")]
    [InlineData("run.cjs", "process.stdin.pipe(process.stdout);")]
    [InlineData(
        "run.mjs",
        "export default ({ workspace, project, task }, options) => console.log(JSON.stringify({ workspace, "
            + "project, task, options }));"
    )]
    public void An_executor_gets_the_request_and_its_content_enters_the_key(string file, string source)
    {
        using var repo = new Repo(
            Samples.Single(
                $"executor: file:tools/{file}\noptions: {{count: 2, on: true, text: '3', list: [a]}}\ncache: true"
            ) + $"-- tools/{file} --\n{source}"
        );
        var request = JsonNode.Parse(repo.Sh("chmod +x tools/*").Commit().Run("t").OutputOf("p:t"))!;
        Assert.Equal("""{"count":2,"on":true,"text":"3","list":["a"]}""", request["options"]!.ToJsonString());
        Assert.Equal(
            $"repo {repo.Root} p custom t",
            $"{request["workspace"]!["name"]} {request["workspace"]!["root"]} {request["project"]!["path"]} "
                + $"{request["project"]!["kind"]} {request["task"]}"
        );
        var again = repo.Run("t");
        Assert.Equal((1, ""), (again.Hits.Length, again.Outcome.Err));
        Assert.Equal(["p:t"], repo.Touch($"tools/{file}").Run("t", "--affected", "--dry-run").Misses);
    }

    [Fact]
    public void All_that_a_folder_executor_imports_enters_the_key()
    {
        using var repo = new Repo(
            Samples.Single("executor: file:dist\ncache: true")
                + "-- dist/index.mjs --\nimport '../lib.mjs';\n-- lib.mjs --"
        );
        repo.Run("t");
        Assert.Single(repo.Touch("lib.mjs").Run("t").Misses);
        Assert.Single(repo.Touch("dist/index.mjs").Run("t").Misses);
    }

    [Fact]
    public void An_executor_from_git_follows_its_ref_and_outlives_its_server()
    {
        using var repo = new Repo(
            Samples.Single("executor: {url: 'git+URL#main', path: bin/run.mjs}\ncache: true")
                + "-- ../remote/bin/run.mjs --\nconsole.log('one');"
        );
        repo.Replace("pando.yaml", "URL", $"file://{repo.Sandbox}/remote")
            .Sh("cd ../remote; git init -qb main; git add -A; git commit -qm one");
        Assert.Equal("one\n", repo.Run("t").OutputOf("p:t"));
        Assert.Single(repo.Run("t").Hits);
        Assert.Equal(
            "two\n",
            repo.Sh("cd ../remote; sed -i s/one/two/ bin/*; git commit -qam two").Run("t").OutputOf("p:t")
        );
        Assert.Contains("the copy from before", repo.Sh("rm -rf ../remote").Run("t").Outcome.Err);
        repo.Sh("rm -rf ../cache").Run("t", "--dry-run");
        repo.Pando("run", "t").IsRefused("pando.yaml:4", "cannot be fetched");
    }

    [Fact]
    public void A_failure_is_the_tasks_and_one_that_cannot_be_resolved_stops_the_run_before_it_starts()
    {
        using var repo = new Repo(
            Samples
                .Single("executor: file:run.mjs\ndependsOn: [first]")
                .Replace("tasks:", "tasks:\n  first: touch $SANDBOX/ran")
        );
        repo.Pando("run", "t").IsRefused("run.mjs does not exist");
        Assert.False(repo.Has("../ran"));
        Assert.Contains(
            "no luck",
            repo.Write("run.mjs", "export default async () => { throw new Error('no luck'); };")
                .Run(1, "t")
                .OutputOf("p:t")
        );
    }

    [Fact]
    public void An_interruption_while_one_is_built_still_writes_the_export()
    {
        using var repo = new Repo(
            Samples.Single("executor: file:tool")
                + """
                -- tool/package.json --
                {"scripts": {"build": "touch $SANDBOX/up; sleep 60"}}
                """
        );
        var pando = repo.Start(Artifacts.Binary, "run", "t", "--export", "../export.json");
        Waiting.Until(() => repo.Has("../up"));
        repo.Sh($"kill -INT {pando.Id}");
        pando.WaitForOutcome().Exits(130);
        Assert.Contains("\"exitCode\": 130", repo.Read("../export.json"));
    }
}
