using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Releases;

/// <summary>Release sets: their folders, archives, failures and config mistakes.</summary>
public class ReleaseTests
{
    private const string Sets =
        Samples.Chain
        + """

            -- more.yaml --
            tasks:
              bundle:
                command: test ! -e $SANDBOX/broken && mkdir -p bin/sub && echo $PLACE $PANDO_RELEASE_VERSION > bin/sub/said && cp dist/out bin/settings && ln -s sub/said bin/link && chmod +x bin/sub/said
                dependsOn: [build]
                outputs: [bin/**]
            releases:
              version: {file: VERSION}
              sets:
                edge: {projects: [app, tool], env: {PLACE: edge}, files: {settings: deploy/edge}}
                inner: {projects: [app]}
                tools: {projects: [tool]}
            -- VERSION --
            1.10
            -- deploy/edge --
            laid over
            """;

    [Fact]
    public void A_set_becomes_a_folder_a_list_and_an_archive_that_the_same_files_repeat()
    {
        using var repo = new Repo(Sets);
        Release(repo, "edge").Exits(0);
        Release(repo, "inner").Exits(0);
        Assert.Equal(
            ["edge 1.10\n", "laid over\n", "1.10\n", "app\n"],
            "edge-1.10/app/link edge-1.10/tool/settings inner-1.10/app/sub/said inner-1.10/app/settings"
                .Split(' ')
                .Select(file => repo.Read($"dist/{file}"))
        );

        var list = JsonNode.Parse(repo.Read("dist/edge-1.10/release.json"))!;
        Assert.Equal(
            $"edge 1.10 {repo.Git("rev-parse", "HEAD")} app,tool",
            $"{list["set"]} {list["version"]} {list["commit"]} {string.Join(',', list["projects"]!.AsArray())}"
        );
        Assert.Equal(6, list["files"]!.AsArray().Count);
        repo.Write(
                "../sums",
                string.Concat(list["files"]!.AsArray().Select(file => $"{file!["sha256"]}  {file["path"]}\n"))
            )
            .Sh(
                "cd .. && tar -xzf repo/dist/edge-1.10.tar.gz && cd edge-1.10 && sha256sum -c ../sums && "
                    + "test -x app/sub/said -a -L app/link"
            );
        Assert.Equal("", repo.Git("status", "--porcelain"));

        repo.CloneTo("second")
            .Exec("sh", "-c", "umask 077; $PANDO release edge --config more.yaml --out ../out")
            .Exits(0);
        repo.Sh("cmp ../out/edge-1.10.tar.gz ../repo/dist/edge-1.10.tar.gz");
    }

    [Fact]
    public void A_failed_release_leaves_no_bundle_and_keeps_the_earlier_one()
    {
        using var repo = new Repo(Sets).Write("../broken", "");
        Release(repo, "edge").Exits(1);
        Assert.False(repo.Has("dist"));

        Release(repo.Sh("rm ../broken"), "edge").Exits(0);
        repo.Sh("cp -a dist ../before; touch ../broken");
        Release(repo, "edge", "--force").Exits(1);
        Release(repo, "edge", "--force", "--allow-failure", "app,tool").Exits(1);
        Release(repo.Sh("rm ../broken").Replace("more.yaml", "{settings:", "{link/x:"), "edge").Exits(2);
        repo.Sh("diff -r dist ../before");
    }

    [Fact]
    public void Sets_are_listed_and_a_change_tells_which_to_deploy()
    {
        using var repo = new Repo(Sets);
        string Listed(params string[] flags) =>
            string.Join(
                ' ',
                Release(repo, ["--json", .. flags]).Exits(0).Json["sets"]!.AsArray().Select(set => set!["name"])
            );
        string After(string file)
        {
            repo.Reset().Touch(file);
            return Listed("--affected");
        }

        Assert.Equal(("edge inner tools", ""), (Listed(), Listed("--affected")));
        Assert.Equal(
            ("edge inner", "edge", "edge inner tools"),
            (After("libs/core/src/a"), After("deploy/edge"), After("VERSION"))
        );

        var dry = Release(repo, "tools", "--dry-run", "--json", "--release-version", "2.0.0").Exits(0).Json;
        Assert.Equal(
            ("tool:bundle", "2.0.0", false),
            ((string)dry["tasks"]![1]!["id"]!, (string)dry["release"]!["version"]!, repo.Has("dist"))
        );
    }

    [Theory]
    [InlineData("VERSION", "1.10", "../1", "is no version")]
    [InlineData("more.yaml", "deploy/edge", "deploy/gone", "more.yaml:9")]
    [InlineData("more.yaml", "{settings:", "{../settings:", "inside the bundle")]
    [InlineData("more.yaml", "outputs: [bin/**]", "", "declares no outputs")]
    [InlineData("more.yaml", "[bin/**]", "[//dist/**]", "--out")]
    [InlineData("more.yaml", "bundle:", "other:", "has no task 'bundle'")]
    [InlineData("more.yaml", "edge: {", "egde: {", "Did you mean 'egde'")]
    public void A_mistake_is_refused_before_anything_runs(string file, string before, string after, string message)
    {
        using var repo = new Repo(Sets).Replace(file, before, after);
        Release(repo, "edge").IsRefused(message);
    }

    private static Outcome Release(Repo repo, params string[] arguments) =>
        repo.Pando(["release", "--config", "more.yaml", .. arguments]);
}
