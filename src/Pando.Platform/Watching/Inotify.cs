using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Pando.Platform.Watching;

/// <summary>Linux's own watches. .NET's watcher would spend one on each folder under <c>node_modules</c>, of which the system allows few.</summary>
internal sealed unsafe class Inotify : IFolderWatcher
{
    private const int CloseOnExec = 0x80000;
    private const int NoRoom = 28;
    private const uint Overflowed = 0x4000;

    /// <summary>Written, given other attributes, moved, created or deleted.</summary>
    private const uint Events = 0x2 | 0x4 | 0x8 | 0x40 | 0x80 | 0x100 | 0x200;

    private readonly int _descriptor = Libc.OpenNotifier(CloseOnExec) is >= 0 and var opened
        ? opened
        : throw new IOException("fs.inotify.max_user_instances is reached");
    private readonly ConcurrentDictionary<int, string> _folders = new();
    private readonly Thread _reader;
    private volatile bool _isClosed;

    public Inotify(Action<string?> changed) => _reader = Threads.Start(() => Read(changed));

    public void Add(string folder)
    {
        if (Libc.AddWatch(_descriptor, folder, Events) is >= 0 and var watch)
            _folders[watch] = folder;
        else if (Libc.Error == NoRoom)
            throw new IOException("fs.inotify.max_user_watches is reached");
    }

    public void Dispose()
    {
        _isClosed = true;
        _reader.Join();
        _ = Libc.Close(_descriptor);
    }

    private void Read(Action<string?> changed)
    {
        var buffer = stackalloc byte[1 << 16];
        while (!_isClosed)
        {
            var request = new Libc.PollRequest(_descriptor, Libc.PollRequest.Readable);
            var events = new ReadOnlySpan<byte>(
                buffer,
                Libc.Poll(ref request, 1, 100) > 0 ? (int)Math.Max(0, Libc.Read(_descriptor, buffer, 1 << 16)) : 0
            );
            for (int length; !events.IsEmpty; events = events[(16 + length)..])
            {
                length = MemoryMarshal.Read<int>(events[12..]);
                if ((MemoryMarshal.Read<uint>(events[4..]) & Overflowed) != 0)
                    changed(null);
                else if (length > 0 && _folders.TryGetValue(MemoryMarshal.Read<int>(events), out var folder))
                    changed(Path.Join(folder, Encoding.UTF8.GetString(events.Slice(16, length).TrimEnd((byte)0))));
            }
        }
    }
}
