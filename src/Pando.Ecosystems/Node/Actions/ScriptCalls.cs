using Pando.Ecosystems.Commands;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Follows the scripts of a package that start each other, as with <c>npm run</c>.</summary>
internal static class ScriptCalls
{
    /// <summary>
    /// The programs that can start a script by its name. <c>run</c> is Yarn 2's, and Node has <c>node --run</c>.
    /// </summary>
    private static readonly HashSet<string> ScriptRunners =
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

    /// <summary>Lists a script's name between those of its <c>pre</c> and <c>post</c> scripts, if they exist.</summary>
    public static string[] ListWithPreAndPost(string name, IReadOnlyDictionary<string, string> scripts) =>
        Array.FindAll(["pre" + name, name, "post" + name], scripts.ContainsKey);

    /// <summary>
    /// Returns the command lines of the named scripts, and then of the scripts that they may start. If in doubt, it
    /// includes a script.
    /// </summary>
    public static List<string> FindReachableTexts(
        IEnumerable<string> names,
        IReadOnlyDictionary<string, string> scripts
    )
    {
        List<string> reachableNames = [.. names];

        // The search parses command lines, so it is skipped when it could find nothing new.
        var hasOtherScripts = scripts.Count > reachableNames.Count;
        if (hasOtherScripts)
            reachableNames = Graphs.FindReachable(reachableNames, name => FindCalledScripts(scripts[name], scripts));

        return reachableNames.ConvertAll(name => scripts[name]);
    }

    private static IEnumerable<string> FindCalledScripts(string script, IReadOnlyDictionary<string, string> scripts)
    {
        if (!StartedPrograms.FindInScript(script).Any(IsScriptRunner))
            return [];

        var patterns = ScriptSplitter.SplitForAnyShell(script).SelectMany(ListPossibleScriptPatterns).ToList();
        return scripts
            .Keys.Where(name => patterns.Exists(pattern => Wildcard.Matches(pattern, name)))
            .SelectMany(name => ListWithPreAndPost(name, scripts));
    }

    /// <summary>
    /// Lists the words of a command from the first of the <see cref="ScriptRunners"/> on. Any of them may be a script's
    /// name, or a pattern such as <c>build:*</c>. A quoted argument may be a whole command, so it is split too.
    /// </summary>
    private static IEnumerable<string> ListPossibleScriptPatterns(List<string> command) =>
        command
            .SelectMany(argument => argument.Split(' '))
            .SkipWhile(word => !IsScriptRunner(word))
            .Select(RemoveManagerPrefix);

    /// <summary>An <c>@</c> before a command only keeps <c>cmd.exe</c> from printing it.</summary>
    private static bool IsScriptRunner(string word) =>
        ScriptRunners.Contains(OperatingSystem.IsWindows() ? ProgramPath.GetPlainName(word.TrimStart('@')) : word);

    /// <summary>To <c>concurrently</c>, <c>npm:lint</c> is short for <c>npm run lint</c>.</summary>
    private static string RemoveManagerPrefix(string word) =>
        word.Split(':', 2) is ["npm" or "pnpm" or "yarn" or "bun", var name] ? name : word;
}
