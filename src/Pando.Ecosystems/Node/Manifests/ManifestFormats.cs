using System.Text;
using System.Text.Json;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>The formats of a package's manifest: JSON, and for pnpm also JSON5 and YAML.</summary>
internal static class ManifestFormats
{
    private const string Json5Name = "package.json5";
    private const string YamlName = "package.yaml";

    /// <summary>Where a folder has several, pnpm reads the first.</summary>
    public static readonly string[] FileNames = [PackageJson.FileName, Json5Name, YamlName];

    public static bool IsFileName(ReadOnlySpan<char> name) => name is PackageJson.FileName or Json5Name or YamlName;

    /// <summary>Parses a manifest in the format that its file name implies.</summary>
    /// <exception cref="JsonException">It is not valid JSON or JSON5.</exception>
    /// <exception cref="UsageException">It is not valid YAML.</exception>
    public static JsonDocument Parse(WorkspacePath path, byte[] content) =>
        TextFile.ParseJson(ConvertToJson(path, content));

    /// <summary>Parses a manifest into a tree that knows the line of each value.</summary>
    /// <exception cref="UsageException">It is not valid.</exception>
    public static ConfigNode ParseTree(WorkspacePath path, string text) =>
        path.Name switch
        {
            Json5Name => JsonParser.Parse(new SourceFile(path.Value, Json5.ToJson(text)), lastKeyWins: true),
            YamlName => YamlParser.Parse(new SourceFile(path.Value, text)),
            _ => JsonParser.Parse(new SourceFile(path.Value, text), lastKeyWins: true),
        };

    private static byte[] ConvertToJson(WorkspacePath path, byte[] content) =>
        path.Name switch
        {
            Json5Name => Encoding.UTF8.GetBytes(Json5.ToJson(TextFile.Decode(content))),
            YamlName => ConvertYamlToJson(path, content),
            _ => content,
        };

    private static byte[] ConvertYamlToJson(WorkspacePath path, byte[] content)
    {
        var tree = ParseTree(path, TextFile.Decode(content));
        return JsonWriting.ToBytes(json => WriteAsJson(tree, json));
    }

    /// <summary>
    /// Writes each scalar of a map as a string, because YAML needs no quotes around a range such as <c>2</c> or a
    /// script such as <c>false</c>.
    /// </summary>
    private static void WriteAsJson(ConfigNode node, Utf8JsonWriter json)
    {
        switch (node)
        {
            case MapNode:
                json.WriteStartObject();
                foreach (var entry in node.Entries)
                {
                    json.WritePropertyName(entry.Key);
                    WriteAsJson(entry.Value, json);
                }

                json.WriteEndObject();
                break;
            case ListNode:
                node.WriteTo(json);
                break;
            default:
                json.WriteStringValue(node.Text);
                break;
        }
    }
}
