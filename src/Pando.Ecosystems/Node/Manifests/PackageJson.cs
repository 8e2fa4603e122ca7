using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>What pando reads from a <c>package.json</c>, or from the manifest that pnpm takes in its place.</summary>
internal sealed partial class PackageJson
{
    public const string FileName = "package.json";

    public static readonly string[] DependencyKeys =
    [
        "dependencies",
        "devDependencies",
        "optionalDependencies",
        "peerDependencies",
    ];

    private bool _hasRustAddonSettings;

    /// <summary>Parses a manifest. Invalid content does not throw, but sets <see cref="Problem"/>.</summary>
    public PackageJson(WorkspacePath path, byte[] content)
    {
        Path = path;
        try
        {
            using var json = ManifestFormats.Parse(path, content);
            ReadFields(json.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or UsageException)
        {
            Problem = DescribeError(error);
            SalvageFields(TextFile.Decode(content));
        }
    }

    public WorkspacePath Path { get; }

    public WorkspacePath Folder => Path.Parent;

    /// <summary>Whether it is a <c>package.json</c>. Only pnpm reads the other formats.</summary>
    public bool IsJson => Path.Name is FileName;

    /// <summary>Why the manifest is not valid, or null if it is.</summary>
    public string? Problem { get; private set; }

    /// <summary>Whether the manifest cannot be parsed, and its text seems to list workspace members.</summary>
    public bool HasUnreadableWorkspaces { get; private set; }

    public string? Name { get; private set; }

    public string? Version { get; private set; }

    public string? Description { get; private set; }

    /// <summary>The declared package manager, such as <c>pnpm@10.1.0</c>.</summary>
    public string? PackageManager { get; private set; }

    /// <summary>The project's tags, from <c>"pando": {"tags": [...]}</c>.</summary>
    public IReadOnlyList<string> Tags { get; private set; } = [];

    /// <summary>The programs under <c>bin</c>.</summary>
    public List<PackageProgram> Programs { get; } = [];

    /// <summary>Whether the package is built from the Rust crate in its folder.</summary>
    public bool IsRustAddon => _hasRustAddonSettings || Scripts.Values.Any(BuildsCrate);

    /// <summary>The patterns under <c>workspaces</c>, or null if there are none.</summary>
    public IReadOnlyList<string>? WorkspacePatterns { get; private set; }

    public Dictionary<string, string> Scripts { get; } = [];

    /// <summary>The dependencies of every kind, each with the range or address that is asked for.</summary>
    public Dictionary<string, string> Dependencies { get; } = [];

    /// <summary>The dependencies that appear only under <c>peerDependencies</c>.</summary>
    public List<string> PeerOnlyDependencies { get; } = [];

    /// <summary>
    /// The peer and development dependencies, except those that are also under <c>dependencies</c> or
    /// <c>optionalDependencies</c>. They are weak: a build need not wait for one, if waiting would make a cycle.
    /// </summary>
    public Dictionary<string, ReferenceKind> WeakDependencies { get; } = [];

    /// <summary>Whether it has overrides or resolutions, in the syntax of any package manager.</summary>
    public bool HasOverrides { get; private set; }

    /// <summary>
    /// Reads the whole file again, with the line of each value. Few commands need that, so it is not kept.
    /// An invalid file gives an empty map.
    /// </summary>
    public ConfigNode ReadTree(WorkspaceRoot root)
    {
        var text = root.ReadTextOrEmpty(Path);
        try
        {
            return ManifestFormats.ParseTree(Path, text);
        }
        catch (UsageException)
        {
            var startOfFile = new SourceLocation(new SourceFile(Path.Value, text), Line: 0, Column: 0);
            return new MapNode(startOfFile, []);
        }
    }

    private static bool BuildsCrate(string script) =>
        script.Contains("wasm-pack ", StringComparison.Ordinal)
        || script.Contains("napi build", StringComparison.Ordinal);

    private static bool IsObject(JsonElement value) => value.ValueKind == JsonValueKind.Object;

    private static string? NullIfEmpty(string? text) => text == "" ? null : text;

    /// <summary>
    /// Converts <c>devEngines.packageManager</c> to the form of <c>packageManager</c>. A range becomes its lowest
    /// version.
    /// </summary>
    private static string? ReadDevEngine(JsonElement engine)
    {
        if (engine.Get("name").Text is not { } name)
            return null;
        if (engine.Get("version").Text is not { } range)
            return name;

        var lowestVersion = range.TrimStart('^', '~', '>', '=', ' ');
        return $"{name}@{lowestVersion}";
    }

    /// <summary>The value is either the list of patterns, or an object with that list under <c>packages</c>.</summary>
    private static IReadOnlyList<string>? ReadWorkspacePatterns(JsonElement workspaces)
    {
        var patterns = IsObject(workspaces) ? workspaces.Get("packages") : workspaces;
        var hasPatterns = patterns.ValueKind == JsonValueKind.Array && patterns.GetArrayLength() > 0;
        return hasPatterns ? [.. patterns.Texts] : null;
    }

    /// <summary>Matches <c>"name": "ui"</c>.</summary>
    [GeneratedRegex(
        """
            "name"\s*:\s*"([^"\r\n]+)"
            """
    )]
    private static partial Regex NameInJson();

    /// <summary>Matches <c>name: ui</c> in YAML or JSON5, with either kind of quotes or none.</summary>
    [GeneratedRegex("""\bname["']?\s*:\s*["']?([^"',\s]+)""")]
    private static partial Regex NameInOtherFormats();

    private void ReadFields(JsonElement root)
    {
        if (!IsObject(root))
        {
            var expected = IsJson ? "a JSON object" : "a map";
            Problem = $"{Path}: it must hold {expected}.";
            return;
        }

        Name = NullIfEmpty(root.Get("name").Text);
        Version = root.Get("version").Text;
        Description = NullIfEmpty(root.Get("description").Text);
        PackageManager = root.Get("packageManager").Text ?? ReadDevEngine(root.Get("devEngines").Get("packageManager"));
        Tags = [.. root.Get("pando").Get("tags").Texts];

        ReadPrograms(root.Get("bin"));
        _hasRustAddonSettings = IsObject(root.Get("napi")) || IsObject(root.Get("neon"));
        WorkspacePatterns = ReadWorkspacePatterns(root.Get("workspaces"));
        ReadScripts(root.Get("scripts"));
        ReadDependencies(root);

        HasOverrides =
            root.Get("overrides").Members.Any()
            || root.Get("resolutions").Members.Any()
            || root.Get("pnpm").Get("overrides").Members.Any();
    }

    private void ReadPrograms(JsonElement bin)
    {
        // A plain string is a single program, which is named after the package.
        if (bin.Text is { } file && Name is not null)
            Programs.Add(new PackageProgram(PackageNames.RemoveScope(Name), file));

        foreach (var program in bin.Members)
            Programs.Add(new PackageProgram(PackageNames.RemoveScope(program.Name), program.Value.Text ?? ""));
    }

    private void ReadScripts(JsonElement scripts)
    {
        foreach (var script in scripts.Members)
        {
            if (script.Value.Text is { } command)
                Scripts[script.Name] = command;
        }
    }

    private void ReadDependencies(JsonElement root)
    {
        foreach (var key in DependencyKeys)
        {
            foreach (var dependency in root.Get(key).Members)
                AddDependency(key, dependency.Name, dependency.Value.Text ?? "");
        }
    }

    /// <summary>
    /// Records a dependency. A name may appear under several keys, which are read in the order of
    /// <see cref="DependencyKeys"/>. Its first range counts, and its strongest kind: required, then peer, then
    /// development. A required dependency is one that <see cref="WeakDependencies"/> lacks, so <c>dependencies</c>
    /// needs no case below.
    /// </summary>
    private void AddDependency(string key, string name, string range)
    {
        var isNew = Dependencies.TryAdd(name, range);
        switch (key)
        {
            case "devDependencies" when isNew:
                WeakDependencies[name] = ReferenceKind.Development;
                break;
            case "optionalDependencies":
                // An optional dependency counts as required.
                WeakDependencies.Remove(name);
                break;
            case "peerDependencies" when isNew:
                WeakDependencies[name] = ReferenceKind.Peer;
                PeerOnlyDependencies.Add(name);
                break;
            case "peerDependencies" when WeakDependencies.ContainsKey(name):
                WeakDependencies[name] = ReferenceKind.Peer;
                break;
        }
    }

    private string DescribeError(Exception error) =>
        error switch
        {
            JsonException json =>
                $"{Path}:{json.LineNumber + 1}: this is not valid JSON. {TextFile.DescribeJsonError(json)}",
            UsageException => error.Message.Split('\n')[0],
            _ => $"{Path}: {error.Message}",
        };

    /// <summary>
    /// Searches the text of a manifest that cannot be parsed for its name, which keeps its dependents linked to it, and
    /// for signs of a member list.
    /// </summary>
    private void SalvageFields(string text)
    {
        var namePattern = IsJson ? NameInJson() : NameInOtherFormats();
        var match = namePattern.Match(text);
        Name = match.Success ? match.Groups[1].Value : null;
        HasUnreadableWorkspaces = text.Contains("\"workspaces\"", StringComparison.Ordinal);
    }
}

/// <summary>A program that a package provides.</summary>
/// <param name="Name">The name that it is installed under.</param>
/// <param name="File">Its file, relative to the package's folder.</param>
internal readonly record struct PackageProgram(string Name, string File);
