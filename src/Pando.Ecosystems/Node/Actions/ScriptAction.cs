using System.Text.Json;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Manifests;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Runs a package's script as its package manager would, without the half second that starting one takes.</summary>
internal sealed class ScriptAction(
    NodePackage package,
    string name,
    EcosystemContext context,
    TypeScriptOutputs typeScript
) : PackageAction(package, context)
{
    private static readonly Lazy<string?> NodePath = new(() => ProgramPath.Find("node"));

    private readonly NodePackage _package = package;
    private readonly ProgramResolver _tools = context.Tools;

    /// <summary>The scripts that run, in order.</summary>
    private string[] Stages =>
        field ??= Installation.RunsPreAndPost
            ? Array.FindAll(["pre" + name, name, "post" + name], Manifest.Scripts.ContainsKey)
            : [name];

    /// <summary>The text of those, and of the scripts that they may start.</summary>
    private List<string> ReachableScripts => field ??= ScriptCalls.Reachable(Stages, Manifest.Scripts);

    private IEnumerable<string> NamedPrograms =>
        Stages.SelectMany(stage => ProgramResolver.ProgramsIn(Manifest.Scripts[stage]));

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        [
            Manager,
            "run",
            name,
            .. Manager == "npm" && call.Arguments.Count > 0 ? ["--"] : Array.Empty<string>(),
            .. call.Arguments,
        ];

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        AddHiddenPrograms(call, key);
        key.AddSecret(PartKind.Definition, "command", Stages.Select(stage => Manifest.Scripts[stage]).Prepend(Manager));
        AddInstalled([.. ReachableScripts.SelectMany(StartedPrograms.InScript)], call, key);
    }

    public override IEnumerable<string> GetOperands(TaskCall call) =>
        ReachableScripts.SelectMany(CommandWords.InScript);

    public override Work CreateWork(TaskCall call)
    {
        var programs = new InstalledPrograms(_package, Checkout);
        WarnOfHiddenPrograms(programs, call);

        IEnumerable<string> folders = [];
        var why = Installation.WhyNotDirect;
        if (why is null && ReliesOnManager(programs))
            why = $"the script relies on {Manager} having started it";
        if (why is null && !Disk.Try(() => folders = programs.PrepareFolders()))
            why = "the links to its programs cannot be written";
        if (why is not null)
        {
            Checkout.Notices.Debug($"{call.Id} runs through {Manager}: {why}");
            return base.CreateWork(call);
        }

        var variables = Variables(call);
        variables["PATH"] = string.Join(Path.PathSeparator, folders.Append(call.Variable("PATH") ?? "/usr/bin:/bin"));
        var commands = new List<Command>();
        foreach (var stage in Stages)
        {
            var script = Manifest.Scripts[stage];
            var arguments = stage == name ? call.Arguments : [];
            var ofStage = new Dictionary<string, string?>(variables, Command.VariableNames)
            {
                ["npm_lifecycle_event"] = stage,
                ["npm_lifecycle_script"] = script,
            };
            commands.Add(new(Shell.Argv(script, arguments), call.Folder, ofStage));
        }

        return new CommandWork(commands);
    }

    public override InferredOutputs InferOutputs()
    {
        var outputs = new ScriptOutputs(Manifest.Scripts, typeScript, new(Checkout, Manifest.Folder));
        return outputs.Infer(Stages) with { IsMovedBy = Bundler.IsFolderVariable };
    }

    /// <summary>The script gets such a program from the inherited PATH, or fails, whatever is installed.</summary>
    private void AddHiddenPrograms(TaskCall call, KeyParts key)
    {
        var hidden = new InstalledPrograms(_package, Checkout).FindHidden(NamedPrograms);
        if (hidden.Count == 0)
            return;
        key.AddPlain(PartKind.Tool, $"programs that {Manager} hides", string.Join(", ", hidden));
        _tools.AddToKey(hidden, call, key);
    }

    private void WarnOfHiddenPrograms(InstalledPrograms programs, TaskCall call)
    {
        foreach (var program in programs.FindHidden(NamedPrograms))
        {
            Checkout.Notices.Warn(
                $"{call.Id} calls {program}, which is installed for another package, so {Manager} "
                    + $"does not show it to this one. Add the package that has it to {Manifest.Path}."
            );
        }
    }

    private bool ReliesOnManager(InstalledPrograms programs) =>
        Stages.Any(stage => NeedsManager(Manifest.Scripts[stage])) || NamedPrograms.Any(programs.NeedsYarnToStart);

    private bool NeedsManager(string script) =>
        script.Contains("npm_config_", StringComparison.Ordinal)
        || script.Contains("npm_execpath", StringComparison.Ordinal)
        || (Manager != "npm" && script.Contains("npm_package_", StringComparison.Ordinal))
        || (Installation.IsYarnBerry && script.AsSpan().ContainsAny("$*"))
        || ProgramResolver
            .ProgramsIn(script)
            .Any(program => program == "node-gyp" || (program == "run" && Installation.IsYarnBerry));

    private Dictionary<string, string?> Variables(TaskCall call)
    {
        // If pando itself was started by a script, that package's variables must not show through.
        var variables = Command
            .Inherited.Keys.Where(variable => variable.StartsWith("npm_package_", StringComparison.Ordinal))
            .ToDictionary(variable => variable, string? (_) => null, Command.VariableNames);
        var version = Installation.Manifest?.PackageManager?.Split('@', '+').ElementAtOrDefault(1) ?? "?";
        variables["npm_command"] = Manager == "npm" ? "run" : "run-script";
        variables["npm_package_json"] = Root.Absolute(Manifest.Path);
        variables["npm_package_name"] = Manifest.Name;
        variables["npm_package_version"] = Manifest.Version;
        variables["npm_config_user_agent"] = $"{Manager}/{version} pando";
        variables["npm_config_local_prefix"] = Root.Absolute(Installation.Folder);
        variables["npm_execpath"] = ProgramPath.Find(Manager) is { } manager ? Disk.RealPath(manager) : null;
        variables["npm_node_execpath"] = variables["NODE"] = NodePath.Value;
        variables["INIT_CWD"] = call.Folder;
        try
        {
            using var json = ManifestFormats.Parse(Manifest.Path, Disk.TryRead(Root.Absolute(Manifest.Path)) ?? []);
            foreach (var field in new[] { "config", "engines", "bin" })
                AddFields(variables, $"npm_package_{field}", json.RootElement.Get(field));
        }
        catch (Exception error) when (error is JsonException or UsageException)
        {
            // It was edited since the run began, so nothing will be stored.
        }

        foreach (var (variable, value) in call.Variables)
            variables[variable] = value;
        return variables;
    }

    private static void AddFields(Dictionary<string, string?> variables, string prefix, JsonElement value)
    {
        foreach (
            var (key, inner) in value
                .Members.Select(member => (member.Name, member.Value))
                .Concat(value.Items.Select((item, i) => ($"{i}", item)))
        )
        {
            AddFields(variables, $"{prefix}_{key}", inner);
        }
        if (value.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Object or JsonValueKind.Array))
        {
            variables[prefix] = value.ValueKind is JsonValueKind.Null or JsonValueKind.False
                ? ""
                : value.Text ?? value.GetRawText();
        }
    }
}
