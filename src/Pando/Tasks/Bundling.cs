using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Tasks;

/// <summary>The release that a run belongs to.</summary>
/// <param name="Set">Its name.</param>
/// <param name="Version">The version that all sets share.</param>
/// <param name="Released">The manifests of the projects of every set, which all get that version.</param>
/// <param name="ConfigFile">The full path of its compile-time configuration.</param>
internal sealed record ReleaseInfo(string Set, string Version, IReadOnlySet<WorkspacePath> Released, string? ConfigFile)
{
    /// <summary>Holds that file's path from the workspace, which makes it an input of every task.</summary>
    public const string ConfigVariable = "PANDO_RELEASE_CONFIG";

    /// <summary>For a tool that takes no version from outside.</summary>
    public string Differs(WorkspacePath manifest, string? found) => $"{manifest} has the version {found}, and the release is {Version}. Its tool takes none from outside, so change that manifest.";
}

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
