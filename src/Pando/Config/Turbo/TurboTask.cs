using Pando.Config.Syntax;

namespace Pando.Config.Turbo;

/// <summary>Translates one task of a <c>turbo.json</c>.</summary>
internal static class TurboTask
{
    /// <summary>Inputs of every task, however narrow its list.</summary>
    private static readonly string[] Files = ["package.json", "turbo.json"];

    public static IEnumerable<string> GlobalInputs(ConfigNode root) => Texts(root, "globalDependencies").Concat(Texts(root, "globalDotEnv"))
        .Where(pattern => !IsVariable(pattern)).Select(pattern => pattern.StartsWith('!') ? $"!//{pattern[1..]}" : $"//{pattern}");

    /// <param name="task">The task, with all that it inherits.</param>
    /// <param name="root">The root file.</param>
    /// <param name="framework">The variables that the package's framework reads.</param>
    /// <param name="isWorkspace">Whether it is a script of the root.</param>
    public static ConfigNode Translate(ConfigNode task, ConfigNode root, string[] framework, bool isWorkspace)
    {
        Place PlaceOf(string key) => task[key]?.Place ?? task.Place;
        Sequence List(string key, IEnumerable<string> texts) => Sequence.Of(PlaceOf(key), texts);

        // Version 1 wrote variables as $NAME among dependencies.
        var hashed = Texts(root, "globalEnv").Concat(Texts(task, "env")).Concat(framework)
            .Concat(Texts(task, "dependsOn").Concat(Texts(root, "globalDependencies")).Where(IsVariable).Select(name => name[1..])).Select(Unescape).Distinct().ToList();
        var passed = Texts(root, "globalPassThroughEnv").Concat(Texts(task, "passThroughEnv")).Select(Unescape);
        var isStrict = root["envMode"]?.Text is { } mode and not "infer" ? mode == "strict" : root["pipeline"] is null || (root["globalPassThroughEnv"] ?? task["passThroughEnv"]) is not null;
        var inputs = Texts(task, "inputs").Select(Pattern).DefaultIfEmpty("$default").ToList();
        inputs.AddRange([.. Texts(task, "dotEnv"), .. inputs.Contains("$default") || inputs.TrueForAll(pattern => pattern.StartsWith('!')) ? [] : Files]);

        // In turbo several persistent tasks share the keyboard through its own screen. Here they share the output instead.
        var isPersistent = task["persistent"]?.Flag == true;
        return Map.Of(
            task.Place,
            ("description", task["description"]),
            ("scope", isWorkspace ? new Scalar(task.Place, "workspace") : null),
            ("dependsOn", new Sequence(PlaceOf("dependsOn"), [.. (task["dependsOn"]?.Items ?? []).Where(target => !IsVariable(target.Text!)).Select(Dependency)])),
            ("inputs", List("inputs", inputs)),
            ("outputs", List("outputs", Texts(task, "outputs").Select(Pattern))),
            ("envInputs", List("env", hashed)),
            ("cache", task["cache"] ?? Scalar.Of(task.Place, true)),
            ("persistent", task["persistent"]),
            ("interactive", isPersistent ? null : task["interactive"]),
            ("passesThrough", Scalar.Of(task.Place, true)),
            ("visibleVariables", isStrict ? List("passThroughEnv", [.. TurboVariables.AlwaysVisible, .. passed, .. hashed.Exists(pattern => pattern.StartsWith('!')) ? [] : hashed]) : null));
    }

    private static string[] Texts(ConfigNode node, string key) => node[key]?.Texts ?? [];

    private static bool IsVariable(string text) => text.StartsWith('$') && !text.StartsWith("$TURBO_", StringComparison.Ordinal);

    /// <summary>An escaped * or ! stands for itself, which ? matches too.</summary>
    private static string Unescape(string pattern) => pattern.Replace("\\*", "?").Replace("\\!", "?");

    private static string Pattern(string pattern) => pattern == "$TURBO_DEFAULT$" ? "$default" : pattern.Replace("$TURBO_ROOT$/", "//");

    private static ConfigNode Dependency(ConfigNode target) => target.Text!.Split('#', 2) switch
    {
        ["//", var name] => Lenient(target, $"//:{name}", null),
        [var package, var name] => Lenient(target, name, Sequence.Of(target.Place, [package])),
        _ => Lenient(target, target.Text, null),
    };

    private static Map Lenient(ConfigNode target, string task, ConfigNode? projects) =>
        Map.Of(target.Place, ("task", new Scalar(target.Place, task)), ("projects", projects), ("mayBeMissing", Scalar.Of(target.Place, true)));
}
