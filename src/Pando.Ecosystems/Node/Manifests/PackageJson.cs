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

    public PackageJson(WorkspacePath path, byte[] content)
    {
        Path = path;
        try
        {
            using var json = ManifestFormats.Parse(path, content);
            var root = json.RootElement;
            var expected = IsJson ? "a JSON object" : "a map";
            Problem = root.ValueKind == JsonValueKind.Object ? null : $"{path}: it must hold {expected}.";
            Name = root.Get("name").Text is { Length: > 0 } name ? name : null;
            Version = root.Get("version").Text;
            Description = root.Get("description").Text is { Length: > 0 } description ? description : null;
            PackageManager = root.Get("packageManager").Text
                ?? ReadDevEngine(root.Get("devEngines").Get("packageManager"));
            Tags = [.. root.Get("pando").Get("tags").Texts];
            ReadPrograms(root.Get("bin"));
            IsAddon =
                root.Get("napi").ValueKind == JsonValueKind.Object
                || root.Get("neon").ValueKind == JsonValueKind.Object;
            var workspaces = root.Get("workspaces");
            var members = workspaces.ValueKind == JsonValueKind.Object ? workspaces.Get("packages") : workspaces;
            Members =
                members.ValueKind == JsonValueKind.Array && members.GetArrayLength() > 0 ? [.. members.Texts] : null;
            foreach (var script in root.Get("scripts").Members.Where(script => script.Value.Text is not null))
                Scripts[script.Name] = script.Value.Text!;
            ReadDependencies(root);
            HasOverrides =
                root.Get("overrides").Members.Any()
                || root.Get("resolutions").Members.Any()
                || root.Get("pnpm").Get("overrides").Members.Any();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or UsageException)
        {
            Problem = error switch
            {
                JsonException json => $"{path}:{json.LineNumber + 1}: this is not valid JSON. {TextFile.Reason(json)}",
                UsageException => error.Message.Split('\n')[0],
                _ => $"{path}: {error.Message}",
            };

            // Keeping its name keeps the edges that lead to it.
            var name = (IsJson ? NameInJson() : NameInOtherFormats()).Match(TextFile.Decode(content));
            Name = name.Success ? name.Groups[1].Value : null;
            HasBrokenMembers = TextFile.Decode(content).Contains("\"workspaces\"", StringComparison.Ordinal);
        }
    }

    public WorkspacePath Path { get; }

    public WorkspacePath Folder => Path.Parent;

    /// <summary>Whether every package manager reads it, and not only pnpm.</summary>
    public bool IsJson => Path.Name is FileName;

    public string? Problem { get; }

    /// <summary>Whether it cannot be read, and seems to list members.</summary>
    public bool HasBrokenMembers { get; }

    public string? Name { get; }

    public string? Version { get; }

    public string? Description { get; }

    /// <summary>Such as <c>pnpm@10.1.0</c>.</summary>
    public string? PackageManager { get; }

    public IReadOnlyList<string> Tags { get; } = [];

    /// <summary>The file of each of its programs, by the name that it is installed under.</summary>
    public List<(string Name, string File)> Programs { get; } = [];

    /// <summary>Whether it is built from the crate in its folder.</summary>
    public bool IsAddon
    {
        get =>
            field
            || Scripts.Values.Any(script =>
                script.Contains("wasm-pack ", StringComparison.Ordinal)
                || script.Contains("napi build", StringComparison.Ordinal)
            );
    }

    /// <summary>The patterns under <c>workspaces</c>, if it has any.</summary>
    public IReadOnlyList<string>? Members { get; }

    public Dictionary<string, string> Scripts { get; } = [];

    /// <summary>Each dependency of any sort, with the range or address that is asked for.</summary>
    public Dictionary<string, string> Dependencies { get; } = [];

    /// <summary>Those of them that are nothing but peers.</summary>
    public List<string> OnlyPeers { get; } = [];

    /// <summary>Those of them that are under neither <c>dependencies</c> nor <c>optionalDependencies</c>.</summary>
    public Dictionary<string, ReferenceKind> WeakDependencies { get; } = [];

    /// <summary>Whether it forces versions on the packages below it, in any package manager's words.</summary>
    public bool HasOverrides { get; }

    /// <summary>All of the file, with the line of each value. Few commands need that.</summary>
    public ConfigNode Tree(WorkspaceRoot root)
    {
        var text = TextFile.TryRead(root.Absolute(Path)) ?? "";
        try
        {
            return ManifestFormats.ParseTree(Path, text);
        }
        catch (UsageException)
        {
            return new MapNode(new(new(Path.Value, text), 0, 0), []);
        }
    }

    /// <summary>In the form of <c>packageManager</c>. Of a range, the lowest version stands for all.</summary>
    private static string? ReadDevEngine(JsonElement engine)
    {
        if (engine.Get("name").Text is not { } name)
            return null;
        return engine.Get("version").Text is { } range ? $"{name}@{range.TrimStart('^', '~', '>', '=', ' ')}" : name;
    }

    [GeneratedRegex(
        """
            "name"\s*:\s*"([^"\r\n]+)"
            """
    )]
    private static partial Regex NameInJson();

    [GeneratedRegex("""\bname["']?\s*:\s*["']?([^"',\s]+)""")]
    private static partial Regex NameInOtherFormats();

    private void ReadPrograms(JsonElement bin)
    {
        if (bin.Text is { } only && Name is not null)
            Programs.Add((Name.Split('/')[^1], only));
        foreach (var program in bin.Members)
            Programs.Add((program.Name.Split('/')[^1], program.Value.Text ?? ""));
    }

    private void ReadDependencies(JsonElement root)
    {
        foreach (var key in DependencyKeys)
        {
            foreach (var dependency in root.Get(key).Members)
            {
                var name = dependency.Name;
                var isNew = Dependencies.TryAdd(name, dependency.Value.Text ?? "");
                switch (key)
                {
                    case "devDependencies" when isNew:
                        WeakDependencies[name] = ReferenceKind.Development;
                        break;
                    case "optionalDependencies":
                        WeakDependencies.Remove(name);
                        break;
                    case "peerDependencies" when isNew || WeakDependencies.ContainsKey(name):
                        WeakDependencies[name] = ReferenceKind.Peer;
                        break;
                }

                if (isNew && key == "peerDependencies")
                    OnlyPeers.Add(name);
            }
        }
    }
}
