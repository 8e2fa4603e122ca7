using Pando.Model.Inputs;

namespace Pando.Model.Actions;

/// <summary>Stands in for each built-in task of a project whose manifest cannot be read.</summary>
internal sealed class BrokenAction(string cause) : TaskAction
{
    public override bool IsBuiltIn => true;

    public override IReadOnlyList<string> GetArguments(TaskCall call) => [];

    public override ActionRequirements GetRequirements(TaskCall call) => new([], "its project cannot be read");

    public override void AddToKey(TaskCall call, KeyParts key) => key.AddSecret(PartKind.Definition, "command", cause);

    public override Work CreateWork(TaskCall call) => new InProcessWork(Report);

    private ActionResult Report(ActionContext context)
    {
        context.WriteLine(cause);
        return ActionResult.Failure;
    }
}
