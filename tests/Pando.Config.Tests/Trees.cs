using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Tests;

/// <summary>Short ways to state a config tree, and what is expected of one.</summary>
internal static class Trees
{
    public static ConfigNode ParseYaml(string text) => YamlParser.Parse(new SourceFile("f", text));

    /// <summary>Prints a tree on one line, in YAML's flow style and without quotes.</summary>
    public static string Print(ConfigNode? node) =>
        node switch
        {
            null => "absent",
            MapNode => "{" + string.Join(", ", node.Entries.Select(PrintEntry)) + "}",
            ListNode => "[" + string.Join(", ", node.Items.Select(Print)) + "]",
            _ => node.Text ?? "null",
        };

    /// <summary>Gives the error that the action must throw, without the excerpt of the file.</summary>
    public static string CatchError(Func<object?> action) =>
        Assert.Throws<UsageException>(action).Message.Split('\n')[0];

    private static string PrintEntry(MapEntry entry) => $"{entry.Key}: {Print(entry.Value)}";
}
