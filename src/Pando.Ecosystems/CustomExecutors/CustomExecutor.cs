using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>A custom executor: a C# file, a JavaScript module or package, or any executable, from a path or from git.</summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="definition">Its address, and how to fetch and build it.</param>
/// <param name="project">The folder where a relative path is looked for, if the workspace has nothing there.</param>
internal sealed partial class CustomExecutor(Checkout checkout, ConfigNode definition, WorkspacePath project)
{
    private static readonly Lazy<string> Bridge = new(() =>
        new EmbeddedFiles(typeof(CustomExecutor)).Text("bridge.mjs")
    );
    private readonly ConfigNode _url = definition["url"]!;
    private string? _fetched;

    public Checkout Checkout => checkout;

    public string Address => _url.Text! + (definition["path"] is { } path ? $" ({path.Text})" : "");

    /// <summary>How to start it. Null until it is resolved.</summary>
    public IReadOnlyList<string>? Argv { get; private set; }

    /// <summary>Its file or folder, if that is on this machine already and not from git.</summary>
    public string? LocalPath =>
        _url.Text!.StartsWith("file:", StringComparison.Ordinal)
        && _url.Text["file:".Length..] is var written
        && Uri.UnescapeDataString(written.StartsWith("//", StringComparison.Ordinal) ? written[2..] : written)
            is var path
            ? new[] { WorkspacePath.Root, project }
                .Select(from => checkout.Root.Absolute(checkout.Root.Resolve(from, path)))
                .OrderBy(candidate => !Path.Exists(candidate))
                .First()
            : null;

    /// <summary>The files that it is made of, where it is local: a package's sources, or a module and all that it imports by path.</summary>
    public List<WorkspacePath> Files()
    {
        if (LocalPath is not { } path)
            return [];
        if (!Directory.Exists(path))
            return Graphs.Reachable([checkout.Root.Relative(path)], Imports);

        // What its own install and build write must not make it another executor.
        var folder = checkout.Root.Relative(path);
        var watched = definition["watch"]?.Items.Select(matcher => (matcher["pattern"] ?? matcher).Text!).ToList();
        var own =
            watched is not null ? GlobSet.Find(checkout.Root, [GlobSet.Parse(folder, watched)])
            : checkout.Sources.Listing.Under(folder) is { IsEmpty: false } listed ? [.. listed]
            : Disk.Walk(checkout.Root, folder, inner => inner.Name is not "node_modules");
        return [.. Graphs.Reachable(own, file => Imports(file).Where(import => !folder.Holds(import))).Order()];
    }

    /// <summary>A hash of its content. For one from git that has never been fetched, there is none yet.</summary>
    public Digest Identity() =>
        LocalPath is null
            ? Digest.Of([
                Path.GetFileName(_fetched ?? new GitSource(_url).LastFetched()) ?? "",
                definition["path"]?.Text ?? "",
            ])
            : Digest.Of(Files().Select(file => $"{file} {checkout.Digests.Following(file).Digest}"));

    /// <summary>Finds out, without fetching or building, whether a local one can run.</summary>
    /// <exception cref="UsageException">It cannot.</exception>
    public void Check()
    {
        if ("rust".Equals(definition["kind"]?.Text, StringComparison.OrdinalIgnoreCase))
            throw Rust();
        if (LocalPath is { } path)
            Check(path);
    }

    /// <summary>Fetches and builds it, unless that has been done. Returns how to start it.</summary>
    /// <exception cref="UsageException">It cannot be fetched, built or run.</exception>
    public IReadOnlyList<string> Resolve(CancellationToken cancellation)
    {
        using var measured = checkout.Timeline.Measure($"resolve {Address}");
        var path = LocalPath
            ?? Path.GetFullPath(
                definition["path"]?.Text?.TrimStart('/') ?? ".",
                _fetched = new GitSource(_url).Fetch(definition["pull"]?.Flag ?? true, checkout.Notices)
            );
        Check(path);
        var builder = new ExecutorBuilder(checkout.Notices, _url, cancellation);
        if (Directory.Exists(path))
        {
            var isForced = "always".Equals(definition["rebuild"]?.Text, StringComparison.OrdinalIgnoreCase);
            path = File.Exists(Path.Join(path, "package.json"))
                ? builder.Package(path, isForced ? Digest.Of($"{Guid.NewGuid()}") : Identity())
                : Entry(path)!;
        }

        return Argv = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".cs" => ["dotnet", "exec", builder.CSharp(path)],
            ".js" or ".mjs" or ".cjs" => ["node", "--input-type=module", "--eval", Bridge.Value, path],
            _ => [path],
        };
    }

    private static string? Entry(string folder) =>
        Disk.List(folder)
            .Where(entry => !entry.IsFolder && Path.GetFileNameWithoutExtension(entry.Name) is "executor" or "index")
            .Select(entry => Path.Join(folder, entry.Name))
            .Min();

    [GeneratedRegex("""\b(?:from|import|require)\s*\(?\s*['"](\.\.?/[^'"]+)['"]""")]
    private static partial Regex RelativeImport();

    private IEnumerable<WorkspacePath> Imports(WorkspacePath file) =>
        Path.GetExtension(file.Name) is not (".js" or ".mjs" or ".cjs")
            ? []
            : RelativeImport()
                .Matches(TextFile.TryRead(checkout.Root.Absolute(file)) ?? "")
                .Select(import => checkout.Root.Resolve(file.Parent, import.Groups[1].Value))
                .SelectMany(target =>
                    Wildcard
                        .ExpandBraces("{,.js,.json,/index.js}")
                        .Select(ending => new WorkspacePath(target.Value + ending))
                )
                .Where(target => File.Exists(checkout.Root.Absolute(target)));

    private UsageException Rust() =>
        _url.Place.Error(
            $"{Address} is a Rust executor, which pando cannot run. Build it as a program, and give that as a command."
        );

    private void Check(string path)
    {
        if (!Path.Exists(path))
            throw _url.Place.Error($"the executor {Address} is not there: {path} does not exist.");
        if (!Directory.Exists(path) || File.Exists(Path.Join(path, "package.json")))
            return;
        if (File.Exists(Path.Join(path, "Cargo.toml")))
            throw Rust();
        if (Entry(path) is null)
        {
            throw _url.Place.Error(
                $"the executor {Address} is a folder with no package.json. Name a file in it{(LocalPath is null ? ", with 'path'" : "")}."
            );
        }
    }
}
