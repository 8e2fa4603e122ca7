using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>Reads one <c>turbo.json</c>, and warns of the settings in it that pando ignores.</summary>
internal static class TurboFile
{
    private static readonly string[] Names = ["turbo.json", "turbo.jsonc"];

    /// <summary>Lists the paths that a folder's file may have.</summary>
    public static IEnumerable<WorkspacePath> ListCandidates(WorkspacePath folder) =>
        Names.Select(name => folder.Child(name));

    /// <summary>Gives a file's tasks. Version 1 of turbo has them under <c>pipeline</c>.</summary>
    public static IEnumerable<MapEntry> GetTasks(ConfigNode file) => (file["tasks"] ?? file["pipeline"])?.Entries ?? [];

    /// <summary>Reads and validates a folder's file. Null if the folder has none, or an empty one.</summary>
    /// <exception cref="UsageException">A value is of the wrong type.</exception>
    public static ConfigNode? Read(ConfigReader reader, WorkspacePath folder)
    {
        var existing = ListCandidates(folder).Where(path => File.Exists(reader.Root.ToAbsolute(path))).ToList();
        if (existing.Count == 0)
            return null;
        if (existing.Count > 1)
            reader.Notices.Warn($"{existing[1]} is not read, since {existing[0]} is there too. Keep one.");

        var tree = reader.Parse(reader.Root.ToAbsolute(existing[0]));
        if (tree is ScalarNode { Value: null })
            return null;

        ReplaceNullCommands(tree);
        var file = TurboSchema.File.Validate(tree, "the config");
        WarnOfIgnoredSettings(file, reader.Notices);
        return file;
    }

    /// <summary>
    /// Changes each <c>"command": null</c> in the tree to an empty list. To turbo a null command is an empty one, but
    /// validation would take it for an absent key.
    /// </summary>
    private static void ReplaceNullCommands(ConfigNode file)
    {
        foreach (var task in GetTasks(file).Select(entry => entry.Value).OfType<MapNode>())
        {
            if (task["command"] is ScalarNode { Value: null } command)
                task.Members["command"] = new MapEntry("command", command.Location, new ListNode(command.Location, []));
        }
    }

    private static void WarnOfIgnoredSettings(ConfigNode file, Notices notices)
    {
        WarnOfUnknownKeys(file, TurboSchema.File, notices);
        WarnOfUnknownKeys(file["global"], TurboSchema.Global, notices);
        WarnOfUnknownKeys(file["futureFlags"], TurboSchema.FutureFlags, notices);
        if (file["tasks"] is not null && file["pipeline"] is { } pipeline)
            notices.Warn($"{pipeline.Location}: 'pipeline' is not read, since 'tasks' is there too. Keep one.");

        WarnOfToolchainFlags(file["futureFlags"], notices);

        foreach (var task in GetTasks(file))
        {
            WarnOfUnknownKeys(task.Value, TurboSchema.Task, notices);
            var structuredInputs = (task.Value["inputs"]?.Items ?? []).OfType<MapNode>();
            foreach (var input in structuredInputs)
                WarnOfUnknownInputSettings(input, notices);
        }
    }

    private static void WarnOfToolchainFlags(ConfigNode? futureFlags, Notices notices)
    {
        foreach (var (flag, toolchain) in TurboSchema.ToolchainFlags)
        {
            var setting = futureFlags?[flag];
            if (setting?.Boolean != true)
                continue;

            notices.Warn(
                $"{setting.Location}: pando does not act on '{flag}', so these tasks do not reach {toolchain} "
                    + "projects. Set theirs in pando.yaml."
            );
        }
    }

    private static void WarnOfUnknownInputSettings(MapNode input, Notices notices)
    {
        WarnOfUnknownKeys(input, TurboSchema.StructuredInput, notices);
        if (input["mode"] is { Text: not ("startup" or "jit" or "dependencyOutputs") } mode)
            notices.Warn($"{mode.Location}: pando does not know the input mode '{mode.Text}', and reads it as 'jit'.");
    }

    private static void WarnOfUnknownKeys(ConfigNode? node, RecordShape shape, Notices notices)
    {
        var knownKeys = shape.Keys.Select(key => key.Name);
        var unknownEntries = (node?.Entries ?? []).ExceptBy(knownKeys, entry => entry.Key);
        foreach (var entry in unknownEntries)
        {
            notices.Warn(
                $"{entry.Location}: pando does not know '{entry.Key}' and ignores it, so a result may differ "
                    + $"from turbo's.{Suggestions.SuggestIfClose(entry.Key, knownKeys)}"
            );
        }
    }
}
