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
internal sealed class BundleAction(
    Checkout checkout,
    WorkspacePath manifest,
    Func<string, ReleaseInfo?, TaskAction> maker
) : TaskAction
{
    public const string Name = "bundle";

    public override bool IsBuiltIn => true;

    public override bool MakesBundle => true;

    public WorkspacePath Folder => new($"{StateFolder.Name}/bundles/{StateFolder.NameFor(manifest)}");

    public override IReadOnlyList<string> GetArguments(TaskCall call) => Maker(call).GetArguments(call);

    public override ActionRequirements GetRequirements(TaskCall call) =>
        Maker(call).GetRequirements(call) with
        {
            Uncacheable = "a bundle is made afresh",
        };

    public override bool Prepare(TaskCall call, ActionContext context) => Maker(call).Prepare(call, context);

    public override void AddToKey(TaskCall call, KeyParts key) => Maker(call).AddToKey(call, key);

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => Fill(call, context));

    private ActionResult Fill(TaskCall call, ActionContext context)
    {
        checkout.State.Empty(Folder);
        var result = context.Perform(Maker(call).CreateWork(call));
        if (result.Passed && call.Release is null)
            context.WriteLine($"The bundle is in {Folder}");
        return result;
    }

    private TaskAction Maker(TaskCall call) => maker(checkout.Root.Absolute(Folder), call.Release);
}
