using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>Reads one <c>turbo.json</c>, and warns of what is in it that pando does not act on.</summary>
internal static class TurboFile
{
    private static readonly string[] Names = ["turbo.json", "turbo.jsonc"];
    private static readonly Shape EnvMode = new WordShape("strict", "loose", "infer");

    /// <summary>They shape turbo's own screen, cache and installation, and no task's result.</summary>
    private static readonly string[] TurbosOwnSettings =
    [
        "ui",
        "daemon",
        "cacheDir",
        "cacheMaxAge",
        "cacheMaxSize",
        "remoteCache",
        "noUpdateNotifier",
        "dangerouslyDisablePackageManagerCheck",
        "experimentalObservability",
    ];

    /// <summary>With or without these, pando selects and hashes at least what turbo does.</summary>
    private static readonly string[] HarmlessFlags =
    [
        "affectedUsingTaskInputs",
        "errorsOnlyShowHash",
        "experimentalObservability",
        "experimentalSetup",
        "experimentalTaskCommand",
        "filterUsingTasks",
        "githubActionsRemoteBaseRefFallback",
        "globalConfiguration",
        "hashFilePermissions",
        "longerSignatureKey",
        "pruneIncludesGlobalFiles",
        "strictTaskEntrypointSelection",
        "watchUsingTaskInputs",
        "turboExtendsKeyword",
        "nonRootExtends",
    ];

    private static readonly (string Flag, string Kind)[] ToolchainFlags =
    [
        ("experimentalCargoWorkspaces", "Cargo"),
        ("experimentalGoWorkspaces", "Go"),
        ("experimentalPythonWorkspaces", "Python"),
    ];

    private static readonly RecordShape StructuredInput = Open(
        [new("mode", Shape.Text), new("globs", Shape.Texts), new("withDefaults", Shape.Flag)],
        unused: ["from"]
    );

    private static readonly RecordShape Task = Open(
        [
            new("dependsOn", Shape.Texts),
            new("inputs", new ListShape(new EitherShape(Shape.Text, StructuredInput))),
            new("outputs", Shape.Texts),
            new("dotEnv", Shape.Texts),
            new("env", Shape.Texts),
            new("passThroughEnv", Shape.Texts),
            new("experimentalPassThroughEnv", Shape.Texts),
            new("envMode", EnvMode),
            new("cache", Shape.Flag),
            new("persistent", Shape.Flag),
            new("interactive", Shape.Flag),
            new("extends", Shape.Flag),
            new("description", Shape.Text),
            new("with", Shape.Texts),
            new("command", new EitherShape(Shape.Texts, new MapShape(Shape.Texts))),
        ],
        unused: ["outputLogs", "outputMode", "interruptible", "tags", "experimentalCI"]
    );

    private static readonly RecordShape Global = Open(
        [
            new("inputs", Shape.Texts),
            new("env", Shape.Texts),
            new("passThroughEnv", Shape.Texts),
            new("envMode", EnvMode),
            new("concurrency", Shape.Text),
        ],
        unused: TurbosOwnSettings
    );

    private static readonly RecordShape Flags = Open(
        [],
        unused: [.. HarmlessFlags, .. ToolchainFlags.Select(toolchain => toolchain.Flag)]
    );

    private static readonly RecordShape Whole = Open(
        [
            new("tasks", new MapShape(Task)),
            new("pipeline", new MapShape(Task)),
            new("extends", Shape.Texts),
            new("global", Global),
            new("futureFlags", Flags),
            new("globalDependencies", Shape.Texts),
            new("globalDotEnv", Shape.Texts),
            new("globalEnv", Shape.Texts),
            new("globalPassThroughEnv", Shape.Texts),
            new("experimentalGlobalPassThroughEnv", Shape.Texts),
            new("envMode", EnvMode),
            new("concurrency", Shape.Text),
        ],
        unused:
        [
            .. TurbosOwnSettings,
            "$schema",
            "//",
            "agentGuidance",
            "boundaries",
            "tags",
            "setup",
            "experimentalUI",
            "experimentalSpaces",
        ]
    );

