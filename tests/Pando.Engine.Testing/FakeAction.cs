using Pando.Model.Actions;
using Pando.Model.Inputs;

namespace Pando.Engine.Testing;

/// <summary>One command, which only a <see cref="FakeExecutor"/> can run.</summary>
internal sealed class FakeAction(IReadOnlyList<string> words, bool isBuiltIn = false) : TaskAction
{
    public override bool IsBuiltIn => isBuiltIn;

    public override bool IsCacheableByDefault => isBuiltIn;

    public override IReadOnlyList<string> GetArguments(TaskCall call) => [.. words, .. call.Arguments];

    public override void AddToKey(TaskCall call, KeyParts key) =>
        key.AddSecret(KeyPartKind.Definition, "command", words);
}
