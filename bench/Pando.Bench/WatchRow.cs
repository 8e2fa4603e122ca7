using System.Diagnostics;

namespace Pando.Bench;

/// <summary>From saving a file to the start of its package's task, which dates a file as the first thing it does.</summary>
internal static class WatchRow
{
    public static void Measure(Bench bench)
    {
        const int Packages = 1000;
        var graph = new ProjectGraph(Packages);
        var (bottom, dependents) = graph.FindMostDependedOn();
        var bottomWords = $"a bottom package with {dependents} dependents";
        Row[] rows =
        [
            new($"1,000 packages, `watch`, from saving in {bottomWords} to its task", 11, 0) { MostSeconds = 0.3 },
            new("1,000 packages, `watch`, from saving in a top package to its task", 11, 0) { MostSeconds = 0.3 },
        ];
        if (!bench.Wants(rows))
            return;

        var folder = bench.Clones("node-watch", root => Generator.Node(root, Packages), "pando")[0];
        Processes.Shell(
            folder,
            $"""
            for name in {bottom} {graph.Top}; do
              sed -i "s#mkdir#touch ../../../began-$name; mkdir#" packages/$name/package.json
            done
            """
        );
        var tool = bench.Pando(folder, "watch", "build", "--output", "errors");
        var start = new ProcessStartInfo(tool.Argv[0], tool.Argv[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            Environment = { ["PANDO_CACHE_DIR"] = tool.Variables["PANDO_CACHE_DIR"] },
        };
        using var watch = Process.Start(start)!;
        void AwaitRest()
        {
            while (
                !(watch.StandardOutput.ReadLine() ?? throw new InvalidOperationException("watch has ended")).StartsWith(
                    "Watching",
                    StringComparison.Ordinal
                )
            ) { }

            Thread.Sleep(500);
        }

        try
        {
            AwaitRest();
            foreach (var (row, package) in rows.Zip([bottom, graph.Top]))
            {
                var seconds = Enumerable
                    .Range(0, row.Rounds)
                    .Select(round =>
                    {
                        var source = Path.Join(folder, "packages", package, "src", "m0.js");
                        File.WriteAllText(source, $"// {round}\n");
                        AwaitRest();
                        return
                            (
                                File.GetLastWriteTimeUtc(Path.Join(folder, "..", $"began-{package}"))
                                - File.GetLastWriteTimeUtc(source)
                            ).TotalSeconds
                                is > 0
                                    and var delay
                            ? delay
                            : throw new InvalidOperationException("the task did not run");
                    })
                    .ToList();
                watch.Refresh();
                bench.Report(row, seconds, watch.PeakWorkingSet64 / 1048576.0);
            }
        }
        finally
        {
            watch.Kill();
        }
    }
}
