namespace Pando.Model.Actions;

/// <summary>Runs the commands that actions describe.</summary>
internal interface IExecutor
{
    /// <summary>Runs the commands in turn, and waits for them to end.</summary>
    /// <param name="work">The commands.</param>
    /// <param name="context">The task's inputs and outputs, where its log goes, and when to stop.</param>
    ActionResult Execute(CommandWork work, ActionContext context);
}
