using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>A workspace's <c>Cargo.lock</c> on disk, which may not exist yet.</summary>
internal sealed record CargoLockfile(Checkout Checkout, WorkspacePath Path)
{
    private static readonly Lock GenerationLock = new();

    public bool IsTracked => Checkout.Sources.Listing.IsTracked(Path);

    /// <summary>
    /// Writes a missing lockfile before the cache key is computed. cargo would otherwise write it as it works, and a
    /// check whose input changed while it ran would not be cached. It does so only in a run that must not update
    /// lockfiles (<c>KeepsLockfiles</c>), such as <c>pando check</c>.
    /// </summary>
    public void GenerateIfMissing(TaskCall call, ActionContext context)
    {
        lock (GenerationLock)
        {
            if (!call.KeepsLockfiles || File.Exists(Checkout.Root.ToAbsolute(Path)))
                return;

            // A failure is ignored here, since the task's own cargo command runs next.
            context.CaptureCommand(new Command(["cargo", "generate-lockfile"], call.Folder, call.Variables));
            Checkout.Sources.MarkListingStale();
        }
    }
}
