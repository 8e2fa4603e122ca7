using System.Runtime;
using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>
/// A command keeps much of what it allocates, and ends soon. Early collections would free little, and fresh pages cost more than the work on them.
/// The MSBuild worker compiles this file too.
/// </summary>
internal static partial class Heap
{
    private const int Megabyte = 1 << 20;
    private const int LeastMegabytes = 96;
    private const int MostMegabytes = 1024;
    private const int HugePages = 14;

    private static int _calls;

    /// <summary>
    /// Puts the first collection off until about so much has been allocated, up to an eighth of the machine's memory.
    /// Memory is only taken as it is used. Later calls do nothing.
    /// </summary>
    public static unsafe void MakeRoom(long megabytes)
    {
        var spare = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8 / Megabyte;
        if (Interlocked.Increment(ref _calls) > 1 || GCSettings.IsServerGC || spare < LeastMegabytes)
            return;
        var room = Math.Clamp(megabytes, LeastMegabytes, Math.Min(spare, MostMegabytes)) * Megabyte;

        // Linux gives huge pages only where they are asked for, and only in a range that is committed at once, as this room is.
        if (OperatingSystem.IsLinux())
        {
            fixed (byte* inside = new byte[1])
                _ = Advise((nint)inside & -(2 * Megabyte), (nint)(4 * room), HugePages);
        }

        GC.TryStartNoGCRegion(room, lohSize: room / 4, disallowFullBlockingGC: true);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
