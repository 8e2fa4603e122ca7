using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>A built-in <c>bundle</c> task. It fills a folder of its own afresh each time, so that nothing of an earlier release is left in it.</summary>
/// <param name="checkout">The files.</param>
/// <param name="manifest">The project's.</param>
/// <param name="maker">Gives the action that fills a folder.</param>
internal sealed class BundleAction(Checkout checkout, WorkspacePath manifest, Func<string, ReleaseInfo?, TaskAction> maker) : TaskAction
{
    public const string Name = "bundle";

    public override bool IsBuiltIn => true;

    public WorkspacePath Folder => new($"{StateFolder.Name}/bundles/{StateFolder.NameFor(manifest)}");

    public override IReadOnlyList<string> GetArguments(TaskCall call) => Maker(call).GetArguments(call);

    public override ActionRequirements GetRequirements(TaskCall call) => Maker(call).GetRequirements(call) with { Uncacheable = "a bundle is made afresh" };

    public override int Prepare(TaskCall call, ActionContext output) => Maker(call).Prepare(call, output);

    public override void AddToKey(TaskCall call, KeyParts key) => Maker(call).AddToKey(call, key);

    public override int Run(TaskCall call, ActionContext output)
    {
        checkout.State.Empty(Folder);
        var exitCode = Maker(call).Run(call, output);
        if (exitCode == 0 && call.Release is null)
            output.WriteLine($"The bundle is in {Folder}");
        return exitCode;
    }

    private TaskAction Maker(TaskCall call) => maker(checkout.Root.Absolute(Folder), call.Release);
}
