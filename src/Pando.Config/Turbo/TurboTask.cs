using Pando.Model.Configuration;

namespace Pando.Config.Turbo;

/// <summary>Translates one task of a <c>turbo.json</c> into pando's task settings.</summary>
internal static class TurboTask
{
    /// <summary>Gives the task as a map in the form of a task of <c>pando.yaml</c>.</summary>
    /// <param name="task">The task, with all that it inherits.</param>
    /// <param name="environment">Its environment variables.</param>
    /// <param name="isWorkspace">Whether it is a script of the root package.</param>
    public static ConfigNode Translate(ConfigNode task, TurboEnvironment environment, bool isWorkspace)
    {
        // Each translated value points at the turbo key that it comes from.
        SourceLocation Locate(string turboKey) => task[turboKey]?.Location ?? task.Location;
        ListNode CreateList(string turboKey, IEnumerable<string> texts) => ListNode.FromTexts(Locate(turboKey), texts);

        // Inputs of turbo's mode "jit" stay in lists of their own, so that the task's exclusions do not apply to them.
        var inputs = TurboInputs.Translate(task);
        var jitInputs = inputs.JitGlobs.ConvertAll(ConfigNode (globs) => CreateList("inputs", globs));
        var outputs = (task["outputs"]?.Texts ?? []).SelectMany(TurboPatterns.Translate);
        var visibleVariables = environment.FindVisible();

        // Version 1 lists environment variables among the dependencies, as $NAME.
        var dependencies = (task["dependsOn"]?.Items ?? []).Where(dependency => !dependency.Text!.StartsWith('$'));

        // defaultCommand is a command that the root file gives to every package, to run where there is no script. An
        // empty command leaves the package nothing to run.
        var command = FindNodeCommand(task["command"]);
        var defaultCommand = FindNodeCommand(task["defaultCommand"]);
        var isDisabled = task["enabled"]?.Boolean == false || command is { Items.Count: 0 };

        // turbo's terminal UI lets persistent tasks take turns at the keyboard. pando has no such UI, so a persistent
        // task is never interactive.
        var isPersistent = task["persistent"]?.Boolean == true;

        return MapNode.Create(
            task.Location,
            ("description", task["description"]),
            ("scope", isWorkspace ? new ScalarNode(task.Location, "workspace") : null),
            ("enabled", isDisabled ? ScalarNode.FromBoolean(task.Location, false) : null),
            ("command", command is { Items.Count: > 0 } ? command : null),
            ("defaultCommand", defaultCommand is { Items.Count: > 0 } ? defaultCommand : null),
            ("dependsOn", new ListNode(Locate("dependsOn"), [.. dependencies.Select(TranslateDependency)])),
            ("inputs", CreateList("inputs", inputs.Patterns)),
            ("separateInputs", jitInputs.Count > 0 ? new ListNode(Locate("inputs"), jitInputs) : null),
            ("outputs", CreateList("outputs", outputs)),
            ("envInputs", CreateList("env", environment.FindHashed())),
            ("cache", task["cache"] ?? ScalarNode.FromBoolean(task.Location, true)),
            ("persistent", task["persistent"]),
            ("interactive", isPersistent ? null : task["interactive"]),
            ("warning", CreateWarningForWith(task["with"])),
            ("passesThrough", ScalarNode.FromBoolean(task.Location, true)),
            ("visibleVariables", visibleVariables is null ? null : CreateList("passThroughEnv", visibleVariables))
        );
    }

    /// <summary>A command is a list of arguments, or a map with such a list for each toolchain.</summary>
    private static ConfigNode? FindNodeCommand(ConfigNode? command) =>
        command is MapNode ? command["javascript"] : command;

    /// <summary>turbo's <c>with</c> names tasks to start alongside this one, which pando does not do.</summary>
    private static ScalarNode? CreateWarningForWith(ConfigNode? companions)
    {
        if (companions is null || companions.Items.Count == 0)
            return null;

        var names = string.Join(", ", companions.Texts);
        var message = $"pando does not act on 'with', so it does not start {names}. Run those too.";
        return new ScalarNode(companions.Location, message);
    }

    /// <summary>A dependency is <c>//#task</c>, <c>package#task</c>, or a name that pando reads as it is.</summary>
    private static ConfigNode TranslateDependency(ConfigNode dependency)
    {
        var location = dependency.Location;
        return dependency.Text!.Split('#', 2) switch
        {
            ["//", var task] => CreateDependency(location, $"//:{task}", projects: null),
            [var package, var task] => CreateDependency(location, task, ListNode.FromTexts(location, [package])),
            _ => CreateDependency(location, dependency.Text, projects: null),
        };
    }

    /// <summary>To turbo it is no error if a package lacks the script that a dependency names.</summary>
    private static MapNode CreateDependency(SourceLocation location, string task, ConfigNode? projects) =>
        MapNode.Create(
            location,
            ("task", new ScalarNode(location, task)),
            ("projects", projects),
            ("mayBeMissing", ScalarNode.FromBoolean(location, true))
        );
}
