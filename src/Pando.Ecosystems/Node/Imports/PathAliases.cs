using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>The <c>paths</c> and <c>baseUrl</c> that hold in each folder.</summary>
/// <param name="checkout">The files.</param>
/// <param name="packageFolder">Where the workspace's package of a name lies, since a configuration may extend one of its files.</param>
internal sealed class PathAliases(Checkout checkout, Func<string, WorkspacePath?> packageFolder)
{
    private static readonly string[] Names = ["tsconfig.json", "jsconfig.json"];

    private readonly ConcurrentDictionary<WorkspacePath, Aliases> _byFolder = new();
    private readonly ConcurrentDictionary<WorkspacePath, JsonElement> _manifests = new();

    /// <summary>The package that an import names, and the path inside it.</summary>
    public static (string Package, string Inside) Split(string specifier)
    {
        var parts = specifier.Split('/');
        var length = specifier.StartsWith('@') ? 2 : 1;
        return (string.Join('/', parts.Take(length)), string.Join('/', parts.Skip(length)));
    }

    public Aliases In(WorkspacePath folder) => _byFolder.GetOrAdd(folder, _ => Names
                .Select(name => folder.Child(name))
                .Where(checkout.Sources.Listing.Contains)
                .ToList()
                is [var config, ..]
                ? Read(config)
            : folder.IsRoot || folder.IsOutside ? new([], [])
            : In(folder.Parent));

    /// <summary>The packages that a manifest's <c>imports</c> put in place of a name such as <c>#db</c>, under any condition.</summary>
    public IEnumerable<string> PackagesBehind(WorkspacePath manifest, string specifier) =>
        _manifests
            .GetOrAdd(manifest, Parse)
            .Get("imports")
            .Members.Where(rule => Wildcard.Matches(rule.Name, specifier, Wildcards.Simple))
            .SelectMany(rule =>
                Graphs.Reachable([rule.Value], choice =>
                    choice.Members.Select(member => member.Value).Concat(choice.Items)
                )
            )
            .Select(choice => choice.Text)
            .OfType<string>()
            .Where(target => !target.StartsWith('.'));

    private JsonElement Parse(WorkspacePath config)
    {
        try
        {
            using var json = TextFile.ParseJson(Disk.TryRead(checkout.Root.Absolute(config)) ?? "{}"u8.ToArray());
            return json.RootElement.Clone();
        }
        catch (JsonException error)
        {
            checkout.Notices.Warn(
                $"{config}:{error.LineNumber + 1}: this is not valid JSON, so imports by its paths make no edges. {TextFile.Reason(error)}"
            );
            return default;
        }
    }

    private Aliases Read(WorkspacePath main)
    {
        var parsed = new Dictionary<WorkspacePath, JsonElement>();
        JsonElement Json(WorkspacePath config) =>
            parsed.TryGetValue(config, out var known) ? known : parsed[config] = Parse(config);
        WorkspacePath AsFile(WorkspacePath path) =>
            path.Name.EndsWith(".json") ? path
            : Directory.Exists(checkout.Root.Absolute(path)) ? path.Child(Names[0])
            : new(path.Value + ".json");
        IEnumerable<WorkspacePath> Extended(WorkspacePath config) =>
            Json(config)
                .Get("extends")
                .Texts.Reverse()
                .Select(name =>
                    name.StartsWith('.')
                        ? checkout.Root.Resolve(config.Parent, name)
                        : packageFolder(Split(name).Package)?.Join(Split(name).Inside)
                )
                .OfType<WorkspacePath>()
                .Select(AsFile);

        // A configuration often only refers to others beside it, which hold the settings.
        var referenced = Json(main)
            .Get("references")
            .Items.Select(reference => reference.Get("path").Text)
            .OfType<string>()
            .Select(path => AsFile(checkout.Root.Resolve(main.Parent, path)))
            .Where(config => config.Parent == main.Parent);
        var rules = new List<(string Pattern, WorkspacePath[] Targets)>();
        foreach (var chain in referenced.Prepend(main).ToList().Select(config => Graphs.Reachable([config], Extended)))
        {
            (WorkspacePath Folder, JsonElement Value) Option(string name) =>
                chain
                    .Select(config => (config.Parent, Json(config).Get("compilerOptions").Get(name)))
                    .FirstOrDefault(found => found.Item2.ValueKind != JsonValueKind.Undefined);
            WorkspacePath Resolve(WorkspacePath from, string written) =>
                written.StartsWith("${configDir}", StringComparison.Ordinal)
                    ? main.Parent.Join(written[12..])
                    : checkout.Root.Resolve(from, written);
            var (paths, baseUrl) = (
                Option("paths"),
                Option("baseUrl") is (var folder, { Text: { } url }) ? Resolve(folder, url) : default(WorkspacePath?)
            );
            rules.AddRange(
                paths.Value.Members.Select(rule =>
                    (rule.Name, rule.Value.Texts.Select(target => Resolve(baseUrl ?? paths.Folder, target)).ToArray())
                )
            );
            if (baseUrl is { } start)
                rules.Add(("*", [start.Child("*")]));
        }

        return new(
            [.. parsed.Keys],
            [.. rules.OrderByDescending(rule => rule.Pattern.IndexOf('*') is >= 0 and var star ? star : int.MaxValue)]
        );
    }
}

/// <param name="Files">The configurations that they come from.</param>
/// <param name="Rules">The closest fit first.</param>
internal sealed record Aliases(
    IReadOnlyList<WorkspacePath> Files,
    IReadOnlyList<(string Pattern, WorkspacePath[] Targets)> Rules
)
{
    /// <summary>The paths that an import may stand for, in the order that they are tried.</summary>
    public IEnumerable<WorkspacePath> Expand(string specifier) =>
        Rules.SelectMany(rule =>
            rule.Pattern.Split('*') switch
            {
                [var whole] when whole == specifier => rule.Targets,
                [var start, var end]
                    when specifier.Length >= start.Length + end.Length
                        && specifier.StartsWith(start, StringComparison.Ordinal)
                        && specifier.EndsWith(end, StringComparison.Ordinal) => rule.Targets.Select(target =>
                    WorkspacePath.Root.Join(target.Value.Replace("*", specifier[start.Length..^end.Length]))
                ),
                _ => [],
            }
        );
}
