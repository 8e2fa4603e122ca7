using System.Text.Json;
using Pando.Model.Configuration;

namespace Pando.Model.Tests;

/// <summary>Builds config trees from JSON, since the real parsers are in a higher layer.</summary>
internal static class Nodes
{
    public static readonly SourceLocation Nowhere = new(new SourceFile("test", ""), Line: 0, Column: 0);

    /// <param name="json">Single quotes stand for double ones.</param>
    public static ConfigNode Parse(string json)
    {
        using var document = JsonDocument.Parse(json.Replace('\'', '"'));
        return Convert(document.RootElement);
    }

    /// <summary>Gives JSON in the form that <see cref="Parse"/> takes.</summary>
    public static string Print(ConfigNode? node) => node!.ToJson().Replace('"', '\'');

    private static ConfigNode Convert(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => MapNode.Create(Nowhere, element.EnumerateObject().Select(ConvertProperty)),
            JsonValueKind.Array => new ListNode(Nowhere, [.. element.EnumerateArray().Select(Convert)]),
            JsonValueKind.String => new ScalarNode(Nowhere, element.GetString(), IsQuoted: true),
            _ => new ScalarNode(Nowhere, element.GetRawText()),
        };

    private static MapEntry ConvertProperty(JsonProperty property) =>
        new(property.Name, Nowhere, Convert(property.Value));
}
