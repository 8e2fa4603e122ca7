using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>A command that the user wrote: a script for the shell, or a list of arguments that runs as it is.</summary>
/// <param name="script">The script, or null for a list of arguments.</param>
/// <param name="argv">The program and its arguments, if there is no script.</param>
/// <param name="resolver">Finds the programs that it starts.</param>
/// <param name="isNodeProject">
/// Whether it belongs to a Node project. A command may start a program that an npm package installs, such as
/// <c>eslint</c>, whose version is in a lockfile. A Node project has its part of that lockfile among its inputs
/// already. For any other project, this action makes the whole lockfile an input.
/// </param>
internal sealed class CommandAction(
    string? script,
    IReadOnlyList<string> argv,
    ProgramResolver resolver,
    bool isNodeProject = false
) : TaskAction
{
    public override IEnumerable<string> Programs =>
        script is null ? [argv[0], .. StartedPrograms.FindInCommand(argv)] : StartedPrograms.FindInScript(script);

    public override InferredOutputs? InferOutputs() =>
        isNodeProject ? new InferredOutputs([], "the config replaces its script with a command") : null;

    public override CommandPaths FindCommandPaths(WorkspacePath project, WorkspacePath folder)
    {
        var paths = new ScriptPaths(resolver.Checkout, project);
        AddPaths(paths, folder);
        return paths.ToCommandPaths();
    }

    /// <summary>
    /// Adds the paths that the command reads when it runs in this folder, and the lockfiles of its programs.
    /// </summary>
    public void AddPaths(ScriptPaths paths, WorkspacePath folder)
    {
        if (script is null)
            paths.AddCommand(argv, folder);
        else
            paths.AddScript(script, folder);

        if (isNodeProject)
            return;

        foreach (var lockfile in resolver.FindLockfiles(Programs, folder))
            paths.Add(lockfile);
    }

    public override IEnumerable<string> GetOperands(TaskCall call)
    {
        var words = script is null ? CommandOperands.FindInCommand(argv) : CommandOperands.FindInScript(script);
        if (isNodeProject)
            return words;

        // The lockfiles pin its programs, so they count however narrow the task's inputs are. A path after // starts at
        // the workspace root.
        var lockfiles = resolver.FindLockfiles(Programs, resolver.Checkout.Root.ToRelative(call.Folder));
        return words.Concat(lockfiles.Select(file => $"//{file}"));
    }

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        if (script is not null)
            return Shell.BuildArgv(script, call.Arguments);

        // cmd.exe takes one line, so the task's arguments become a part of it.
        if (OperatingSystem.IsWindows() && argv is [var shell, "/d", "/s", "/c", var line])
            return [shell, .. Shell.BuildArgv(line, call.Arguments)[1..]];
        return [.. argv, .. call.Arguments];
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(KeyPartKind.Definition, "command", script is null ? ["list", .. argv] : ["script", script]);
        resolver.AddToKey(Programs, WithSearchPath(call), key);

        // This gets the plain PATH. It puts only the root's node_modules/.bin in front, so projects share one search.
        resolver.AddWrappers(Programs, call, key);
    }

    public override Work CreateWork(TaskCall call) => base.CreateWork(WithSearchPath(call));

    private TaskCall WithSearchPath(TaskCall call) => call.WithVariables(("PATH", resolver.GetSearchPath(call)));
}
