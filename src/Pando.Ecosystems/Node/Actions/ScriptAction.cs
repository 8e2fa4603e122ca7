using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>
/// Runs a package's script as its package manager would. Where the result is the same, it starts the script directly,
/// which saves the half second that a package manager takes to start.
/// </summary>
internal sealed class ScriptAction(
    NodePackage package,
    string scriptName,
    EcosystemContext context,
    TypeScriptOutputs typeScript
) : PackageAction(package, context)
{
    /// <summary>The names of the scripts that run, in order: this one, with its <c>pre</c> and <c>post</c>.</summary>
    private string[] Stages =>
        field ??= Installation.RunsPreAndPostScripts
            ? ScriptCalls.ListWithPreAndPost(scriptName, Manifest.Scripts)
            : [scriptName];

    private IEnumerable<string> StageTexts => Stages.Select(stage => Manifest.Scripts[stage]);

    /// <summary>The text of the stages, and of the scripts that they may start.</summary>
    private List<string> ReachableTexts => field ??= ScriptCalls.FindReachableTexts(Stages, Manifest.Scripts);

    private IEnumerable<string> StagePrograms => StageTexts.SelectMany(ProgramResolver.FindDirectPrograms);

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        // npm passes arguments on to a script only after a "--".
        string[] separator = Manager == "npm" && call.Arguments.Count > 0 ? ["--"] : [];
        return [Manager, "run", scriptName, .. separator, .. call.Arguments];
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        AddHiddenProgramsToKey(call, key);
        key.AddSecret(KeyPartKind.Definition, "command", StageTexts.Prepend(Manager));

        // A script means one thing to cmd.exe and another to sh, and the setting is often in the user's own files.
        if (OperatingSystem.IsWindows() && Installation.ScriptShells.Count > 0)
            key.AddPlain(KeyPartKind.Tool, "script shell", string.Join(", ", Installation.ScriptShells));

        AddInstalledToKey([.. ReachableTexts.SelectMany(StartedPrograms.FindInScript)], call, key);
    }

    public override IEnumerable<string> GetOperands(TaskCall call) =>
        ReachableTexts.SelectMany(CommandOperands.FindInScript);

    public override Work CreateWork(TaskCall call)
    {
        var programs = new InstalledPrograms(Package, Checkout);
        WarnAboutHiddenPrograms(programs, call);

        if (Installation.FindReasonToRunThroughManager() is { } reason)
            return CreateWorkThroughManager(call, reason);
        if (ReliesOnManager(programs))
            return CreateWorkThroughManager(call, $"the script relies on {Manager} having started it");
        if (TryPrepareFolders(programs) is not { } programFolders)
            return CreateWorkThroughManager(call, "the links to its programs cannot be written");

        var variables = ScriptEnvironment.Create(Package, Root, call);
        variables["PATH"] = PrependToSearchPath(programFolders, call);
        List<Command> commands = [.. Stages.Select(stage => CreateStageCommand(stage, variables, call))];
        return new CommandWork(commands);
    }

    public override InferredOutputs InferOutputs()
    {
        var outputs = new ScriptOutputs(Manifest.Scripts, typeScript, new OutputList(Checkout, Manifest.Folder));
        return outputs.Infer(Stages) with { IsRedirectedBy = Bundler.IsFolderVariable };
    }

    /// <summary>
    /// Returns the folders to put on <c>PATH</c>, or null if the links to the programs, which Yarn 2 needs, cannot be
    /// written.
    /// </summary>
    private static IEnumerable<string>? TryPrepareFolders(InstalledPrograms programs)
    {
        try
        {
            return programs.PrepareFolders();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return null;
        }
    }

    private Work CreateWorkThroughManager(TaskCall call, string reason)
    {
        Checkout.Notices.Debug($"{call.Id} runs through {Manager}: {reason}");
        // The base class runs the command line that GetArguments gives.
        return base.CreateWork(call);
    }

    private Command CreateStageCommand(string stage, Dictionary<string, string?> sharedVariables, TaskCall call)
    {
        var script = Manifest.Scripts[stage];
        // Only the script itself gets the task's arguments, and not its pre and post scripts.
        var arguments = stage == scriptName ? call.Arguments : [];
        var variables = new Dictionary<string, string?>(sharedVariables, Command.VariableNameComparer)
        {
            ["npm_lifecycle_event"] = stage,
            ["npm_lifecycle_script"] = script,
        };
        return new Command(Shell.BuildArgv(script, arguments), call.Folder, variables);
    }

    /// <summary>
    /// A package manager may hide a program from a script, because it is installed only for another package. The script
    /// then gets the program on the inherited <c>PATH</c>, or fails, so the cache key must describe that one.
    /// </summary>
    private void AddHiddenProgramsToKey(TaskCall call, KeyParts key)
    {
        var hiddenPrograms = new InstalledPrograms(Package, Checkout).FindHidden(StagePrograms);
        if (hiddenPrograms.Count == 0)
            return;

        key.AddPlain(KeyPartKind.Tool, $"programs that {Manager} hides", string.Join(", ", hiddenPrograms));
        Tools.AddToKey(hiddenPrograms, call, key);
    }

    private void WarnAboutHiddenPrograms(InstalledPrograms programs, TaskCall call)
    {
        foreach (var program in programs.FindHidden(StagePrograms))
        {
            Checkout.Notices.Warn(
                $"{call.Id} calls {program}, which is installed for another package, so {Manager} "
                    + $"does not show it to this one. Add the package that has it to {Manifest.Path}."
            );
        }
    }

    private bool ReliesOnManager(InstalledPrograms programs) =>
        StageTexts.Any(UsesFeatureOfManager) || StagePrograms.Any(programs.NeedsYarnToStart);

    /// <summary>Whether a script uses something that only the package manager itself provides.</summary>
    private bool UsesFeatureOfManager(string script)
    {
        bool Mentions(string name) =>
            Command.NormalizeVariableName(script).Contains(Command.NormalizeVariableName(name));

        // When pando starts a script itself, it only approximates these environment variables. It sets npm_package_* as
        // npm does, and other package managers differ.
        if (Mentions("npm_config_") || Mentions("npm_execpath") || (Manager != "npm" && Mentions("npm_package_")))
            return true;

        // The shell of Yarn 2 has its own rules for variables and globs.
        if (Installation.IsYarnBerry && script.AsSpan().ContainsAny("$*"))
            return true;

        return ProgramResolver.FindDirectPrograms(script).Any(IsProvidedByManager);
    }

    private bool IsProvidedByManager(string program) =>
        program == "node-gyp" || (program == "run" && Installation.IsYarnBerry);
}
