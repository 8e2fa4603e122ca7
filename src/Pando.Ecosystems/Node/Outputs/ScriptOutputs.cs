using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>Works out what a package's script writes. It gives up at the first command that it does not know.</summary>
internal sealed partial class ScriptOutputs(
    IReadOnlyDictionary<string, string> scripts,
    TypeScriptOutputs typeScript,
    OutputList outputs
)
{
    /// <summary>Variables that tell no tool where to write.</summary>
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

    private readonly HashSet<string> _read = [];

    /// <param name="stages">The names of the scripts that run.</param>
    public InferredOutputs Infer(IEnumerable<string> stages)
    {
        try
        {
            foreach (var stage in stages)
                AddScript(stage);
            return new(outputs.Finish());
        }
        catch (Exception error) when (error is UnknownOutputsException || Disk.IsFailure(error))
        {
            return new([], error.Message);
        }
    }

    private static bool IsHarmless(string assignment) =>
        assignment.Split('=', 2) switch
        {
            ["NODE_OPTIONS", var value] => value.StartsWith("--max", StringComparison.Ordinal) && !value.Contains(' '),
            var parts => HarmlessVariables.Contains(parts[0]),
        };

    private void AddScript(string name)
    {
        if (!_read.Add(name))
            return;

        var script = JoinedStreams().Replace(scripts[name], " ");
        if (script.AsSpan().ContainsAny("$`%\\"))
            throw new UnknownOutputsException($"the script '{name}' has words that only the shell can work out");
        foreach (var command in Shell.Commands(script))
            AddCommand(WithoutRedirections(command));
    }

    /// <summary>Adds the files that the command's output goes to, and returns its other words.</summary>
    private List<string> WithoutRedirections(List<string> command)
    {
        var words = new List<string>();
        for (var i = 0; i < command.Count; i++)
        {
            var isTarget = i > 0 && command[i - 1] == ">";
            if (command[i] == ">" || (isTarget && command[i] == "/dev/null"))
                continue;
            if (isTarget)
                outputs.AddFile(outputs.Resolve(command[i]));
            else
                words.Add(command[i]);
        }

        return words;
    }

    private void AddCommand(List<string> command)
    {
        switch (command)
        {
            case [] or ["echo" or "printf" or "cat" or "true" or "rm" or "rimraf" or "del-cli" or "publint", ..]:
                break;
            case [var first, .. var rest] when first.Contains('='):
                if (!IsHarmless(first))
                    throw new UnknownOutputsException($"it sets {first.Split('=')[0]}, which may move them");
                AddCommand(rest);
                break;
            case ["npm" or "pnpm" or "yarn" or "bun", "run", var name] when scripts.ContainsKey(name):
                AddCalled([name]);
                break;
            case ["pnpm" or "yarn", var name] when scripts.ContainsKey(name) && !IsManagerCommand(name):
                AddCalled([name]);
                break;
            case ["run-s" or "run-p" or "npm-run-all", ..]:
                AddCalled(ToolArguments.Parse(command, "-s -p -l --serial --sequential --parallel --silent").Plain);
                break;
            case ["npm" or "pnpm" or "yarn", "exec", .. var rest]:
                AddCommand(rest);
                break;
            case ["env" or "cross-env" or "npx" or "shx", .. var rest]:
                AddCommand(rest);
                break;
            default:
                AddTool(command);
                break;
        }
    }

    /// <summary>Whether the package manager would run a command of its own, and not the script of that name.</summary>
    private static bool IsManagerCommand(string name) =>
        name is "install" or "pack" or "publish" or "deploy" or "version" or "link" or "rebuild" or "setup";

    private void AddCalled(List<string> names)
    {
        foreach (var name in names)
        {
            if (!scripts.ContainsKey(name))
                throw new UnknownOutputsException($"it runs '{name}', which is no script of the package");
            foreach (var stage in ((string[])["pre" + name, name, "post" + name]).Where(scripts.ContainsKey))
                AddScript(stage);
        }
    }

    private void AddTool(List<string> command)
    {
        switch (command[0])
        {
            case "tsc" or "vue-tsc" or "tsgo":
                typeScript.Add(command, outputs);
                break;
            case "mkdir":
                foreach (var folder in ToolArguments.Parse(command, "-p").Plain)
                    outputs.AddTouched(outputs.Resolve(folder), isFolder: true);
                break;
            case "cp":
                AddPaths(ToolArguments.Parse(command, "-r -a -f -p -rf -rp").Plain.TakeLast(1));
                break;
            case "chmod":
                AddPaths(ToolArguments.Parse(command, "-R").Plain.Skip(1));
                break;
            case "esbuild":
                var switches = "--bundle --minify --splitting --sourcemap";
                AddFolderOf(command, "--outdir", switches, "--format --platform --target --packages --log-level");
                break;
            case "babel":
                var copying = "--copy-files --source-maps --delete-dir-on-start";
                AddFolderOf(command, "-d --out-dir", copying, "-x --extensions --ignore --presets --root-mode");
                break;
            default:
                var bundler = Bundler.Find(command[0])
                    ?? throw new UnknownOutputsException($"pando does not know what '{command[0]}' writes");
                bundler.Add(command, outputs);
                break;
        }
    }

    private void AddPaths(IEnumerable<string> paths)
    {
        foreach (var path in paths)
            outputs.AddTouched(outputs.Resolve(path), isFolder: false);
    }

    /// <summary>For a tool whose folder is given on its command line only.</summary>
    private void AddFolderOf(List<string> command, string folderOptions, string switches, string valued)
    {
        var folder = ToolArguments.Parse(command, switches, $"{valued} {folderOptions}").Value(folderOptions)
            ?? throw new UnknownOutputsException($"it gives {command[0]} no folder to write to");
        outputs.AddFolder(outputs.Resolve(folder));
    }

    /// <summary>Such as <c>2>&amp;1</c>, which names no file.</summary>
    [GeneratedRegex(@"\d?>&\d")]
    private static partial Regex JoinedStreams();
}
