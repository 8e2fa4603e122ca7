using System.Text.Json;
using Pando.Config;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Describe;

/// <summary>One value as <c>describe</c> shows it. Nothing that may be a secret is kept in it.</summary>
/// <param name="Key">Its dotted key, such as <c>cache.maxSize</c>.</param>
/// <param name="Value">A scalar or a list.</param>
/// <param name="Source">Where it was set, or empty.</param>
internal sealed record ResolvedSetting(string Key, ConfigNode Value, string Source)
{
    /// <summary>Keys that no user wrote: only the translation of another tool's file sets them.</summary>
    private static readonly string[] InternalKeys =
    [
        "passesThrough",
        "visibleVariables",
        "mayBeMissing",
        "definition",
        "variables",
        "$schema",
    ];

    /// <summary>A setting for each scalar and each list with items in the tree, under its dotted key.</summary>
    /// <param name="tree">A map of settings, or null.</param>
    /// <param name="except">A key at the top to leave out.</param>
    public static List<ResolvedSetting> Flatten(ConfigNode? tree, string? except = null)
    {
        var settings = new List<ResolvedSetting>();
        if (tree is not null)
            AddEntries(settings, tree, prefix: "", except);
        return settings;
    }

    public static IEnumerable<string> FormatTable(IEnumerable<ResolvedSetting> settings, Palette colours)
    {
        var table = new Table();
        foreach (var setting in settings)
        {
            var source = setting.Source == "" ? "" : colours.Dim(Palette.MakePrintable($"  ({setting.Source})"));
            table.Add(
                "  " + Palette.MakePrintable(setting.Key),
                Palette.MakePrintable(FormatValue(setting.Value)) + source
            );
        }

        return table.Format(colours);
    }

    public static void WriteJson(Utf8JsonWriter json, IEnumerable<ResolvedSetting> settings) =>
        json.WriteObjects("settings", settings, setting =>
        {
            json.WriteString("key", setting.Key);
            json.WritePropertyName("value");
            setting.Value.WriteTo(json);
            json.WriteString("source", setting.Source);
        });

    private static void AddEntries(List<ResolvedSetting> settings, ConfigNode map, string prefix, string? except)
    {
        foreach (var entry in map.Entries.Where(entry => entry.Key != except && !InternalKeys.Contains(entry.Key)))
        {
            var value = entry.Value;
            if (value is MapNode)
                AddEntries(settings, value, $"{prefix}{entry.Key}.", except: null);
            else if (value is not ListNode { Values.Count: 0 })
                settings.Add(new(prefix + entry.Key, HideSecrets(prefix, entry.Key, value), GetSource(value)));
        }
    }

    /// <summary>Hides the values of environment variables, and any credentials in the remote cache's address.</summary>
    private static ConfigNode HideSecrets(string prefix, string key, ConfigNode value)
    {
        if (prefix.EndsWith("env.", StringComparison.Ordinal))
            return new ScalarNode(SourceLocation.BuiltIn, "(set)");

        if (prefix + key == "cache.remote")
        {
            var address = RemoteCacheConfig.ParseAddress(value.Text!)!;
            return new ScalarNode(SourceLocation.BuiltIn, RemoteSettings.RedactAddress(address));
        }

        return DropHiddenKeys(value);
    }

    /// <summary>Drops internal keys and environment variables from the maps in a list.</summary>
    private static ConfigNode DropHiddenKeys(ConfigNode node)
    {
        if (node is ListNode)
            return new ListNode(node.Location, [.. node.Items.Select(DropHiddenKeys)]);
        if (node is not MapNode)
            return node;

        var kept = node
            .Entries.Where(entry => !InternalKeys.Contains(entry.Key) && entry.Key is not ("env" or "environment"))
            .ToList();

        // A dependency with no other key is shown as its task's name alone.
        return kept is [{ Key: "task" }] ? kept[0].Value : MapNode.Create(node.Location, kept);
    }

    /// <summary>A list that several files add to has several sources.</summary>
    private static string GetSource(ConfigNode node)
    {
        if (node.Location.Source.Name == SourceLocation.BuiltIn.Source.Name)
            return SourceLocation.BuiltIn.ToString();

        var parts = node is ListNode { AppendsOnMerge: true } ? node.Items : [node];
        return string.Join(", ", parts.Select(part => part.Location.ToString()).Distinct());
    }

    private static string FormatValue(ConfigNode node)
    {
        if (node.Text is not null)
            return node.Text;

        var isListOfTexts = node is ListNode && node.Items.All(item => item.Text is not null);
        return isListOfTexts ? string.Join(", ", node.Texts) : node.ToJson();
    }
}
