using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Running;

/// <summary>
/// Holds the locks that a task names under <c>lock</c>, against other processes. Within one run, the schedule keeps
/// such tasks apart.
/// </summary>
internal sealed class NamedLocks : IDisposable
{
    private const int FileNameHashLength = 32;

    private readonly List<IDisposable?> _fileLocks = [];

    private NamedLocks() { }

    private static string SharedFolder => Path.Join(UserFolders.Cache, "locks");

    /// <summary>Waits until it has all the task's locks, or is cancelled.</summary>
    public static NamedLocks Acquire(PlannedTask task, Checkout checkout, CancellationToken cancellation)
    {
        // If a task started this pando, the variable lists the locks that the task holds. Waiting for one of those
        // would deadlock.
        var inheritedNames = Command
            .InheritedVariables.GetValueOrDefault(TaskCallFactory.LocksVariable, "")
            .Split('\n');
        var names = (task.Definition.Settings?.Locks ?? []).Except(inheritedNames);

        // All processes take locks in the same order, so that no two wait for each other.
        var locks = new NamedLocks();
        foreach (var name in names.Order(StringComparer.Ordinal))
            locks.Take(name, task, checkout, cancellation);
        return locks;
    }

    public void Dispose()
    {
        foreach (var fileLock in _fileLocks)
            fileLock?.Dispose();
    }

    /// <summary>
    /// Locks two files. The one in the user's cache keeps apart two checkouts of one user, and the one in the checkout
    /// keeps apart two users of one checkout.
    /// </summary>
    private void Take(string name, PlannedTask task, Checkout checkout, CancellationToken cancellation)
    {
        var fileName = $"lock-{Digest.Compute(name).ToString()[..FileNameHashLength]}";
        string GetPathInCache() => Path.Join(Directory.CreateDirectory(SharedFolder).FullName, fileName);
        string GetPathInCheckout() => checkout.State.PreparePath(fileName);
        void OnWaiting() => checkout.Notices.Progress($"{task} waits for the lock '{name}'");

        var description = $"the lock '{name}'";
        _fileLocks.Add(FileLock.Take(description, GetPathInCache, checkout.Notices, OnWaiting, cancellation));
        _fileLocks.Add(FileLock.Take(description, GetPathInCheckout, checkout.Notices, OnWaiting, cancellation));
    }
}
