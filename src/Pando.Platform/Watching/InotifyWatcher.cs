using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Pando.Platform.Watching;

/// <summary>
/// Watches folders with Linux's inotify, using one watch for each folder that is added. The system allows only so many
/// watches, and .NET's recursive watcher would spend one on each folder under <c>node_modules</c> too.
/// </summary>
internal sealed unsafe class InotifyWatcher : IFolderWatcher
{
    private const int CloseOnExec = 0x80000;
    private const int BufferSize = 64 * 1024;

    /// <summary>How often the reading thread checks whether the watcher has been disposed.</summary>
    private const int PollMilliseconds = 100;

    private const Events WatchedEvents =
        Events.Modified
        | Events.AttributesChanged
        | Events.ClosedAfterWriting
        | Events.MovedFrom
        | Events.MovedTo
        | Events.Created
        | Events.Deleted;

    private readonly int _descriptor;
    private readonly Action<string?> _onChange;
    private readonly ConcurrentDictionary<int, string> _foldersByWatch = new();
    private Thread? _reader;
    private volatile bool _isDisposed;

    private InotifyWatcher(int descriptor, Action<string?> onChange)
    {
        _descriptor = descriptor;
        _onChange = onChange;
    }

    /// <summary>The <c>IN_*</c> flags of inotify.</summary>
    [Flags]
    private enum Events : uint
    {
        Modified = 0x2,
        AttributesChanged = 0x4,
        ClosedAfterWriting = 0x8,
        MovedFrom = 0x40,
        MovedTo = 0x80,
        Created = 0x100,
        Deleted = 0x200,
        QueueOverflowed = 0x4000,
    }

    /// <exception cref="IOException">The system allows no more inotify instances.</exception>
    public static InotifyWatcher Start(Action<string?> onChange)
    {
        var descriptor = Libc.InotifyInit(CloseOnExec);
        if (descriptor < 0)
            throw new IOException("fs.inotify.max_user_instances is reached");

        var watcher = new InotifyWatcher(descriptor, onChange);
        watcher._reader = Threads.Start(watcher.ReadUntilDisposed);
        return watcher;
    }

    public void Add(string folder)
    {
        // Only running out of watches is an error. Any other failure is for a folder that is gone or may not be read.
        var watch = Libc.InotifyAddWatch(_descriptor, folder, (uint)WatchedEvents);
        if (watch >= 0)
            _foldersByWatch[watch] = folder;
        else if (Libc.LastError == Libc.NoSpace)
            throw new IOException("fs.inotify.max_user_watches is reached");
    }

    public void Dispose()
    {
        _isDisposed = true;
        _reader?.Join();
        _ = Libc.Close(_descriptor);
    }

    private void ReadUntilDisposed()
    {
        var buffer = stackalloc byte[BufferSize];
        while (!_isDisposed)
        {
            var request = new Libc.PollRequest(_descriptor, Libc.PollRequest.Readable);
            if (Libc.Poll(ref request, count: 1, PollMilliseconds) <= 0)
                continue;

            var length = (int)Libc.Read(_descriptor, buffer, BufferSize);
            if (length > 0)
                ReportEvents(new ReadOnlySpan<byte>(buffer, length));
        }
    }

    private void ReportEvents(ReadOnlySpan<byte> events)
    {
        while (!events.IsEmpty)
        {
            var header = MemoryMarshal.Read<EventHeader>(events);
            var paddedName = events.Slice(sizeof(EventHeader), header.NameLength);
            events = events[(sizeof(EventHeader) + header.NameLength)..];

            // An event with no name is about the watched folder itself, and only its entries are reported.
            if (header.Mask.HasFlag(Events.QueueOverflowed))
                _onChange(null);
            else if (!paddedName.IsEmpty && _foldersByWatch.TryGetValue(header.Watch, out var folder))
                _onChange(Path.Join(folder, Encoding.UTF8.GetString(paddedName.TrimEnd((byte)0))));
        }
    }

    /// <summary>C's <c>struct inotify_event</c>. The entry's name follows it, padded with zeros.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct EventHeader(int Watch, Events Mask, uint Cookie, int NameLength);
}
