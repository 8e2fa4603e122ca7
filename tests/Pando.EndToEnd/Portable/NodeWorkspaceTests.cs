namespace Pando.EndToEnd.Portable;

/// <summary>Each command on a workspace that real npm or pnpm has installed.</summary>
public abstract class NodeWorkspaceTests : IDisposable
{
    private readonly Repo _repo;
    private readonly string _manager;

    protected NodeWorkspaceTests(string manager, string range, string rootFiles)
    {
        _manager = manager;
        _repo = new Repo(CreateFiles(range) + rootFiles).InstallPnpm();
    }

    /// <summary>One test, so that the workspace is installed once.</summary>
    [Fact]
    public void Every_command_works()
    {
        _repo.Pando("run", "//:install").Exits(0);
        _repo.Commit();

        FindsTheGraphAndWhatChanged();
        BuildsAndRestores();
        PassesArgumentsThroughShims();
        TestsAndChecks();
        WatchesAndStopsAScript();
        Releases();
        SharesEntriesWithAnotherClone();
    }

    public void Dispose()
    {
        _repo.Dispose();
        GC.SuppressFinalize(this);
    }

    private string CreateFiles(string range) =>
        $$"""
            -- pando.yaml --
            tasks:
              install: {scope: workspace, command: [{{_manager}}, install, --offline]}
              build: {outputs: [dist/**]}
              test: {cache: true}
            projects:
              app: {tasks: {bundle: {command: copy-main release, outputs: [release/**]} } }
            rules:
              - {use: forbidden-dependencies, options: {names: [left-pad]} }
            releases: {version: 1.2.3, sets: {web: {projects: [app]} } }
            -- .gitignore --
            node_modules
            dist/
            release/
            -- packages/tool/package.json --
            {"name": "tool", "version": "1.0.0", "bin": {"copy-main": "copy.js", "save-arguments": "save.js"} }
            -- packages/tool/copy.js --
            #!/usr/bin/env node
            require("fs").cpSync("main.js", `${process.argv[2]}/main.js`);
            -- packages/tool/save.js --
            #!/usr/bin/env node
            require("fs").writeFileSync("../../../args", process.argv.slice(2).map((word) => word + "\0").join(""));
            -- packages/lib/package.json --
            {"name": "lib", "version": "1.0.0", "main": "dist/main.js", "scripts": {"build": "copy-main dist"},
             "devDependencies": {"tool": "{{range}}"} }
            -- packages/lib/main.js --
            exports.answer = 42;
            -- packages/app/package.json --
            {"name": "app", "version": "1.0.0", "dependencies": {"lib": "{{range}}"},
             "devDependencies": {"tool": "{{range}}"},
             "scripts": {"build": "copy-main dist", "test": "node main.js", "save": "save-arguments",
               "wait": "copy-main dist && child sleep ../../../id"} }
            -- packages/app/main.js --
            require("assert").equal(require("lib").answer, 42);

            """;

    private void FindsTheGraphAndWhatChanged()
    {
        Assert.Equal(["app > lib", "app > tool", "lib > tool"], _repo.Edges());
        Assert.Contains("app", _repo.Pando("graph", "--format", "dot").Exits(0).Out);

        var status = _repo.Touch("packages/lib/main.js").Pando("status", "--json").Exits(0).Json["projects"]!;
        Assert.Equal("affected", (string?)status[0]!["status"]);
        Assert.Equal("packages/lib/main.js", (string?)status[1]!["files"]![0]);
        _repo.Reset();
    }

    private void BuildsAndRestores()
    {
        Assert.Equal(["app:build", "lib:build"], _repo.Run("build").Misses);

        _repo.Delete("packages/lib/dist").Touch("packages/app/main.js");
        var second = _repo.Run("build");

        Assert.Equal(["lib:build"], second.Hits);
        Assert.Equal(["app:build"], second.Misses);
        Assert.Equal(_repo.Read("packages/lib/main.js"), _repo.Read("packages/lib/dist/main.js"));
        _repo.Reset();
    }

    private void PassesArgumentsThroughShims()
    {
        string[] arguments = [.. ChildTasks.HardArguments, .. ChildTasks.PercentArguments];

        _repo.Run(["save", "--", .. arguments]);
        Assert.Equal(arguments, _repo.ReadArguments("../args"));

        _repo.Delete("../args").Pando(["exec", "-p", "app", "--", "save-arguments", "a\nb", .. arguments]).Exits(0);
        Assert.Equal(["a\nb", .. arguments], _repo.ReadArguments("../args"));
    }

    private void TestsAndChecks()
    {
        _repo.Replace("packages/lib/main.js", "42", "41");
        Assert.Equal(["app:test"], _repo.Run(1, "test", "--affected").IdsWhere("status", "error"));

        _repo.Reset().Check(0, "--except", "audit");
        Assert.Contains("app:tests", _repo.Manifest("PASS"));

        _repo.Replace(
            "packages/lib/package.json",
            "\"devDependencies\": {",
            "\"devDependencies\": {\"left-pad\": \"1\", "
        );
        Assert.StartsWith("error forbidden-dependencies lib packages/lib/package.json", Assert.Single(_repo.Rules(1)));
        _repo.Reset();
    }

    private void WatchesAndStopsAScript()
    {
        var watch = new BackgroundRun(_repo, "watch", "build");
        watch.WaitFor("Watching for changes");
        _repo.Touch("packages/lib/main.js");
        watch.WaitFor("Watching for changes", count: 2);
        Assert.Equal(_repo.Read("packages/lib/main.js"), _repo.Read("packages/lib/dist/main.js"));
        Assert.Equal(130, watch.Interrupt());

        var run = new BackgroundRun(_repo.Reset(), "run", "wait");
        using var script = run.WaitForSleeper("../id");
        Assert.Equal(130, run.Interrupt());
        Waiting.Until(() => script.HasExited);
    }

    private void Releases()
    {
        _repo.Pando("release", "web").Exits(0);

        Assert.Equal(_repo.Read("packages/app/main.js"), _repo.Read("dist/web-1.2.3/app/main.js"));
        Assert.True(_repo.Has("dist/web-1.2.3.tar.gz"));
        Assert.Equal("", _repo.Git("status", "--porcelain"));
    }

    private void SharesEntriesWithAnotherClone()
    {
        _repo.Env["PANDO_REMOTE_CACHE"] = new Uri(_repo.PathOf("../remote")).AbsoluteUri;
        _repo.Env["PANDO_REMOTE_MODE"] = "write";
        _repo.Run("build");

        _repo.CloneTo("second").Pando("run", "//:install").Exits(0);

        Assert.Equal(["app:build", "lib:build"], _repo.Run("build").RemoteHits);
    }
}

public sealed class NpmWorkspaceTests()
    : NodeWorkspaceTests("npm", "*", "-- package.json --\n{\"private\": true, \"workspaces\": [\"packages/*\"]}\n");

public sealed class PnpmWorkspaceTests()
    : NodeWorkspaceTests(
        "pnpm",
        "workspace:*",
        "-- package.json --\n{\"private\": true}\n-- pnpm-workspace.yaml --\npackages: [packages/*]\n"
    );
