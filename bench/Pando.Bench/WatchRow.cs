using System.Diagnostics;

namespace Pando.Bench;

/// <summary>The time from saving a file to the start of its package's task, which first touches a file.</summary>
internal static class WatchRow
{
    private const int Packages = 1000;
    private const int Rounds = 11;

    public static void Measure(Bench bench)
    {
        var graph = new ProjectGraph(Packages);
        var (bottom, dependents) = graph.FindMostDependedOn();
        var bottomRow = CreateRow($"a bottom package with {dependents} dependents");
        var topRow = CreateRow("a top package");
        if (!bench.Wants(bottomRow, topRow))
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

        using var watch = Start(bench.Pando(folder, "watch", "build", "--output", "errors"));
        try
        {
            WaitUntilIdle(watch);
            bench.Table.Print(bottomRow, [MeasureEdits(watch, folder, bottom)]);
            bench.Table.Print(topRow, [MeasureEdits(watch, folder, graph.Top)]);
        }
        finally
        {
            watch.Kill();
        }
    }

    private static Row CreateRow(string package) =>
        new($"1,000 packages, `watch`, from saving in {package} to its task", Rounds, Target: 0) { MostSeconds = 0.3 };

    private static Process Start(Tool tool)
    {
        var start = new ProcessStartInfo(tool.Argv[0], tool.Argv[1..])
        {
            WorkingDirectory = tool.Folder,
            RedirectStandardOutput = true,
            Environment = { ["PANDO_CACHE_DIR"] = tool.Variables["PANDO_CACHE_DIR"] },
        };
        return Process.Start(start)!;
    }

    private static Measurement MeasureEdits(Process watch, string folder, string package)
    {
        var source = Path.Join(folder, "packages", package, "src", "m0.js");
        var touchedByTask = Path.Join(folder, "..", $"began-{package}");
        var delays = new List<TimeSpan>();
        for (var round = 0; round < Rounds; round++)
        {
            File.WriteAllText(source, $"// {round}\n");
            WaitUntilIdle(watch);

            var delay = File.GetLastWriteTimeUtc(touchedByTask) - File.GetLastWriteTimeUtc(source);
            if (delay <= TimeSpan.Zero)
                throw new InvalidOperationException("the task did not run");
            delays.Add(delay);
        }

        watch.Refresh();
        var megabytes = watch.PeakWorkingSet64 / (1024.0 * 1024);
        return new Measurement("pando", delays.ConvertAll(delay => new Sample(delay.TotalSeconds, megabytes)));
    }

    private static void WaitUntilIdle(Process watch)
    {
        var line = "";
        while (!line.StartsWith("Watching", StringComparison.Ordinal))
            line = watch.StandardOutput.ReadLine() ?? throw new InvalidOperationException("watch has ended");

        Thread.Sleep(500);
    }
}
