namespace Pando.Bench;

/// <summary>pando beside Turborepo, Nx and git.</summary>
internal static class NodeRows
{
    private const string Outputs = "dist";
    private const string DeleteOutputs = "rm -rf packages/*/dist";
    private static readonly string Cores = $"{Environment.ProcessorCount}";

    public static void Measure(Bench bench)
    {
        CompareWithPeers(
            bench,
            packages: 100,
            new Row("100 packages, all hits", Rounds: 15, Target: 0.7),
            new Row("100 packages, empty cache", Rounds: 3, Target: 0.2)
            {
                Before = (tool, _) => $"{DeleteOutputs}; {tool.Forget}",
            }
        );
        CompareWithPeers(
            bench,
            packages: 1000,
            new Row("1,000 packages, all hits", Rounds: 11, Target: 0.5) { MostMegabytes = 150 },
            new Row("1,000 packages, outputs deleted", Rounds: 7, Target: 0.6) { Before = (_, _) => DeleteOutputs }
        );
        MeasureRules(bench);
        MeasureAffectedAndScaling(bench);
    }

    /// <summary>turbo's native binary, which is far larger than the script of the same name that starts it.</summary>
    public static Tool Turbo(Bench bench, string folder, params string[] options)
    {
        var candidates = Directory.GetFiles(bench.Peers, "turbo", SearchOption.AllDirectories);
        var binary = candidates.MaxBy(file => new FileInfo(file).Length)!;
        string[] argv = [binary, "run", "build", "--output-logs=errors-only", $"--concurrency={Cores}", .. options];
        return new Tool("turbo", folder, argv) { Forget = "rm -rf .turbo packages/*/.turbo" };
    }

    public static Tool Build(Bench bench, string folder) =>
        bench.Pando(folder, "run", "build", "--output", "errors", "--parallelism", Cores);

    private static void MeasureRules(Bench bench)
    {
        var row = new Row("1,000 packages, every rule that needs no build", Rounds: 11, Target: 0)
        {
            MostSeconds = 0.5,
        };
        if (!bench.Wants(row))
            return;

        var folder = bench.Clones("node-rules", root => Generator.NodeWithRules(root, 1000), "pando")[0];
        bench.Compare(row, Warm(bench.Pando(folder, "rules")));
    }

    private static void MeasureAffectedAndScaling(Bench bench)
    {
        var affected = new Row("1,000 packages, `list --affected` after one edit", Rounds: 21, Target: 2.5)
        {
            Before = (_, round) => $"echo '// {round}' > packages/p0000/src/m0.js",
        };
        var scaling = new Row("10,000 packages, all hits", Rounds: 7, Target: 12);
        if (!bench.Wants(affected, scaling))
            return;

        var folder = bench.Clones("node-alone", root => Generator.Node(root, 1000), "pando")[0];
        var gitStatus = new Tool("`git status`", folder, "git", "status");
        bench.Compare(affected, bench.Pando(folder, "list", "--affected"), gitStatus);
        if (!bench.Wants(scaling))
            return;

        var largeFolder = bench.Clones("node-10000", root => Generator.Node(root, 10_000), "pando")[0];
        var large = Warm(Build(bench, largeFolder));
        var small = Warm(Build(bench, folder)) with { Name = "pando at 1,000" };
        bench.Compare(scaling, large, small);
    }

    private static void CompareWithPeers(Bench bench, int packages, params Row[] rows)
    {
        if (!bench.Wants(rows))
            return;

        // Filling the peers' caches takes many minutes, so repositories that a finished run left are used again.
        var repository = Path.Join(bench.Work, $"node-{packages}");
        string[] names = ["pando", "turbo", "nx"];
        var finished = Path.Join(repository, "finished");
        var folders = File.Exists(finished)
            ? [.. names.Select(name => Path.Join(repository, name))]
            : bench.Clones($"node-{packages}", root => Generator.Node(root, packages), names);
        File.Delete(finished);
        var nx = Path.Join(bench.Peers, ".bin", "nx");
        Processes.Shell(folders[2], $"ln -sfn '{bench.Peers}' node_modules");
        Tool[] tools =
        [
            Build(bench, folders[0]),
            Turbo(bench, folders[1]),
            new(
                "Nx",
                folders[2],
                nx,
                "run-many",
                "--target=build",
                $"--parallel={Cores}",
                "--output-style=static-failures-only"
            )
            {
                Variables = { ["NX_CACHE_DIRECTORY"] = Path.Join(folders[2], ".nx", "cache") },
                Forget = $"NX_CACHE_DIRECTORY=$PWD/.nx/cache '{nx}' reset --only-cache",
            },
        ];
        try
        {
            foreach (var tool in tools)
                Warm(tool, StandInForNpm(bench));
            foreach (var row in rows)
                bench.Compare(row with { Outputs = Outputs }, tools);
            File.WriteAllText(finished, "");
        }
        finally
        {
            Processes.Time(folders[2], [nx, "daemon", "--stop"]);
        }
    }

    /// <summary>Fills a tool's cache, and lets it settle.</summary>
    public static Tool Warm(Tool tool, string? path = null)
    {
        var filler = tool with { Variables = new(tool.Variables) };
        if (path is not null)
            filler.Variables["PATH"] = path;

        filler.Run();
        tool.Run();
        tool.Run();
        return tool;
    }

    /// <summary>
    /// A PATH whose npm runs the build script at once. The real one would take ten minutes to fill a cache, in a run
    /// that is not timed.
    /// </summary>
    public static string StandInForNpm(Bench bench)
    {
        var folder = Path.Join(bench.Work, "stand-in");
        Generator.Write(
            folder,
            "npm",
            """
            #!/bin/sh
            [ "$1" = run ] || PATH=${PATH#*stand-in:} exec npm "$@"
            mkdir -p dist && cat src/*.js > dist/index.js
            """
        );
        Processes.Shell(folder, "chmod +x npm");
        return $"{folder}:{Environment.GetEnvironmentVariable("PATH")}";
    }
}
