using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>Where a workspace's <c>Cargo.lock</c> is, or will be.</summary>
internal sealed record CargoLockfile(Checkout Checkout, WorkspacePath Path)
{
    private static readonly Lock Turn = new();

    public bool IsTracked => Checkout.Sources.Listing.IsTracked(Path);

    public bool Exists => File.Exists(Checkout.Root.Absolute(Path));

    /// <summary>cargo writes a missing lockfile as it works, and a check whose input changed under it would not be cached.</summary>
    public void Settle(TaskCall call, ActionContext output)
    {
        lock (Turn)
        {
            if (!call.KeepsLockfiles || Exists)
                return;
            output.Capture(new(["cargo", "generate-lockfile"], call.Folder, call.Variables));
            Checkout.Sources.MayHaveChanged();
        }
    }
}
