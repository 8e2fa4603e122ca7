using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the operands of a command: the words that may be paths which it reads, such as <c>a.txt</c> in
/// <c>sort a.txt &gt; b.txt</c>. The files that they name enter the task's cache key. An operand is relative to the
/// command's folder, or to the workspace root if it starts with <c>//</c>, or is absolute. This class errs towards too
/// many, since a word that names no file costs nothing.
/// </summary>
internal static class CommandOperands
{
    private const string SubstitutionStart = "$(";

    private static readonly HashSet<string> WriteOnlyPrograms = ["mkdir", "rm", "rimraf", "touch", "tee", "echo"];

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

    /// <summary>Results are cached, since many packages have the very same script.</summary>
    private static readonly ConcurrentDictionary<string, string[]> OperandsByScript = new();

    public static IReadOnlyList<string> FindInScript(string script) =>
        OperandsByScript.GetOrAdd(script, static text =>
            [.. ScriptSplitter.ListReadings(text).SelectMany(ParseScript).Distinct()]
        );

    public static IEnumerable<string> FindInCommand(IReadOnlyList<string> command) =>
        ParseCommand(command, overwrittenPaths: []);

    /// <summary>Puts a folder before a relative path. Any other path stays as it is.</summary>
    public static string PrependFolder(string folder, string path) =>
        Path.IsPathRooted(path) ? path : $"{folder}/{path}";

    private static List<string> ParseScript(List<List<string>> commands)
    {
        var operands = new List<string>();
        var overwrittenPaths = new HashSet<string>();

        // A subshell may undo a cd, so a later word may start in any folder that the script has been in.
        var visitedFolders = new List<string>();
        foreach (var command in commands)
        {
            if (CmdCommands.Translate(command) is ["cd", var target] && ToPath(target) is { } folder)
            {
                // After "cd a; cd b", the script is in a/b, or in b if the first cd was undone.
                var previousFolder = visitedFolders.LastOrDefault();
                visitedFolders.Add(folder);
                if (previousFolder is not null)
                    visitedFolders.Add(PrependFolder(previousFolder, folder));
                operands.AddRange(CmdCommands.FindTestedPaths(command).Select(ToPath).OfType<string>());
                continue;
            }

            foreach (var path in ParseCommand(command, overwrittenPaths))
            {
                operands.Add(path);
                operands.AddRange(visitedFolders.Select(visited => PrependFolder(visited, path)));
            }
        }

        return operands;
    }

    /// <summary>Finds the operands of one command, leaving out the files that the script itself has written.</summary>
    /// <param name="words">The words of one simple command.</param>
    /// <param name="overwrittenPaths">What earlier commands have written. This command adds what it writes.</param>
    private static List<string> ParseCommand(IReadOnlyList<string> words, HashSet<string> overwrittenPaths)
    {
        var command = CmdCommands.Translate(words);
        var operands = new List<string>();
        var outputs = new List<string>();
        var isWriteOnly = WriteOnlyPrograms.Contains(command[0]);
        for (var i = 0; i < command.Count; i++)
        {
            var word = command[i];
            var previous = i > 0 ? command[i - 1] : "";

            // The operator >> arrives as two words. The file after it counts as neither read nor overwritten.
            var isAppendedTo = previous == ">" && i > 1 && command[i - 2] == ">";
            var isScriptName = previous == "run"; // As in "npm run build".
            if (word == ">" || isAppendedTo || isScriptName)
                continue;

            // A substitution, as in "echo $(cat a.txt)", reads its files even if the program around it only writes.
            var substitution = word.IndexOf(SubstitutionStart, StringComparison.Ordinal);
            if (previous == ">" || OutputOptions.Contains(previous))
                outputs.Add(word);
            else if (substitution >= 0)
                operands.AddRange(FindInScript(word[(substitution + SubstitutionStart.Length)..]));
            else if (!isWriteOnly && !IsDestination(command, i) && !IsInstalledProgram(command, i))
                operands.AddRange(FindPathsInWord(word).Where(path => !overwrittenPaths.Contains(path)));
        }

        if (OperatingSystem.IsWindows())
        {
            var impliedPaths = CmdCommands.FindTestedPaths(words).Concat(ProgramFiles.FindCandidates(words));
            operands.AddRange(impliedPaths.Select(ToPath).OfType<string>().Except(overwrittenPaths));
        }

        overwrittenPaths.UnionWith(outputs);
        return operands;
    }

