using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Running;

/// <summary>Holds a task's <c>lock</c> names against other processes. Within one run, the schedule keeps such tasks apart.</summary>
internal sealed class NamedLocks : IDisposable
{
    private readonly List<IDisposable?> _held = [];

    /// <summary>Waits until it has them all, or is cancelled.</summary>
    public NamedLocks(PlannedTask task, Checkout checkout, CancellationToken cancellation)
    {
        // A pando that a task started would otherwise wait for ever on the lock that this task holds.
        var inherited = Command.Inherited.GetValueOrDefault(TaskCallFactory.LocksVariable, "").Split('\n');
        foreach (var name in (task.Definition.Settings?.Locks ?? []).Except(inherited).Order(StringComparer.Ordinal))
        {
            // Two checkouts have the user's cache in common, and two users of one checkout have its state.
            var file = $"lock-{Digest.Of(name).ToString()[..32]}";
            string InCache() => Path.Join(Directory.CreateDirectory(SharedFolder).FullName, file);
            string InCheckout() => checkout.State.PathOf(file);
            void SayWaiting() => checkout.Notices.Progress($"{task} waits for the lock '{name}'");
            _held.Add(FileLock.Take($"the lock '{name}'", InCache, checkout.Notices, SayWaiting, cancellation));
            _held.Add(FileLock.Take($"the lock '{name}'", InCheckout, checkout.Notices, SayWaiting, cancellation));
        }
    }

    private static string SharedFolder => Path.Join(UserFolders.Cache, "locks");

    public void Dispose() => _held.ForEach(held => held?.Dispose());
}
