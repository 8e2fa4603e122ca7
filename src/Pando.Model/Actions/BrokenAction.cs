using Pando.Model.Inputs;

namespace Pando.Model.Actions;

/// <summary>
/// Replaces the built-in actions of a project whose manifest cannot be read. It runs no program: it writes the cause to
/// the task's log, and fails.
/// </summary>
internal sealed class BrokenAction(string cause) : TaskAction
{
    public override bool IsBuiltIn => true;

    public override IReadOnlyList<string> GetArguments(TaskCall call) => [];

    public override ActionRequirements GetRequirements(TaskCall call) =>
        new(Claims: [], WhyUncacheable: "its project cannot be read");

    public override void AddToKey(TaskCall call, KeyParts key) =>
        key.AddSecret(KeyPartKind.Definition, "command", cause);

    public override Work CreateWork(TaskCall call) => new InProcessWork(ReportCause);

    private ActionResult ReportCause(ActionContext context)
    {
        context.WriteLine(cause);
        return ActionResult.Failure;
    }
}
