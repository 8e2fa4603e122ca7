using System.Text.RegularExpressions;
using Pando.Ecosystems.Node.Actions;
using Pando.Model.Actions;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Works out which files a package's script writes, by reading its commands. For example, <c>vite build</c> writes
/// <c>dist/**</c>. A wrong guess would cache the wrong files, so it gives up at the first command that it does not
/// know. An instance is used once.
/// </summary>
internal sealed partial class ScriptOutputs(
    IReadOnlyDictionary<string, string> scripts,
    TypeScriptOutputs typeScript,
    OutputList outputs
)
{
    /// <summary>No tool takes its output folder from these environment variables.</summary>
    private static readonly HashSet<string> HarmlessVariables =
    [
        "NODE_ENV",
        "BABEL_ENV",
        "CI",
        "FORCE_COLOR",
        "NO_COLOR",
        "GENERATE_SOURCEMAP",
        "NEXT_TELEMETRY_DISABLED",
    ];

    private readonly HashSet<string> _visitedScripts = [];

    /// <summary>Returns all that the named scripts write, or else no patterns and the reason.</summary>
    public InferredOutputs Infer(IEnumerable<string> scriptNames)
    {
        try
        {
            foreach (var name in scriptNames)
                AddScript(name);
            return new InferredOutputs(outputs.ToPatterns());
        }
        catch (Exception error) when (error is UnknownOutputsException || Disk.IsFailure(error))
        {
            return new InferredOutputs([], error.Message);
        }
    }

    private static bool IsHarmlessAssignment(string assignment)
    {
        var parts = assignment.Split('=', 2);

        // A single memory limit is safe. Other options of Node can load code.
        if (parts is ["NODE_OPTIONS", var options])
            return options.StartsWith("--max", StringComparison.Ordinal) && !options.Contains(' ');
        return HarmlessVariables.Contains(parts[0]);
    }

    private static bool CreatesNoFiles(string program) =>
        program is "echo" or "printf" or "cat" or "true" or "rm" or "rimraf" or "del-cli" or "publint";

    private static bool IsNullDevice(string word) =>
        word == "/dev/null" || (OperatingSystem.IsWindows() && word.Equals("nul", StringComparison.OrdinalIgnoreCase));

    /// <summary>To <c>cmd.exe</c>, <c>--outDir 'lib'</c> names a folder with quotes in its name.</summary>
    private static bool DependsOnShell(string script)
    {
        static bool MayWrite(List<string> command) => !CreatesNoFiles(command[0]) || command.Contains(">");

        var forSh = ScriptSplitter.Split(script).FindAll(MayWrite);
        var forCmd = ScriptSplitter.SplitForCmd(script).FindAll(MayWrite);
        return !ScriptSplitter.AreEqual(forSh, forCmd);
    }

    /// <summary>Whether the package manager would run a command of its own, and not the script of that name.</summary>
    private static bool IsManagerCommand(string name) =>
        name is "install" or "pack" or "publish" or "deploy" or "version" or "link" or "rebuild" or "setup";

    /// <summary>Matches a redirection such as <c>2>&amp;1</c>, which names no file.</summary>
    [GeneratedRegex(@"\d?>&\d")]
    private static partial Regex StreamRedirection();

    private void AddScript(string name)
    {
        if (!_visitedScripts.Add(name))
            return;

        var script = StreamRedirection().Replace(scripts[name], " ");
        if (script.AsSpan().ContainsAny("$`%\\"))
            throw new UnknownOutputsException($"the script '{name}' has words that only the shell can work out");
        if (OperatingSystem.IsWindows() && DependsOnShell(script))
            throw new UnknownOutputsException($"cmd.exe and sh read the ', ; or ^ in the script '{name}' differently");

        foreach (var command in Shell.SplitCommands(script))
        {
            var otherWords = ExtractRedirections(command);
            AddCommand(otherWords);
        }
    }

    /// <summary>Adds the files that a command's output is redirected to, and returns its other words.</summary>
    private List<string> ExtractRedirections(List<string> command)
    {
        var otherWords = new List<string>();
        foreach (var (index, word) in command.Index())
        {
            if (word == ">")
                continue;

            var isTarget = index > 0 && command[index - 1] == ">";
            if (!isTarget)
                otherWords.Add(word);
            else if (!IsNullDevice(word))
                outputs.AddFile(outputs.Resolve(word));
        }

        return otherWords;
    }

    /// <summary>
    /// Adds what one command writes. It first unwraps variable assignments, script runners such as <c>npm run</c> and
    /// launchers such as <c>npx</c>, to reach the tool itself.
    /// </summary>
    private void AddCommand(List<string> command)
    {
        if (command.Count == 0 || CreatesNoFiles(command[0]))
            return;

        switch (command)
        {
            case [var assignment, .. var innerCommand] when assignment.Contains('='):
                if (!IsHarmlessAssignment(assignment))
                    throw new UnknownOutputsException($"it sets {assignment.Split('=')[0]}, which may move them");
                AddCommand(innerCommand);
                break;
            case ["npm" or "pnpm" or "yarn" or "bun", "run", var name] when scripts.ContainsKey(name):
                AddCalledScript(name);
                break;
            case ["pnpm" or "yarn", var name] when scripts.ContainsKey(name) && !IsManagerCommand(name):
                AddCalledScript(name);
                break;
            case ["run-s" or "run-p" or "npm-run-all", ..]:
                const string RunnerFlags = "-s -p -l --serial --sequential --parallel --silent";
                ToolArguments.Parse(command, RunnerFlags).Operands.ForEach(AddCalledScript);
                break;
            case ["npm" or "pnpm" or "yarn", "exec", .. var innerCommand]:
                AddCommand(innerCommand);
                break;
            case ["env" or "cross-env" or "npx" or "shx", .. var innerCommand]:
                AddCommand(innerCommand);
                break;
            default:
                AddTool(command);
                break;
        }
    }

    private void AddCalledScript(string name)
    {
        if (!scripts.ContainsKey(name))
            throw new UnknownOutputsException($"it runs '{name}', which is no script of the package");

        foreach (var stage in ScriptCalls.ListWithPreAndPost(name, scripts))
            AddScript(stage);
    }

    private void AddTool(List<string> command)
    {
        switch (command[0])
        {
            case "tsc" or "vue-tsc" or "tsgo":
                typeScript.AddOutputs(command, outputs);
                break;
            case "mkdir":
                AddModifiedPaths(ToolArguments.Parse(command, flags: "-p").Operands, areFolders: true);
                break;
            case "cp":
                var destination = ToolArguments.Parse(command, flags: "-r -a -f -p -rf -rp").Operands.TakeLast(1);

                // The destination may be a file or a folder. Either way, it must lie in a build folder.
                AddModifiedPaths(destination, areFolders: false);
                break;
            case "chmod":
                var pathsAfterMode = ToolArguments.Parse(command, flags: "-R").Operands.Skip(1);
                AddModifiedPaths(pathsAfterMode, areFolders: false);
                break;
            case "esbuild":
                AddFolderFromOption(
                    command,
                    folderOptions: "--outdir",
                    flags: "--bundle --minify --splitting --sourcemap",
                    valueOptions: "--format --platform --target --packages --log-level"
                );
                break;
            case "babel":
                AddFolderFromOption(
                    command,
                    folderOptions: "-d --out-dir",
                    flags: "--copy-files --source-maps --delete-dir-on-start",
                    valueOptions: "-x --extensions --ignore --presets --root-mode"
                );
                break;
            default:
                AddBundler(command);
                break;
        }
    }

    private void AddBundler(List<string> command)
    {
        if (Bundler.Find(command[0]) is not { } bundler)
            throw new UnknownOutputsException($"pando does not know what '{command[0]}' writes");
        bundler.AddOutputs(command, outputs);
    }

    private void AddModifiedPaths(IEnumerable<string> paths, bool areFolders)
    {
        foreach (var path in paths)
            outputs.AddModifiedPath(outputs.Resolve(path), isFolder: areFolders);
    }

    /// <summary>Adds the output folder of a tool that takes it only from its command line.</summary>
    private void AddFolderFromOption(List<string> command, string folderOptions, string flags, string valueOptions)
    {
        var arguments = ToolArguments.Parse(command, flags, $"{valueOptions} {folderOptions}");
        if (arguments.GetValue(folderOptions) is not { } folder)
            throw new UnknownOutputsException($"it gives {command[0]} no folder to write to");
        outputs.AddFolder(outputs.Resolve(folder));
    }
}
