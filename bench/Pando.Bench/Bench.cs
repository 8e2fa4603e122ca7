using System.Security.Cryptography;
using System.Text;

namespace Pando.Bench;

/// <summary>Times tools in turn, and checks that they did the same work.</summary>
internal sealed class Bench(string pando, string work, string[] filters)
{
    public string Work => work;

    public string Peers => Path.Join(work, "peers", "node_modules");

    public ResultTable Table { get; } = new();

    public bool Wants(params IEnumerable<Row> rows) =>
        filters.Length == 0 || rows.Any(row => filters.Any(row.Name.Contains));

    /// <summary>Generates a repository, and returns a fresh clone of it for each name.</summary>
    public string[] Clones(string repository, Action<string> generate, params string[] names)
    {
        var folder = Path.Join(work, repository);
        Processes.Shell(work, $"rm -rf {repository}");
        generate(Path.Join(folder, "origin"));

        // git reads a file that is as new as its index every time, until the index is written again.
        var eachName = $"for name in {string.Join(' ', names)}";
        Processes.Shell(folder, $"{eachName}; do git clone -q origin $name; done; sleep 1");
        Processes.Shell(folder, $"{eachName}; do git -C $name status; done");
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

        foreach (var tool in tools)
            tool.Expected?.Check(row, tool);

        var samples = tools.Select(_ => new List<Sample>()).ToArray();
        for (var round = 0; round < row.Rounds; round++)
        {
            // Each round starts with another tool.
            for (var turn = 0; turn < tools.Length; turn++)
            {
                var index = (round + turn) % tools.Length;
                var tool = tools[index];
                samples[index].Add(tool.Run(row.Before(tool, round)));
            }
        }

        if (row.Outputs is not null)
            CheckSameOutputs(row, row.Outputs, tools);

        Table.Print(row, [.. tools.Zip(samples, (tool, taken) => new Measurement(tool.Name, taken))]);
    }

    private static void CheckSameOutputs(Row row, string outputFolder, Tool[] tools)
    {
        var listings = tools.Select(tool => ListOutputs(tool.Folder, outputFolder, row.ComparesContent)).ToHashSet();
        if (listings.Count == 1 && listings.Single() != "")
            return;

        throw new InvalidOperationException($"{row.Name}: the tools left different files in {outputFolder}/, or none");
    }

    /// <summary>One line for each output file of each project: its path, and if asked for, its hash.</summary>
    private static string ListOutputs(string root, string outputFolder, bool withContent)
    {
        var groups = Directory.GetDirectories(root).Where(folder => Path.GetFileName(folder) is "packages" or "src");
        var projects = groups.SelectMany(Directory.GetDirectories);
        var folders = projects.Select(project => Path.Join(project, outputFolder)).Where(Directory.Exists);
        var files = folders.SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories));

        var listing = new StringBuilder();
        foreach (var file in files.Order(StringComparer.Ordinal))
        {
            var hash = withContent ? Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file))) : "";
            listing.AppendLine($"{Path.GetRelativePath(root, file)} {hash}");
        }

        return listing.ToString();
    }
}
