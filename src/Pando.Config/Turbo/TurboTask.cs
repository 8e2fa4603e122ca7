using Pando.Model.Configuration;

namespace Pando.Config.Turbo;

/// <summary>Translates one task of a <c>turbo.json</c>.</summary>
internal static class TurboTask
{
    /// <param name="task">The task, with all that it inherits.</param>
    /// <param name="environment">Its variables.</param>
    /// <param name="isWorkspace">Whether it is a script of the root.</param>
    public static ConfigNode Translate(ConfigNode task, TurboEnvironment environment, bool isWorkspace)
    {
        SourceLocation PlaceOf(string key) => task[key]?.Place ?? task.Place;
        ListNode ListAt(string key, IEnumerable<string> texts) => ListNode.Of(PlaceOf(key), texts);

        var inputs = new TurboInputs(task);
        var deferred = inputs.Deferred.ConvertAll(ConfigNode (globs) => ListAt("inputs", globs));
        var outputs = (task["outputs"]?.Texts ?? []).SelectMany(TurboPatterns.Translate);
        var targets = (task["dependsOn"]?.Items ?? []).Where(target => !target.Text!.StartsWith('$'));
        var visible = environment.FindVisible();
        var command = CommandForNode(task["command"]);
        var defaultCommand = CommandForNode(task["defaultCommand"]);

        // An empty command leaves the package nothing to run.
        var isExcluded = task["enabled"]?.Flag == false || command is { Items.Count: 0 };

        // In turbo several persistent tasks share the keyboard through its own screen. Here they share the output.
        var isPersistent = task["persistent"]?.Flag == true;
        return MapNode.Of(
            task.Place,
            ("description", task["description"]),
            ("scope", isWorkspace ? new ScalarNode(task.Place, "workspace") : null),
            ("enabled", isExcluded ? ScalarNode.Of(task.Place, false) : null),
            ("command", command is { Items.Count: > 0 } ? command : null),
            ("defaultCommand", defaultCommand is { Items.Count: > 0 } ? defaultCommand : null),
            ("dependsOn", new ListNode(PlaceOf("dependsOn"), [.. targets.Select(TranslateDependency)])),
            ("inputs", ListAt("inputs", inputs.Patterns)),
            ("separateInputs", deferred.Count > 0 ? new ListNode(PlaceOf("inputs"), deferred) : null),
            ("outputs", ListAt("outputs", outputs)),
            ("envInputs", ListAt("env", environment.FindHashed())),
            ("cache", task["cache"] ?? ScalarNode.Of(task.Place, true)),
            ("persistent", task["persistent"]),
            ("interactive", isPersistent ? null : task["interactive"]),
            ("warning", WarningOfCompanions(task["with"])),
            ("passesThrough", ScalarNode.Of(task.Place, true)),
            ("visibleVariables", visible is null ? null : ListAt("passThroughEnv", visible))
        );
    }

    /// <summary>A command is a list of arguments, or a map with one for each toolchain.</summary>
    private static ConfigNode? CommandForNode(ConfigNode? command) =>
        command is MapNode ? command["javascript"] : command;

    private static ScalarNode? WarningOfCompanions(ConfigNode? with)
    {
        if (with is not { Items.Count: > 0 })
            return null;
        var names = string.Join(", ", with.Texts);
        return new(with.Place, $"pando does not act on 'with', so it does not start {names}. Run those too.");
    }

    private static ConfigNode TranslateDependency(ConfigNode target) =>
        target.Text!.Split('#', 2) switch
        {
            ["//", var name] => Lenient(target, $"//:{name}", null),
            [var package, var name] => Lenient(target, name, ListNode.Of(target.Place, [package])),
            _ => Lenient(target, target.Text, null),
        };

    private static MapNode Lenient(ConfigNode target, string task, ConfigNode? projects) =>
        MapNode.Of(
            target.Place,
            ("task", new ScalarNode(target.Place, task)),
            ("projects", projects),
            ("mayBeMissing", ScalarNode.Of(target.Place, true))
        );
}
