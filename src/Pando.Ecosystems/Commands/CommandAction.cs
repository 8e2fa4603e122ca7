using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>A command that the user wrote: a script for the shell, or a list of arguments that runs as it is.</summary>
/// <param name="script">The script, if it is one.</param>
/// <param name="argv">The arguments, if not.</param>
/// <param name="tools">The programs that it may name.</param>
/// <param name="hasLockfileShare">Whether the project's own share of a lockfile speaks for the programs that packages install.</param>
internal sealed class CommandAction(
    string? script,
    IReadOnlyList<string> argv,
    ProgramResolver tools,
    bool hasLockfileShare = false
) : TaskAction
{
    public override InferredOutputs? InferOutputs() =>
        hasLockfileShare ? new([], "the config replaces its script with a command") : null;

    public override IEnumerable<string> Programs =>
        script is null ? [argv[0], .. StartedPrograms.InCommand(argv)] : StartedPrograms.InScript(script);

    public override CommandPaths FindPaths(WorkspacePath project, WorkspacePath folder)
    {
        var paths = new ScriptPaths(tools.Checkout, project);
        AddPaths(paths, folder);
        return paths.ToCommandPaths();
    }

    public void AddPaths(ScriptPaths paths, WorkspacePath folder)
    {
        if (script is null)
            paths.ReadCommand(argv, folder);
        else
            paths.ReadScript(script, folder);
        foreach (var lockfile in hasLockfileShare ? [] : tools.LockfilesOf(Programs, folder))
            paths.Add(lockfile);
    }

    public override IEnumerable<string> GetOperands(TaskCall call)
    {
        var words = script is null ? CommandWords.InCommand(argv) : CommandWords.InScript(script);
        if (hasLockfileShare)
            return words;

        // They pin its programs, however narrow its inputs are.
        var lockfiles = tools.LockfilesOf(Programs, tools.Root.Relative(call.Folder));
        return words.Concat(lockfiles.Select(file => $"//{file}"));
    }

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        script is null ? [.. argv, .. call.Arguments] : Shell.Argv(script, call.Arguments);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(PartKind.Definition, "command", script is null ? ["list", .. argv] : ["script", script]);
        tools.AddToKey(Programs, WithPath(call), key);
        tools.AddWrappers(Programs, call, key);
    }

    public override Work CreateWork(TaskCall call) => base.CreateWork(WithPath(call));

    private TaskCall WithPath(TaskCall call) => call.With(("PATH", tools.SearchPath(call)));
}
