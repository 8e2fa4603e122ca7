using Pando.Ecosystems.Commands;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Follows the scripts of a package that start each other, as with <c>npm run</c>.</summary>
internal static class ScriptCalls
{
    private static readonly HashSet<string> Runners =
    [
        "npm",
        "pnpm",
        "yarn",
        "bun",
        "run",
        "run-s",
        "run-p",
        "npm-run-all",
        "concurrently",
        "node",
    ];

    /// <summary>The text of these scripts, and then of those that they may start. It errs towards too many.</summary>
    public static List<string> Reachable(IEnumerable<string> names, IReadOnlyDictionary<string, string> scripts)
    {
        List<string> all = [.. names];
        if (scripts.Count > all.Count)
        {
            var called = Graphs.Reachable(all, name => CalledBy(scripts[name], scripts));
            all = [.. all.Union(called)];
        }

        return all.ConvertAll(name => scripts[name]);
    }

    private static IEnumerable<string> CalledBy(string script, IReadOnlyDictionary<string, string> scripts)
    {
        if (!StartedPrograms.InScript(script).Any(Runners.Contains))
            return [];

        var patterns = Shell
            .Commands(script)
            .Select(command => command.SelectMany(word => word.Split(' ')))
            .SelectMany(words => words.SkipWhile(word => !Runners.Contains(word)))
            .Select(WithoutManager)
            .ToList();
        return scripts
            .Keys.Where(name => patterns.Exists(pattern => Wildcard.Matches(pattern, name)))
            .SelectMany(name => new[] { "pre" + name, name, "post" + name })
            .Where(scripts.ContainsKey);
    }

    /// <summary>To <c>concurrently</c>, <c>npm:lint</c> is short for <c>npm run lint</c>.</summary>
    private static string WithoutManager(string word) =>
        word.Split(':', 2) is ["npm" or "pnpm" or "yarn" or "bun", var name] ? name : word;
}
