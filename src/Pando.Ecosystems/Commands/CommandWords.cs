using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the words of a command that may be paths which it reads. Each starts in the command's folder, or at the
/// workspace after <c>//</c>, or is absolute. It errs towards too many: most words name no file, and cost nothing.
/// </summary>
internal static class CommandWords
{
    private static readonly HashSet<string> ReadNothing = ["mkdir", "rm", "rimraf", "touch", "tee", "echo"];

    private static readonly HashSet<string> OutputOptions = new(StringComparer.OrdinalIgnoreCase)
    {
        "--out",
        "--outdir",
        "--out-dir",
        "--outfile",
        "--out-file",
        "--output",
        "--output-dir",
        "--output-file",
        "--output-path",
    };

    /// <summary>Many packages have the very same script.</summary>
    private static readonly ConcurrentDictionary<string, string[]> ByScript = new();

    public static IReadOnlyList<string> InScript(string script) =>
        ByScript.GetOrAdd(script, static text => [.. ReadScript(text).Distinct()]);

    public static IEnumerable<string> InCommand(IReadOnlyList<string> command) => Read(command, written: []);

    /// <summary>The path, as seen from the folder that another folder is named from.</summary>
    public static string Under(string folder, string path) => Path.IsPathRooted(path) ? path : $"{folder}/{path}";

    private static List<string> ReadScript(string script)
    {
        var operands = new List<string>();
        var written = new HashSet<string>();

        // A subshell may undo a cd, so a later word may start in any folder that the script has been in.
        var folders = new List<string>();
        foreach (var command in Shell.Commands(script))
        {
            if (command is ["cd", var target] && AsPath(target) is { } folder)
            {
                folders.Add(folder);
                if (folders.Count > 1)
                    folders.Add(Under(folders[^2], folder));
                continue;
            }

            foreach (var path in Read(command, written))
            {
                operands.Add(path);
                operands.AddRange(folders.Select(visited => Under(visited, path)));
            }
        }

        return operands;
    }

    /// <param name="command">The words of one simple command.</param>
    /// <param name="written">The words that earlier commands have overwritten. This one adds its own.</param>
    private static List<string> Read(IReadOnlyList<string> command, HashSet<string> written)
    {
        var operands = new List<string>();
        var readsNothing = ReadNothing.Contains(command[0]);
        var overwritten = new List<string>();
        for (var i = 0; i < command.Count; i++)
        {
            var word = command[i];
            var before = i > 0 ? command[i - 1] : "";
            var isAppended = before == ">" && i > 1 && command[i - 2] == ">";
            if (word == ">" || isAppended || before == "run")
                continue;
            if (before == ">" || OutputOptions.Contains(before))
                overwritten.Add(word);
            else if (word.Contains("$(", StringComparison.Ordinal))
                operands.AddRange(InScript(word[(word.IndexOf("$(", StringComparison.Ordinal) + 2)..]));
            else if (!readsNothing && !IsDestination(command, i) && !IsInstalledProgram(command, i))
                operands.AddRange(PathsIn(word).Where(path => !written.Contains(path)));
        }

        written.UnionWith(overwritten);
        return operands;
    }

    private static bool IsDestination(IReadOnlyList<string> command, int index) =>
        (command[0] is "cp" or "mv" && index == command.Count - 1)
        || (index > 0 && command[index - 1] == "-o" && command[0] is not ("[" or "test" or "grep" or "find"));

    /// <summary>Such a program enters the key as a tool.</summary>
    private static bool IsInstalledProgram(IReadOnlyList<string> command, int index)
    {
        var word = command[index];
        if (index > 0 || word.Contains('='))
            return false;
        return !word.Contains('/') || Path.IsPathRooted(word) || word.Split('/').Contains(ProgramPackages.Folder);
    }

    private static IEnumerable<string> PathsIn(string word)
    {
        var paths = new List<string?>();
        var (option, value) = word.Split('=', 2) is [var left, var right] ? (left, right) : (null, word);
        if (option is null || !OutputOptions.Contains(option))
            paths.AddRange(value.Split(',').Append(value).Select(AsPath));
        if (value.StartsWith('@'))
            paths.Add(AsPath(value[1..]));

        // It may be a script of its own, as after sh -c. Without its quotes it is shorter, so this ends.
        if (value.Contains(' ') && Shell.Commands(value) is not [[_]])
            paths.AddRange(InScript(value));
        return paths.OfType<string>().Distinct();
    }

    private static string? AsPath(string word)
    {
        if (AfterVariable(word, TaskCall.RootVariable) is { } fromRoot)
            return fromRoot.Contains('$') ? null : "/" + fromRoot;

        var fromHere = AfterVariable(word, "PWD") ?? AfterVariable(word, "PANDO_PROJECT_ROOT");
        var path = fromHere is null ? word : "." + fromHere;
        var isText = path.Length is 0 or > Limits.PatternLength || path.AsSpan().ContainsAny("$\n\0");
        var isOption = path.StartsWith('-');
        var isAddress = path.StartsWith("//", StringComparison.Ordinal) || path.Contains("://");
        var isSystemPattern = Path.IsPathRooted(path) && Wildcard.Has(path);
        return isText || isOption || isAddress || isSystemPattern ? null : path;
    }

    /// <summary>The rest of a word that starts with the variable as a folder, from its slash on.</summary>
    private static string? AfterVariable(string word, string name)
    {
        foreach (var start in (string[])[$"${name}", $"${{{name}}}"])
        {
            if (word == start)
                return "/";
            if (word.StartsWith(start + "/", StringComparison.Ordinal))
                return word[start.Length..];
        }

        return null;
    }
}
