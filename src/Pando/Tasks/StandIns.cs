using Pando.Config.Syntax;

namespace Pando.Tasks;

/// <summary>Stands in for what another tool's file asks for and pando cannot do. It is an error only in a run that needs it.</summary>
internal sealed class UnsupportedAction(ConfigNode why) : TaskAction
{
    public override IReadOnlyList<string> Argv(TaskCall call) => [];

    public override TaskNeeds Plan(TaskCall call) => throw why.Place.Error($"{call.Id} cannot be run: {why.Text}");

    public override void AddToKey(TaskCall call, KeyParts key) => key.Hide(PartKind.Definition, "command", why.Text!);
}

/// <summary>Stands in for each built-in task of a project whose manifest cannot be read.</summary>
internal sealed class BrokenAction(string cause) : TaskAction
{
    public override bool IsBuiltIn => true;

    public override IReadOnlyList<string> Argv(TaskCall call) => [];

    public override TaskNeeds Plan(TaskCall call) => new([], "its project cannot be read");

    public override void AddToKey(TaskCall call, KeyParts key) => key.Hide(PartKind.Definition, "command", cause);

    public override int Run(TaskCall call, TaskOutput output)
    {
        output.WriteLine(cause);
        return 1;
    }
}
