using System.Runtime;

namespace Pando.Platform;

/// <summary>A command keeps nearly all that it allocates, and ends soon. Early collections would free little, and fresh pages cost more than the work on them.</summary>
internal static class Heap
{
    private const int Megabyte = 1 << 20;
    private const int Room = 96 * Megabyte;
    private const int RoomForLarge = 24 * Megabyte;

    /// <summary>Puts the first collection off until about 1,000 projects have been dealt with. Memory is only taken as it is used.</summary>
    public static unsafe void MakeRoom()
    {
        if (GCSettings.IsServerGC || GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < 8L * Room)
            return;

        // Linux gives huge pages only where they are asked for, and only in a range that is committed at once, as this room is.
        if (OperatingSystem.IsLinux())
        {
            fixed (byte* inside = new byte[1])
                _ = Libc.Advise((nint)inside & -(2 * Megabyte), 4 * Room, Libc.HugePages);
        }

        GC.TryStartNoGCRegion(Room, RoomForLarge, disallowFullBlockingGC: true);
    }
}
