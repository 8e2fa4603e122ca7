using System.Runtime;
using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>
/// A command keeps nearly all that it allocates, and ends soon. Early collections would free little, and fresh pages cost more than the work on them.
/// The MSBuild worker compiles this file too.
/// </summary>
internal static partial class Heap
{
    private const int Megabyte = 1 << 20;
    private const int RoomForLarge = 24 * Megabyte;
    private const int HugePages = 14;

    /// <summary>Puts the first collection off until so much has been allocated. Memory is only taken as it is used.</summary>
    public static unsafe void MakeRoom(int megabytes)
    {
        var room = megabytes * Megabyte;
        if (GCSettings.IsServerGC || GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < 8L * room)
            return;

        // Linux gives huge pages only where they are asked for, and only in a range that is committed at once, as this room is.
        if (OperatingSystem.IsLinux())
        {
            fixed (byte* inside = new byte[1])
                _ = Advise((nint)inside & -(2 * Megabyte), 4 * room, HugePages);
        }

        GC.TryStartNoGCRegion(room, RoomForLarge, disallowFullBlockingGC: true);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
