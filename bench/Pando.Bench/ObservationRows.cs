namespace Pando.Bench;

/// <summary>What it costs to observe tasks, and to look up what was observed.</summary>
internal static class ObservationRows
{
    private const int Packages = 20;
    private const string BuildConfig = """{"tasks": {"build": {"dependsOn": ["^build"], "outputs": ["dist/**"]}}}""";
    private static readonly string Cores = $"{Environment.ProcessorCount}";

    public static void Measure(Bench bench)
    {
        MeasureXunit(bench);
        MeasureCompiling(bench);
        MeasureAutomaticHits(bench);
        MeasureManyReads(bench);
    }

    private static void MeasureXunit(Bench bench)
    {
        const int Projects = 10;
        var row = new Row("10 xunit projects, nothing cached, observed", Rounds: 5, Target: 1.05)
        {
            Before = (tool, _) => $"git clean -qfdx; {tool.Forget}",
        };
        if (!bench.Wants(row))
            return;

        var folders = bench.Clones("observed-xunit", root => Generator.Tests(root, Projects), "on", "off");
        CompareWithUnobserved(bench, row, folders, "test", taskCount: 2 * Projects);
    }

    private static void MeasureCompiling(Bench bench)
    {
        var row = new Row("20 packages built by `tsc`, nothing cached, observed", Rounds: 5, Target: 1.1)
        {
            Before = (tool, _) => $"rm -rf packages/*/dist; {tool.Forget}",
            Outputs = "dist",
        };
        if (!bench.Wants(row))
            return;

        var folders = CloneTypeScript(bench, "observed-tsc", "on", "off");
        foreach (var folder in folders)
            Generator.Write(folder, "pando.json", BuildConfig);
        CompareWithUnobserved(bench, row, folders, "build", Packages);
    }

    private static void MeasureAutomaticHits(Bench bench)
    {
        var row = new Row("20 packages built by `tsc`, all hits under `--auto-cache`", Rounds: 15, Target: 1.0)
        {
            Outputs = "dist",
        };
        if (!bench.Wants(row))
            return;

        var folders = CloneTypeScript(bench, "automatic-tsc", "pando", "turbo");
        Generator.Write(folders[1], "turbo.json", BuildConfig);
        var pando = Run(bench, folders[0], "build", "--auto-cache") with
        {
            Expected = ExpectedTasks.ObservedHits(Packages),
        };
        var turbo = NodeRows.Turbo(bench, folders[1]);
        bench.Compare(row, NodeRows.Warm(pando), NodeRows.Warm(turbo));

        var countHits = $"'{turbo.Argv[0]}' run build --dry=json | grep -c '\"status\": \"HIT\"'";
        Require(turbo.Folder, countHits, Packages, "hits of turbo");
    }

    private static void MeasureManyReads(Bench bench)
    {
        var miss = new Row("A task that reads 100,000 undeclared files, observed and stored", Rounds: 5, Target: 12)
        {
            Before = (tool, _) => tool.Forget,
        };
        var hit = new Row("A task that reads 100,000 undeclared files, a hit", Rounds: 7, Target: 12);
        if (!bench.Wants(miss, hit))
            return;

        Tool[] tools = [CreateReader(bench, 100_000), CreateReader(bench, 10_000) with { Name = "pando at 10,000" }];
        var oneMiss = ExpectedTasks.Misses(1, areObserved: true);
        bench.Compare(miss, [.. tools.Select(tool => tool with { Expected = oneMiss })]);
        bench.Compare(hit, [.. tools.Select(tool => tool with { Expected = ExpectedTasks.ObservedHits(1) })]);
    }

    private static Tool CreateReader(Bench bench, int files)
    {
        var folder = bench.Clones($"reads-{files}", root => ObservationGenerator.Reader(root, files), "pando")[0];
        var tool = NodeRows.Warm(Run(bench, folder, "build"));
        var listInputs = $"PANDO_CACHE_DIR='{tool.Variables["PANDO_CACHE_DIR"]}' '{tool.Argv[0]}' inputs build --json";
        Require(folder, $"{listInputs} | grep -o 'data/d[0-9]*/f[0-9]*.txt' | wc -l", files, "undeclared inputs");
        return tool;
    }

    private static void CompareWithUnobserved(Bench bench, Row row, string[] folders, string task, int taskCount)
    {
        var observed = Run(bench, folders[0], task, "--observe", "auto") with
        {
            Expected = ExpectedTasks.Misses(taskCount, areObserved: true),
        };
        var unobserved = Run(bench, folders[1], task, "--observe", "off") with
        {
            Name = "`--observe off`",
            Expected = ExpectedTasks.Misses(taskCount, areObserved: false),
        };
        bench.Compare(row, observed, unobserved);
    }

    /// <summary>Each clone has its own compiler, since pando would not hash one in the temporary folder.</summary>
    private static string[] CloneTypeScript(Bench bench, string repository, params string[] names)
    {
        var folders = bench.Clones(
            repository,
            root => ObservationGenerator.TypeScript(root, Packages, bench.Peers),
            names
        );
        foreach (var folder in folders)
            Processes.Shell(folder, "npm ci --prefer-offline --no-audit --no-fund");
        return folders;
    }

    private static Tool Run(Bench bench, string folder, string task, params string[] flags) =>
        bench.Pando(folder, ["run", task, "--output", "errors", "--parallelism", Cores, .. flags]);

    private static void Require(string folder, string countScript, int expected, string what) =>
        Processes.Shell(
            folder,
            $"""
            count=$({countScript} || true)
            [ "$count" -eq {expected} ] || ! echo "There are $count {what}, not {expected}."
            """
        );
}
