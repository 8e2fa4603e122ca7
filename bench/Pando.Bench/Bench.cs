using System.Security.Cryptography;

namespace Pando.Bench;

/// <summary>A tool, with a copy of the repository that only it works in.</summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Folder">Its copy.</param>
/// <param name="Argv">The command that is timed.</param>
internal sealed record Tool(string Name, string Folder, params string[] Argv)
{
    public Dictionary<string, string?> Variables { get; init; } = [];

    /// <summary>A script that empties its cache.</summary>
    public string Forget { get; init; } = "true";

    /// <summary>Where its copy is moved while it works, so that outputs which hold their own path can be compared.</summary>
    public string? Stage { get; init; }

    public Sample Run(string? before = null)
    {
        if (Stage is not null)
            Directory.Move(Folder, Stage);
        try
        {
            if (before is not null)
                Processes.Shell(Stage ?? Folder, before);
            return Processes.Time(Stage ?? Folder, Argv, Variables);
        }
        finally
        {
            if (Stage is not null)
                Directory.Move(Stage, Folder);
        }
    }
}

/// <summary>One line of work to compare the tools on.</summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Rounds">How many times each tool is timed.</param>
/// <param name="Target">The most that pando may take, as a share of the second tool's time.</param>
internal sealed record Row(string Name, int Rounds, double Target)
{
    /// <summary>The script to run, untimed, before a tool's turn in a round.</summary>
    public Func<Tool, int, string?> Before { get; init; } = (_, _) => null;

    /// <summary>The name of the folders whose files all tools must leave the same.</summary>
    public string? Outputs { get; init; }

    public bool ComparesContent { get; init; } = true;

    public double? MostMegabytes { get; init; }

    /// <summary>For a row that has no peer.</summary>
    public double? MostSeconds { get; init; }

    /// <summary>For a target that several tools make up: its words, and the seconds that the tools' medians allow.</summary>
    public (string Words, Func<double[], double> Seconds)? Allowance { get; init; }
}

/// <summary>Times tools in turn, checks that they did the same work, and prints the table.</summary>
internal sealed class Bench(string pando, string work, string[] filters)
{
    public string Work => work;

    public string Peers => Path.Join(work, "peers", "node_modules");

    public bool Missed { get; private set; }

    public bool Wants(params IEnumerable<Row> rows) =>
        filters.Length == 0 || rows.Any(row => filters.Any(row.Name.Contains));

    /// <summary>Generates a repository, and returns a fresh clone of it for each name.</summary>
    public string[] Clones(string repository, Action<string> generate, params string[] names)
    {
        var folder = Path.Join(work, repository);
        Processes.Shell(work, $"rm -rf {repository}");
        generate(Path.Join(folder, "origin"));

        // git distrusts a file that is as new as its index, and reads it every time until the index is written again.
        Processes.Shell(
            folder,
            $"for name in {string.Join(' ', names)}; do git clone -q origin $name; done; sleep 1; for name in {string.Join(' ', names)}; do git -C $name status; done"
        );
        return [.. names.Select(name => Path.Join(folder, name))];
    }

    public Tool Pando(string folder, params string[] arguments) =>
        new("pando", folder, [pando, .. arguments])
        {
            Variables = { ["PANDO_CACHE_DIR"] = folder + "-cache" },
            Forget = $"rm -rf .pando '{folder}-cache'",
        };

    /// <summary>The first tool is pando, and the second is the one that the target is about.</summary>
    public void Compare(Row row, params Tool[] tools)
    {
        if (!Wants(row))
            return;
        var samples = tools.Select(_ => new List<Sample>()).ToArray();
        for (var round = 0; round < row.Rounds; round++)
        {
            foreach (var turn in Enumerable.Range(round, tools.Length).Select(turn => turn % tools.Length))
                samples[turn].Add(tools[turn].Run(row.Before(tools[turn], round)));
        }

        if (
            row.Outputs is { } name
            && tools.Select(tool => Outputs(tool.Folder, name, row.ComparesContent)).Distinct().ToList()
                is not [{ Length: > 0 }]
        )
        {
            throw new InvalidOperationException($"{row.Name}: the tools left different files in {name}/, or none");
        }

        var medians = samples
            .Select(all => new Sample(
                Median(all.Select(sample => sample.Seconds)),
                Median(all.Select(sample => sample.Megabytes))
            ))
            .ToArray();
        foreach (var (i, tool) in tools.Index())
        {
            var ratio = medians[0].Seconds / medians[i].Seconds;
            var isBaseline = tool.Name.StartsWith("pando", StringComparison.Ordinal) && i == 1;
            var target =
                i == 0 && row.MostMegabytes is { } most ? Verdict($"≤ {most} MB", medians[0].Megabytes <= most)
                : i == 0 && row.MostSeconds is { } limit ? Verdict($"< {limit} s", medians[0].Seconds < limit)
                : i == 0 && row.Allowance is var (words, allowed)
                    ? Verdict(
                        $"≤ {words}",
                        medians[0].Seconds <= allowed([.. medians.Select(median => median.Seconds)])
                    )
                : i != 1 || row.Allowance is not null ? ""
                : isBaseline
                    ? Verdict(
                        $"≤ {row.Target} for time and memory",
                        ratio <= row.Target && medians[0].Megabytes / medians[1].Megabytes <= row.Target
                    )
                : Verdict($"≤ {row.Target}", ratio <= row.Target);
            var spread =
                $"{Seconds(samples[i].Min(sample => sample.Seconds))}–{Seconds(samples[i].Max(sample => sample.Seconds))}";
            Console.WriteLine(
                $"| {(i == 0 ? row.Name : "")} | {tool.Name} | {Seconds(medians[i].Seconds)} s | {spread} | {medians[i].Megabytes:0} MB | {(i == 0 ? "" : $"{ratio:0.000}")} | {target} |"
            );
        }
    }

    /// <summary>For a time that is not that of a whole process.</summary>
    public void Report(Row row, List<double> seconds, double megabytes) =>
        Console.WriteLine(
            $"| {row.Name} | pando | {Seconds(Median(seconds))} s | {Seconds(seconds.Min())}–{Seconds(seconds.Max())} | {megabytes:0} MB |  | {Verdict($"< {row.MostSeconds} s", Median(seconds) < row.MostSeconds)} |"
        );

    private static string Seconds(double seconds) =>
        seconds.ToString(
            seconds < 1 ? "0.000"
            : seconds < 10 ? "0.00"
            : "0.0"
        );

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    private static string Outputs(string root, string name, bool withContent) =>
        string.Concat(
            Directory
                .GetDirectories(root)
                .Where(folder => Path.GetFileName(folder) is "packages" or "src")
                .SelectMany(Directory.GetDirectories)
                .Select(project => Path.Join(project, name))
                .Where(Directory.Exists)
                .SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
                .Order(StringComparer.Ordinal)
                .Select(file =>
                    $"{Path.GetRelativePath(root, file)} {(withContent ? Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file))) : "")}\n"
                )
        );

    private string Verdict(string target, bool isMet)
    {
        Missed |= !isMet;
        return $"{target}: {(isMet ? "met" : "**missed**")}";
    }
}
