using Pando.Config.Syntax;

namespace Pando.Config.Turbo;

/// <summary>The keys of a <c>turbo.json</c>: those that pando uses, and those that it can safely ignore.</summary>
internal static class TurboSchema
{
    private static readonly Shape EnvMode = new KeywordShape("strict", "loose", "infer");

    /// <summary>These configure turbo's own screen, cache and installation, and change no task's result.</summary>
    private static readonly string[] SettingsOfTurboItself =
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

    /// <summary>
    /// Entries of <c>futureFlags</c> that are safe to ignore: whether they are on or off, pando runs at least the tasks
    /// that turbo does, and hashes at least the same inputs.
    /// </summary>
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

    /// <summary>These make turbo run the projects of other toolchains. pando warns that it does not.</summary>
    public static readonly ToolchainFlag[] ToolchainFlags =
    [
        new("experimentalCargoWorkspaces", "Cargo"),
        new("experimentalGoWorkspaces", "Go"),
        new("experimentalPythonWorkspaces", "Python"),
    ];

    /// <summary>An entry of a task's <c>inputs</c> that is a map.</summary>
    public static readonly RecordShape StructuredInput = CreateRecord(
        [new("mode", Shape.Text), new("globs", Shape.Texts), new("withDefaults", Shape.Boolean)],
        ignored: ["from"]
    );

    public static readonly RecordShape Task = CreateRecord(
        [
            new("dependsOn", Shape.Texts),
            new("inputs", new ListShape(new OneOfShape(Shape.Text, StructuredInput))),
            new("outputs", Shape.Texts),
            new("dotEnv", Shape.Texts),
            new("env", Shape.Texts),
            new("passThroughEnv", Shape.Texts),
            new("experimentalPassThroughEnv", Shape.Texts),
            new("envMode", EnvMode),
            new("cache", Shape.Boolean),
            new("persistent", Shape.Boolean),
            new("interactive", Shape.Boolean),
            new("extends", Shape.Boolean),
            new("description", Shape.Text),
            new("with", Shape.Texts),
            new("command", new OneOfShape(Shape.Texts, new MapShape(Shape.Texts))),
        ],
        ignored: ["outputLogs", "outputMode", "interruptible", "tags", "experimentalCI"]
    );

    public static readonly RecordShape Global = CreateRecord(
        [
            new("inputs", Shape.Texts),
            new("env", Shape.Texts),
            new("passThroughEnv", Shape.Texts),
            new("envMode", EnvMode),
            new("concurrency", Shape.Text),
        ],
        ignored: SettingsOfTurboItself
    );

    public static readonly RecordShape FutureFlags = CreateRecord(
        [],
        ignored: [.. HarmlessFlags, .. ToolchainFlags.Select(flag => flag.Name)]
    );

    /// <summary>The whole file.</summary>
    public static readonly RecordShape File = CreateRecord(
        [
            new("tasks", new MapShape(Task)),
            new("pipeline", new MapShape(Task)),
            new("extends", Shape.Texts),
            new("global", Global),
            new("futureFlags", FutureFlags),
            new("globalDependencies", Shape.Texts),
            new("globalDotEnv", Shape.Texts),
            new("globalEnv", Shape.Texts),
            new("globalPassThroughEnv", Shape.Texts),
            new("experimentalGlobalPassThroughEnv", Shape.Texts),
            new("envMode", EnvMode),
            new("concurrency", Shape.Text),
        ],
        ignored:
        [
            .. SettingsOfTurboItself,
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

    /// <summary>
    /// Creates the shape of a map. Ignored keys are listed so that they cause no warning. Unknown keys are allowed,
    /// since a later turbo may have more, and those must not stop a run.
    /// </summary>
    private static RecordShape CreateRecord(KeyShape[] used, string[] ignored) =>
        new([.. used, .. ignored.Select(name => new KeyShape(name, Shape.Anything))]) { AllowsUnknownKeys = true };
}

/// <summary>An entry of <c>futureFlags</c>, and the toolchain whose projects it makes turbo run.</summary>
internal sealed record ToolchainFlag(string Name, string Toolchain);
