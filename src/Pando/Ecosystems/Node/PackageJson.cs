using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Config.Syntax;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>What pando reads from a <c>package.json</c>.</summary>
internal sealed partial class PackageJson
{
    public const string FileName = "package.json";
    public static readonly string[] DependencyKeys = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

    public PackageJson(WorkspacePath path, byte[] content)
    {
        Path = path;
        try
        {
            using var json = TextFile.ParseJson(content);
            var root = json.RootElement;
            Problem = root.ValueKind == JsonValueKind.Object ? null : $"{path}: it must hold a JSON object.";
            Name = root.Get("name").Text is { Length: > 0 } name ? name : null;
            Version = root.Get("version").Text;
            Description = root.Get("description").Text is { Length: > 0 } description ? description : null;
            PackageManager = root.Get("packageManager").Text;
            Tags = [.. root.Get("pando").Get("tags").Texts];
            Programs = root.Get("bin").Text is not null && Name is not null ? [Name.Split('/')[^1]] : [.. root.Get("bin").Members.Select(program => program.Name)];
            IsAddon = root.Get("napi").ValueKind == JsonValueKind.Object || root.Get("neon").ValueKind == JsonValueKind.Object;
            var workspaces = root.Get("workspaces");
            var members = workspaces.ValueKind == JsonValueKind.Object ? workspaces.Get("packages") : workspaces;
            Members = members.ValueKind == JsonValueKind.Array && members.GetArrayLength() > 0 ? [.. members.Texts] : null;
            foreach (var script in root.Get("scripts").Members.Where(script => script.Value.Text is not null))
                Scripts[script.Name] = script.Value.Text!;
            foreach (var key in DependencyKeys)
            {
                foreach (var dependency in root.Get(key).Members)
                {
                    if (Dependencies.TryAdd(dependency.Name, dependency.Value.Text ?? "") && key == DependencyKeys[^1])
                        OnlyPeers.Add(dependency.Name);
                }
            }

            foreach (var forced in root.Get("overrides").Members.Concat(root.Get("resolutions").Members).Concat(root.Get("pnpm").Get("overrides").Members))
                Overrides[forced.Name.Replace("**/", "")] = forced.Value.Text ?? forced.Value.Get(".").Text;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Problem = error is JsonException json ? $"{path}:{json.LineNumber + 1}: this is not valid JSON. {TextFile.Reason(json)}" : $"{path}: {error.Message}";

            // Keeping its name keeps the edges that lead to it.
            Name = NameInText().Match(TextFile.Decode(content)) is { Success: true } match ? match.Groups[1].Value : null;
            HasBrokenMembers = TextFile.Decode(content).Contains("\"workspaces\"", StringComparison.Ordinal);
        }
    }

    public WorkspacePath Path { get; }

    public WorkspacePath Folder => Path.Parent;

    public string? Problem { get; }

    /// <summary>Whether it cannot be read, and seems to list members.</summary>
    public bool HasBrokenMembers { get; }

    public string? Name { get; }

    public string? Version { get; }

    public string? Description { get; }

    /// <summary>Such as <c>pnpm@10.1.0</c>.</summary>
    public string? PackageManager { get; }

    public IReadOnlyList<string> Tags { get; } = [];

    /// <summary>The names that its programs are installed under.</summary>
    public IReadOnlyList<string> Programs { get; } = [];

    /// <summary>Whether it is built from the crate in its folder.</summary>
    public bool IsAddon { get => field || Scripts.Values.Any(script => script.Contains("wasm-pack ", StringComparison.Ordinal) || script.Contains("napi build", StringComparison.Ordinal)); }

    /// <summary>The patterns under <c>workspaces</c>, if it has any.</summary>
    public IReadOnlyList<string>? Members { get; }

    public Dictionary<string, string> Scripts { get; } = [];

    /// <summary>Each dependency of any sort, with the range or address that is asked for.</summary>
    public Dictionary<string, string> Dependencies { get; } = [];

    /// <summary>Those of them that are nothing but peers.</summary>
    public List<string> OnlyPeers { get; } = [];

    /// <summary>The versions that it forces on every package below it.</summary>
    public Dictionary<string, string?> Overrides { get; } = [];

    /// <summary>All of the file, with the line of each value. Few commands need that.</summary>
    public ConfigNode Tree(WorkspaceRoot root)
    {
        var source = new Source(Path.Value, TextFile.TryRead(root.Absolute(Path)) ?? "");
        try
        {
            return JsonSyntax.Parse(source, lastKeyWins: true);
        }
        catch (Platform.UsageException)
        {
            return new Map(new(source, 0, 0), []);
        }
    }

    [GeneratedRegex("""
        "name"\s*:\s*"([^"\r\n]+)"
        """)]
    private static partial Regex NameInText();
}
