using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Ecosystems;

/// <summary>Projects of several ecosystems in one workspace.</summary>
public class MixedEcosystemTests
{
    private const string Assets =
        "-- apps/chat/assets/package.json --\n{\"name\": \"assets\", \"scripts\": {\"build\": \"echo bundled\", \"test\": \"echo tested\"}}\n";

    [Fact]
    public void A_subtree_of_several_kinds_is_tested_and_drawn_as_one()
    {
        using var repo = new Repo(
            Ignored
                + Mix("apps/chat")
                + ExUnit("apps/chat", "true")
                + Assets
                + Crate("apps/chat/native/nif")
                + GoModule("tools/cli")
                + "-- pando.yaml --\nprojects: {chat: {dependsOn: [assets]}}"
        );
        Assert.Equal(
            ["assets:build", "assets:test", "chat:test", "nif:test"],
            repo.Run("test", "--path", "apps/chat").IdsWhere("status", "ok")
        );
        Assert.Equal(
            [
                "./",
                "├── apps/chat/  chat (mix) → assets",
                "│   ├── assets/  assets (node)",
                "│   └── native/nif/  nif (cargo)",
                "└── tools/cli/  example.test/tools/cli (go)",
            ],
            repo.Pando("graph", "--folders").Lines
        );
        Assert.Contains(
            "  subgraph \"cluster_apps/chat\" { label=\"apps/chat\";",
            repo.Pando("graph", "--folders", "--format", "dot").Lines
        );
        Assert.Equal(["assets", "chat"], repo.Commit().AffectedBy("apps/chat/assets/app.js"));
        Assert.Equal(["nif"], repo.AffectedBy("apps/chat/native/nif/src/lib.rs"));
    }

    [Fact]
    public void A_missing_toolchain_is_one_warning_and_the_other_projects_work()
    {
        using var repo = new Repo(
            Mix("apps/chat", """{:base, path: "../base"}""")
                + Mix("apps/base")
                + Assets
                + Crate("r1")
                + Crate("r2")
                + GoModule("g")
                + Python("p")
        );
        repo.KeepOnly("git", "node");
        var warnings = repo.Pando("list").Exits(0).Err.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(["elixir", "cargo", "go", "python3"], warnings.Select(warning => warning.Split('\'')[1]));
        Assert.Equal(["base", "chat", "example.test/g", "p", "r1", "r2"], repo.Affected());
        Assert.Equal(["chat > base"], repo.Edges());
        var run = repo.Run(1, "build");
        Assert.Equal(["assets:build"], run.IdsWhere("status", "ok"));
        Assert.Contains("Install Rust", run.OutputOf("r1:build"));
    }

    [Fact]
    public void Shared_paths_take_every_build_and_tasks_there_do_not_overlap()
    {
        using var repo = new Repo(
            "-- pando.yaml --\nsharedPaths: {build: .build, dependencies: .deps}\n-- .gitignore --\nCargo.lock\n"
                + Mix("a", settings: """build_path: "own" """)
                + Mix("b")
                + Crate("r")
                + Samples.Net10
                + "\n"
                + Samples.CSharp("Lib")
        );
        var run = repo.Run("build", "-j", "8");
        Assert.All(["mix/dev/lib/a", "mix/dev/lib/b", "cargo/debug/libr.rlib", "dotnet/bin/Lib/debug/Lib.dll"], path =>
            Assert.True(repo.Has($".build/{path}"), path)
        );
        Assert.Equal("", repo.Git("status", "--porcelain"));
        Assert.Equal(["Lib:build"], repo.Sh("rm -r .build/dotnet/bin").Run("Lib:build").Hits);
        var first = run["a:build"];
        var second = run["b:build"];
        Assert.True(
            Math.Abs(((DateTime)first["startedAt"]! - (DateTime)second["startedAt"]!).TotalMilliseconds) + 2
                >= Math.Min((int)first["durationMs"]!, (int)second["durationMs"]!)
        );

        repo.Install("mix", "mkdir $SANDBOX/inside && sleep 0.2 && rmdir $SANDBOX/inside && echo $MIX_DEPS_PATH");
        Assert.Contains(
            repo.PathOf(".deps"),
            repo.Pando("exec", "--kind", "mix", "-j", "8", "--", "mix", "anything").Exits(0).Out
        );
        repo.Add(Samples.CSharp("other/Lib"))
            .Pando("list")
            .IsRefused("Lib/Lib.csproj and other/Lib/Lib.csproj would overwrite each other");
    }
}
