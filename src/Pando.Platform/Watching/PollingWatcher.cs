using System.Collections.Concurrent;
using System.Diagnostics;
using Pando.Platform.Files;

namespace Pando.Platform.Watching;

/// <summary>
/// Finds changes by scanning every folder again and again. It is for where the system has no watches left, or sends no
/// events.
/// </summary>
internal sealed class PollingWatcher : IFolderWatcher
{
    /// <summary>A pause lasts this many times as long as the scan before it, which limits the use of the CPU.</summary>
    private const int PauseFactor = 4;

    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(0.25);

    private readonly ConcurrentDictionary<string, Dictionary<string, FileStamp>> _stampsByFolder = new();
    private readonly ManualResetEventSlim _disposed = new();
    private Thread? _scanner;

    private PollingWatcher() { }

    public static PollingWatcher Start(Action<string?> onChange)
    {
        var watcher = new PollingWatcher();
        watcher._scanner = Threads.Start(() => watcher.ScanUntilDisposed(onChange));
        return watcher;
    }

    public void Add(string folder) => _stampsByFolder.GetOrAdd(folder, ReadStamps);

    public void Dispose()
    {
        _disposed.Set();
        _scanner?.Join();
        _disposed.Dispose();
    }

    /// <summary>
    /// The metadata of each entry of a folder, by name. A subfolder's holds only its kind, so that a change inside the
    /// subfolder is not reported as a change to the subfolder itself.
    /// </summary>
    private static Dictionary<string, FileStamp> ReadStamps(string folder)
    {
        var folderStamp = default(FileStamp) with { Kind = FileKind.Folder };
        var stamps = new Dictionary<string, FileStamp>();
        foreach (var (name, isFolder) in Disk.List(folder))
            stamps.TryAdd(name, isFolder ? folderStamp : FileStamp.Read(Path.Join(folder, name)));
        return stamps;
    }

    private void ScanUntilDisposed(Action<string?> onChange)
    {
        var pause = ShortestPause;
        while (!_disposed.Wait(pause))
        {
            var startedAt = Stopwatch.GetTimestamp();
            foreach (var path in FindChangedPaths())
                onChange(path);

            pause = PauseFactor * Stopwatch.GetElapsedTime(startedAt);
            if (pause < ShortestPause)
                pause = ShortestPause;
        }
    }

    private List<string> FindChangedPaths()
    {
        var changedPaths = new List<string>();
        foreach (var (folder, oldStamps) in _stampsByFolder)
        {
            var newStamps = ReadStamps(folder);
            _stampsByFolder[folder] = newStamps;
            foreach (var name in oldStamps.Keys.Union(newStamps.Keys))
            {
                if (oldStamps.GetValueOrDefault(name) != newStamps.GetValueOrDefault(name))
                    changedPaths.Add(Path.Join(folder, name));
            }
        }

        return changedPaths;
    }
}
