namespace Pando.Bench;

/// <summary>pando beside Turborepo, Nx and git.</summary>
internal static class NodeRows
{
    private const string Outputs = "dist";
    private const string DeleteOutputs = "rm -rf packages/*/dist";
    private static readonly string Cores = $"{Environment.ProcessorCount}";

    public static void Measure(Bench bench)
    {
        Row smallHits = new("100 packages, all hits", 15, 0.7) { Outputs = Outputs },
            smallCold =
                new("100 packages, empty cache", 3, 0.2)
                {
                    Outputs = Outputs,
                    Before = (tool, _) => $"{DeleteOutputs}; {tool.Forget}",
                },
            hits = new("1,000 packages, all hits", 11, 0.5) { Outputs = Outputs, MostMegabytes = 150 },
            restored =
                new("1,000 packages, outputs deleted", 7, 0.6) { Outputs = Outputs, Before = (_, _) => DeleteOutputs },
            affected =
                new("1,000 packages, `list --affected` after one edit", 21, 2.5)
                {
                    Before = (_, round) => $"echo '// {round}' > packages/p0000/src/m0.js",
                },
            rules = new("1,000 packages, every rule that needs no build", 11, 0) { MostSeconds = 0.5 },
            huge = new("10,000 packages, all hits", 7, 12);

        if (bench.Wants(smallHits, smallCold))
        {
            WithPeers(bench, 100, tools =>
            {
                bench.Compare(smallHits, tools);
                bench.Compare(smallCold, tools);
            });
        }

        if (bench.Wants(hits, restored))
        {
            WithPeers(bench, 1000, tools =>
            {
                bench.Compare(hits, tools);
                bench.Compare(restored, tools);
            });
        }

        if (bench.Wants(rules))
        {
            bench.Compare(
                rules,
                Warm(bench.Pando(bench.Clones("node-rules", root => Generator.Ruled(root, 1000), "pando")[0], "rules"))
            );
        }

        if (bench.Wants(affected, huge))
        {
            var folder = bench.Clones("node-alone", root => Generator.Node(root, 1000), "pando")[0];
            bench.Compare(
                affected,
                bench.Pando(folder, "list", "--affected"),
                new("`git status`", folder, "git", "status")
            );
            if (bench.Wants(huge))
            {
                bench.Compare(
                    huge,
                    Warm(Build(bench, bench.Clones("node-10000", root => Generator.Node(root, 10_000), "pando")[0])),
                    Warm(Build(bench, folder)) with
                    {
                        Name = "pando at 1,000",
                    }
                );
            }
        }
    }

    public static Tool Turbo(Bench bench, string folder, params string[] options) =>
        new(
            "turbo",
            folder,
            [
                Directory
                    .GetFiles(bench.Peers, "turbo", SearchOption.AllDirectories)
                    .MaxBy(file => new FileInfo(file).Length)!,
                "run",
                "build",
                "--output-logs=errors-only",
                $"--concurrency={Cores}",
                .. options,
            ]
        )
        {
            Forget = "rm -rf .turbo packages/*/.turbo",
        };

    public static Tool Build(Bench bench, string folder) =>
        bench.Pando(folder, "run", "build", "--output", "errors", "--parallelism", Cores);

    private static void WithPeers(Bench bench, int count, Action<Tool[]> measure)
    {
        // Filling the peers' caches takes many minutes, so repositories that a finished run left are used again.
        var (repository, names) = (Path.Join(bench.Work, $"node-{count}"), new[] { "pando", "turbo", "nx" });
        var finished = Path.Join(repository, "finished");
        var folders = File.Exists(finished)
            ? [.. names.Select(name => Path.Join(repository, name))]
            : bench.Clones($"node-{count}", root => Generator.Node(root, count), names);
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
            measure([.. tools.Select(tool => Warm(tool, StandInForNpm(bench)))]);
            File.WriteAllText(finished, "");
        }
        finally
        {
            Processes.Time(folders[2], [nx, "daemon", "--stop"]);
        }
    }

    /// <summary>Fills a tool's cache, and lets it settle.</summary>
    private static Tool Warm(Tool tool, string? path = null)
    {
        (path is null ? tool : tool with { Variables = new(tool.Variables) { ["PATH"] = path } }).Run();
        tool.Run();
        tool.Run();
        return tool;
    }

    /// <summary>A PATH whose npm runs the build script at once. The real one would take ten minutes to fill a cache, in a run that is not timed.</summary>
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
