using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// A task from another tool's config that pando cannot run. It is an error only in a run that needs the task.
/// </summary>
/// <param name="reason">Why it cannot be run, and where the config asks for it.</param>
internal sealed class UnsupportedAction(ConfigNode reason) : TaskAction
{
    public override IReadOnlyList<string> GetArguments(TaskCall call) => [];

    public override ActionRequirements GetRequirements(TaskCall call) =>
        throw reason.Location.CreateError($"{call.Id} cannot be run: {reason.Text}");

    public override void AddToKey(TaskCall call, KeyParts key) =>
        key.AddSecret(KeyPartKind.Definition, "command", reason.Text!);
}
