using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// A built-in <c>bundle</c> task, which puts what a project ships, such as binaries or a wheel, in a folder under
/// <c>.pando/bundles</c>. It empties that folder before each run, so that nothing of an earlier release is left there,
/// and then lets an ecosystem's action fill it.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="manifest">The project's manifest, which the folder is named after.</param>
/// <param name="createAction">
/// Creates the action that fills the folder. It gets the folder's full path, and the release that is being made, which
/// is null outside <c>pando release</c>.
/// </param>
internal sealed class BundleAction(
    Checkout checkout,
    WorkspacePath manifest,
    Func<string, ReleaseInfo?, TaskAction> createAction
) : TaskAction
{
    public const string Name = "bundle";

    public override bool IsBuiltIn => true;

    public override bool MakesBundle => true;

    public WorkspacePath Folder => new($"{StateFolder.Name}/bundles/{StateFolder.CreateUniqueName(manifest)}");

    public override IReadOnlyList<string> GetArguments(TaskCall call) => CreateInnerAction(call).GetArguments(call);

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        var requirements = CreateInnerAction(call).GetRequirements(call);
        return requirements with { WhyUncacheable = "a bundle is made afresh" };
    }

    public override bool Prepare(TaskCall call, ActionContext context) =>
        CreateInnerAction(call).Prepare(call, context);

    public override void AddToKey(TaskCall call, KeyParts key) => CreateInnerAction(call).AddToKey(call, key);

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => FillFolder(call, context));

    private ActionResult FillFolder(TaskCall call, ActionContext context)
    {
        checkout.State.ResetFolder(Folder);

        var result = context.Execute(CreateInnerAction(call).CreateWork(call));
        if (result.Passed && call.Release is null)
            context.WriteLine($"The bundle is in {Folder}");

        return result;
    }

    private TaskAction CreateInnerAction(TaskCall call) => createAction(checkout.Root.ToAbsolute(Folder), call.Release);
}
