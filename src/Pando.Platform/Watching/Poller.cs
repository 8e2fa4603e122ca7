using System.Collections.Concurrent;
using System.Diagnostics;
using Pando.Platform.Files;

namespace Pando.Platform.Watching;

/// <summary>Looks at every folder again and again, for where the system has no watches to give or sends no events. It rests four times as long as it works.</summary>
internal sealed class Poller : IFolderWatcher
{
    private static readonly TimeSpan ShortestRest = TimeSpan.FromSeconds(0.25);

    private readonly ConcurrentDictionary<string, Dictionary<string, FileStamp>> _folders = new();
    private readonly ManualResetEventSlim _closed = new();
    private readonly Thread _looker;

    public Poller(Action<string?> changed) =>
        _looker = Threads.Start(() =>
        {
            for (var rest = ShortestRest; !_closed.Wait(rest > ShortestRest ? rest : ShortestRest); )
            {
                var (started, found) = (Stopwatch.GetTimestamp(), new List<string>());
                foreach (var (folder, before) in _folders)
                {
                    var now = _folders[folder] = Entries(folder);
                    found.AddRange(
                        before
                            .Keys.Union(now.Keys)
                            .Where(name => before.GetValueOrDefault(name) != now.GetValueOrDefault(name))
                            .Select(name => Path.Join(folder, name))
                    );
                }

                found.ForEach(changed);
                rest = 4 * Stopwatch.GetElapsedTime(started);
            }
        });

    public void Add(string folder) => _folders.GetOrAdd(folder, Entries);

    public void Dispose()
    {
        _closed.Set();
        _looker.Join();
        _closed.Dispose();
    }

    private static Dictionary<string, FileStamp> Entries(string folder) =>
        Disk.List(folder)
            .DistinctBy(entry => entry.Name)
            .ToDictionary(
                entry => entry.Name,
                entry =>
                    entry.IsFolder
                        ? default(FileStamp) with
                        {
                            Kind = FileKind.Folder,
                        }
                        : FileStamp.Of(Path.Join(folder, entry.Name))
            );
}
