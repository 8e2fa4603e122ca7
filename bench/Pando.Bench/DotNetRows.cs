namespace Pando.Bench;

/// <summary>
/// pando beside <c>dotnet build</c> and <c>dotnet test</c>, which keep their build nodes and compiler server between
/// runs.
/// </summary>
internal static class DotNetRows
{
    private const string Outputs = "bin";
    private static readonly string Cores = $"{Environment.ProcessorCount}";

    public static void Measure(Bench bench)
    {
        const int Projects = 60;
        var graph = new ProjectGraph(Projects);
        var (bottom, dependents) = graph.FindMostDependedOn();
        Measure(
            bench,
            "build",
            root => Generator.DotNet(root, Projects),
            new Row("60 .NET projects, fresh clone and empty cache", Rounds: 3, Target: 1.1) { Before = Fresh },
            new Row("60 .NET projects, nothing changed", Rounds: 3, Target: 0.02),
            new Row("60 .NET projects, `bin/` and `obj/Debug` deleted", Rounds: 3, Target: 0.15)
            {
                Before = (_, _) => "rm -rf src/*/bin src/*/obj/Debug",
            },
            new Row("60 .NET projects, a method body edited in a top project", Rounds: 3, Target: 0.4)
            {
                Before = Edit(graph.Top),
            },
            new Row(
                $"60 .NET projects, a method body edited in a bottom project with {dependents} dependents",
                Rounds: 3,
                Target: 0.8
            )
            {
                Before = Edit(bottom),
            },
            // pando's builds keep the commit stamp of the run that stored them.
            new Row("60 .NET projects, after an empty commit", Rounds: 3, Target: 0.02)
            {
                Before = (_, _) => "git commit -q --allow-empty -m empty",
                ComparesContent = false,
            }
        );
        Measure(
            bench,
            "test",
            root => Generator.Tests(root, 10),
            new Row("10 xunit projects, nothing cached", Rounds: 3, Target: 1.0) { Before = Fresh },
            new Row("10 xunit projects, one edited", Rounds: 3, Target: 0.5) { Before = Edit(Generator.Name(0)) }
        );
    }

    private static string Fresh(Tool tool, int round) => $"git clean -qfdx; {tool.Forget}";

    private static Func<Tool, int, string> Edit(string project) =>
        (_, round) => $"sed -i -E 's/Value\\(\\) => [0-9]+/Value() => {100 + round}/' src/{project}/C0.cs";

    private static void Measure(Bench bench, string task, Action<string> generate, params Row[] rows)
    {
        if (!bench.Wants(rows))
            return;
        var folders = bench.Clones($"dotnet-{task}", generate, "pando", "dotnet");
        var stage = Path.Join(Path.GetDirectoryName(folders[0]), "stage");
        Tool[] tools =
        [
            bench.Pando(folders[0], "run", task, "--output", "errors", "--parallelism", Cores) with
            {
                Stage = stage,
            },
            new(
                $"`dotnet {task}`",
                folders[1],
                "dotnet",
                task,
                "all.slnx",
                $"-maxCpuCount:{Cores}",
                "-nodeReuse:true",
                "--verbosity",
                "quiet"
            )
            {
                Stage = stage,
            },
        ];
        foreach (var tool in tools)
            tool.Run();
        foreach (var row in rows)
            bench.Compare(row with { Outputs = Outputs }, tools);
    }
}
