using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.Commands;

/// <summary>Stands in for what another tool's file asks for and pando cannot do. It is an error only in a run that needs it.</summary>
internal sealed class UnsupportedAction(ConfigNode why) : TaskAction
{
    public override IReadOnlyList<string> GetArguments(TaskCall call) => [];

    public override ActionRequirements GetRequirements(TaskCall call) =>
        throw why.Place.Error($"{call.Id} cannot be run: {why.Text}");

    public override void AddToKey(TaskCall call, KeyParts key) =>
        key.AddSecret(PartKind.Definition, "command", why.Text!);
}