    public static IEnumerable<WorkspacePath> PathsIn(WorkspacePath folder) => Names.Select(name => folder.Child(name));

    public static IEnumerable<MapEntry> TasksOf(ConfigNode file) => (file["tasks"] ?? file["pipeline"])?.Entries ?? [];

    /// <summary>Null if the folder has none, or an empty one.</summary>
    /// <exception cref="UsageException">A value is of the wrong type.</exception>
    public static ConfigNode? Read(ConfigReader reader, WorkspacePath folder)
    {
        var present = PathsIn(folder).Where(path => File.Exists(reader.Root.Absolute(path))).ToList();
        if (present.Count == 0)
            return null;
        if (present.Count > 1)
            reader.Notices.Warn($"{present[1]} is not read, since {present[0]} is there too. Keep one.");

        var written = reader.Parse(reader.Root.Absolute(present[0]));
        if (written is ScalarNode { Value: null })
            return null;

        var file = Whole.Check(KeepCommandOptOuts(written), "the config");
        WarnOfUnusedKeys(file, reader.Notices);
        return file;
    }

    /// <summary>A later turbo may have more keys, so one that is unknown must not stop a run.</summary>
    private static RecordShape Open(KeyShape[] used, string[] unused) =>
        new([.. used, .. unused.Select(name => new KeyShape(name, Shape.Anything))]) { IsOpen = true };

    /// <summary>To turbo a null command is an empty one, but checking would take it for an absent key.</summary>
    private static ConfigNode KeepCommandOptOuts(ConfigNode file)
    {
        foreach (var task in TasksOf(file).Select(entry => entry.Value).OfType<MapNode>())
        {
            if (task["command"] is ScalarNode { Value: null } command)
                task.Members["command"] = new("command", command.Place, new ListNode(command.Place, []));
        }

        return file;
    }

    private static void WarnOfUnusedKeys(ConfigNode file, Notices notices)
    {
        WarnOfUnknownKeys(file, Whole, notices);
        WarnOfUnknownKeys(file["global"], Global, notices);
        WarnOfUnknownKeys(file["futureFlags"], Flags, notices);
        if (file["tasks"] is not null && file["pipeline"] is { } pipeline)
            notices.Warn($"{pipeline.Place}: 'pipeline' is not read, since 'tasks' is there too. Keep one.");

        foreach (var (flag, kind) in ToolchainFlags)
        {
            if (file["futureFlags"]?[flag] is { Flag: true } set)
            {
                notices.Warn(
                    $"{set.Place}: pando does not act on '{flag}', so these tasks do not reach {kind} "
                        + "projects. Set theirs in pando.yaml."
                );
            }
        }

        foreach (var task in TasksOf(file))
        {
            WarnOfUnknownKeys(task.Value, Task, notices);
            foreach (var input in (task.Value["inputs"]?.Items ?? []).OfType<MapNode>())
            {
                WarnOfUnknownKeys(input, StructuredInput, notices);
                if (input["mode"] is { Text: not ("startup" or "jit" or "dependencyOutputs") } mode)
                {
                    notices.Warn(
                        $"{mode.Place}: pando does not know the input mode '{mode.Text}', " + "and reads it as 'jit'."
                    );
                }
            }
        }
    }

    private static void WarnOfUnknownKeys(ConfigNode? node, RecordShape shape, Notices notices)
    {
        var known = shape.Keys.Select(key => key.Name);
        foreach (var entry in (node?.Entries ?? []).ExceptBy(known, entry => entry.Key))
        {
            notices.Warn(
                $"{entry.Place}: pando does not know '{entry.Key}' and ignores it, so a result may differ "
                    + $"from turbo's.{Suggestions.SuggestIfClose(entry.Key, known)}"
            );
        }
    }
}
