using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>
/// What the processes of one task are seen to do. Listeners add to it from their threads until <see cref="Finish"/>.
/// </summary>
/// <param name="mayBeOutput">
/// Is told each path that the task is about to change, and says whether such a file may be an output.
/// </param>
/// <param name="roles">Null unless the task runs a build tool whose own files pando knows.</param>
internal sealed class Observation(Func<ObservedPath, bool> mayBeOutput, IProcessRoles? roles = null)
{
    /// <summary>The kernel follows this many <c>#!</c> lines in a row.</summary>
    private const int MaxInterpreters = 4;

    private readonly Lock _lock = new();
    private readonly PathTree _paths = new();
    private readonly SocketTracker _sockets = new();
    private bool _isFinished;

    /// <summary>Starts the task's own commands.</summary>
    public Observer Observer => LazyInitializer.EnsureInitialized(ref field, CreateObserver);

    /// <summary>Why some of the task's work may have gone unseen, or null.</summary>
    public string? WhyIncomplete { get; private set; }

    /// <summary>The first server that the task connected to and did not open itself, or null.</summary>
    public string? ForeignServer { get; private set; }

    /// <summary>
    /// Is told why observing changes what the task does, as when it starts <c>sudo</c>. It must stop the task's
    /// processes.
    /// </summary>
    public required Action<string> OnInterference { get; init; }

    /// <summary>Stops recording, and returns the paths. A folder comes before what is in it.</summary>
    public IReadOnlyList<ObservedPath> Finish()
    {
        lock (_lock)
        {
            if (!_isFinished)
                _paths.AddMovedFiles(mayBeOutput);
            _isFinished = true;
            return _paths.All;
        }
    }

    public void MarkIncomplete(string reason)
    {
        lock (_lock)
        {
            if (!_isFinished)
                WhyIncomplete ??= reason;
        }
    }

    /// <summary>Records a use that is about to happen.</summary>
    public void Record(PathAccess access, bool isByTool)
    {
        lock (_lock)
        {
            if (!_isFinished)
                RecordPath(access, isByTool, MaxInterpreters);
        }
    }

    public void RecordBind(CallingThread thread, int descriptor, SocketAddress address)
    {
        lock (_lock)
            _sockets.OnBind(thread, descriptor, address);
    }

    public void RecordConnection(CallingThread thread, SocketAddress address)
    {
        lock (_lock)
        {
            if (_isFinished || ForeignServer is not null)
                return;
            if (_sockets.IsForeign(thread, address))
                ForeignServer = address.ToString();
        }
    }

    private Observer CreateObserver()
    {
        var observer = new Observer(roles) { OnInterference = (reason, _) => StopForInterference(reason) };
        observer.Attach(this, folder: null);
        return observer;
    }

    /// <summary>
    /// Returns whether the task is being stopped. A process that has outlived its task is left alone.
    /// </summary>
    private bool StopForInterference(string reason)
    {
        lock (_lock)
        {
            if (!_isFinished)
                OnInterference(reason);
            return !_isFinished;
        }
    }

    private void RecordPath(PathAccess access, bool isByTool, int interpretersLeft)
    {
        if (_paths.Resolve(access.FullPath, access.FollowsLink, isByTool) is not { } path)
            return;

        // The task can reach such a file from a folder near it, but pando cannot look at it by its full path.
        if (Encoding.UTF8.GetByteCount(path.FullPath) >= Kernel.MaxPathBytes)
            WhyIncomplete ??= "it used a path that is too long";

        var uses = access.Uses;
        if ((uses & PathUses.Changed) != 0)
            PrepareForChange(path, access);
        if (uses == PathUses.Listed)
            path.Entries ??= Disk.List(path.FullPath);

        path.AddUses(uses, isByTool);
        if (!uses.HasFlag(PathUses.Run) || interpretersLeft == 0 || !FileStamp.Read(path.FullPath).IsFile)
            return;
        if (ProgramFile.FindInterpreter(path.FullPath) is not { } interpreter)
            return;

        if (interpreter.StartsWith('/'))
            RecordPath(access with { FullPath = interpreter }, isByTool, interpretersLeft - 1);
        else
            WhyIncomplete ??= $"it ran {path.FullPath}, whose #! line has a relative path";
    }

    private void PrepareForChange(ObservedPath path, PathAccess access)
    {
        // A call that does not follow a link changes the name itself, and not a file's content.
        path.IsVolatile |= !access.FollowsLink;
        if (access.IsMove)
            PathTree.MarkMovedIn(path);
        if (access.Uses.HasFlag(PathUses.Removed))
            PathTree.MarkRemoved(path);
        if (path.IsChanged || !mayBeOutput(path) || !path.Before.IsFile)
            return;

        var buildsOnContent = ((path.Uses | access.Uses) & (PathUses.Read | PathUses.Updated)) != 0;
        if (!buildsOnContent)
            return;

        Disk.Try(() =>
        {
            using var content = Disk.OpenRead(path.FullPath);
            path.ContentBefore = Digest.Compute(content);
        });
    }
}