    /// <summary>
    /// Whether the word is the target of <c>cp</c>, <c>mv</c> or <c>-o</c>. It is no operand here, but unlike the value
    /// of one of the <see cref="OutputOptions"/>, it still is one if a later command reads it.
    /// </summary>
    private static bool IsDestination(IReadOnlyList<string> command, int index)
    {
        var program = command[0];
        if (program is "cp" or "mv" && index == command.Count - 1)
            return true;

        // For these programs, -o does not name an output.
        return index > 0 && command[index - 1] == "-o" && program is not ("[" or "test" or "grep" or "find");
    }

    /// <summary>
    /// Whether the word is the command's program, and comes from PATH, an absolute path or <c>node_modules</c>. Such a
    /// program enters the cache key as a tool, and not as an input file.
    /// </summary>
    private static bool IsInstalledProgram(IReadOnlyList<string> command, int index)
    {
        var word = command[index];
        if (index > 0 || word.Contains('='))
            return false;

        return !ProgramPath.IsPath(word) || Path.IsPathRooted(word) || ProgramFiles.IsInstalled(word);
    }

    /// <summary>A word may be a path, <c>--option=path</c>, a list with commas, <c>@file</c>, or a script.</summary>
    private static IEnumerable<string> FindPathsInWord(string word)
    {
        var optionAndValue = word.Split('=', 2);
        var value = optionAndValue[^1];
        var isOutput = optionAndValue.Length == 2 && OutputOptions.Contains(optionAndValue[0]);

        var paths = new List<string?>();

        // A comma may also be part of a file's name, so the whole value counts too.
        if (!isOutput)
            paths.AddRange(value.Split(',').Append(value).Select(ToPath));
        if (value.StartsWith('@'))
            paths.Add(ToPath(value[1..]));

        // It may be a script of its own, as after sh -c. Each level loses its quotes, so the recursion ends.
        if (MayBeScript(value))
            paths.AddRange(FindInScript(value));

        // In "node gen.js --mode=fast", the equals sign belongs to a word of the script.
        if (optionAndValue is [var beforeEquals, _] && beforeEquals.Contains(' ') && MayBeScript(word))
            paths.AddRange(FindInScript(word));

        return paths.OfType<string>().Distinct();
    }

    private static bool MayBeScript(string text) =>
        text.Contains(' ') && ScriptSplitter.ListReadings(text).Any(commands => commands is not [[_]]);

    /// <summary>Expands the variables that name a known folder. Returns null if the word cannot be a path.</summary>
    private static string? ToPath(string word)
    {
        // fromRoot starts with a slash, so the result starts with //, which means the workspace root.
        if (StripFolderVariable(word, TaskCall.RootVariable) is { } fromRoot)
            return fromRoot.Contains('$') ? null : "/" + fromRoot;

        var fromHere = StripFolderVariable(word, "PWD") ?? StripFolderVariable(word, "PANDO_PROJECT_ROOT");
        var path = fromHere is null ? word : "." + fromHere;

        var isUnusable = path.Length is 0 or > Limits.PatternLength || path.AsSpan().ContainsAny("$\n\0");
        var isOption = path.StartsWith('-');
        var isUrl = path.StartsWith("//", StringComparison.Ordinal) || path.Contains("://");
        var isAbsolutePattern = Path.IsPathRooted(path) && Wildcard.HasWildcard(path);
        return isUnusable || isOption || isUrl || isAbsolutePattern ? null : path;
    }

    /// <summary>Turns <c>$NAME/rest</c> or <c>${NAME}/rest</c> into <c>/rest</c>. Null for any other word.</summary>
    private static string? StripFolderVariable(string word, string name)
    {
        string[] spellings = [$"${name}", $"${{{name}}}"];
        foreach (var spelling in spellings)
        {
            if (word == spelling)
                return "/";
            if (word.StartsWith(spelling + "/", StringComparison.Ordinal))
                return word[spelling.Length..];
        }

        return null;
    }
}
