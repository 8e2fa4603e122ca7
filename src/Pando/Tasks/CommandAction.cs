using Pando.Platform.Processes;

namespace Pando.Tasks;

/// <summary>A command that the user wrote: a script for the shell, or a list of arguments that runs as it is.</summary>
internal sealed class CommandAction(string? script, IReadOnlyList<string> argv, Toolbox tools) : TaskAction
{
    public override IReadOnlyList<string> Argv(TaskCall call) => script is null ? [.. argv, .. call.Arguments] : Shell.Argv(script, call.Arguments);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.Hide(PartKind.Definition, "command", script is null ? ["list", .. argv] : ["script", script]);
        tools.AddToKey(script is null ? [argv[0]] : Toolbox.ProgramsIn(script), WithPath(call), key);
    }

    public override int Run(TaskCall call, TaskOutput output) => base.Run(WithPath(call), output);

    private TaskCall WithPath(TaskCall call) => call with { Variables = new Dictionary<string, string?>(call.Variables, Command.VariableNames) { ["PATH"] = tools.SearchPath(call) } };
}

/// <summary>Stands in for each built-in task of a project whose manifest cannot be read.</summary>
internal sealed class BrokenAction(string cause) : TaskAction
{
    public override bool IsBuiltIn => true;

    public override IReadOnlyList<string> Argv(TaskCall call) => [];

    public override TaskNeeds Plan(TaskCall call) => new([], "its manifest cannot be read");

    public override void AddToKey(TaskCall call, KeyParts key) => key.Hide(PartKind.Definition, "command", cause);

    public override int Run(TaskCall call, TaskOutput output)
    {
        output.WriteLine(cause);
        return 1;
    }
}
