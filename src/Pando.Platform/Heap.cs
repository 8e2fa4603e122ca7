using System.Runtime;
using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>
/// Tunes the garbage collector for a short run. A command keeps much of what it allocates and ends soon, so early
/// collections would free little. Page faults on fresh memory also cost more than the work that is done in it.
/// </summary>
/// <remarks>The MSBuild worker compiles this file too, so it may use nothing else in this project.</remarks>
internal static partial class Heap
{
    public const int Megabyte = 1 << 20;

    private const int MinMegabytes = 96;
    private const int MaxMegabytes = 1024;
    private const int HugePageSize = 2 * Megabyte;

    /// <summary>The part of the no-GC region that is meant for large objects is its size divided by this.</summary>
    private const int LargeObjectDivisor = 4;

    /// <summary>
    /// The range that gets huge pages is this many times the no-GC region's size, as the region's place is not known.
    /// </summary>
    private const int HugePageRangeFactor = 4;

    /// <summary>The value of <c>MADV_HUGEPAGE</c>.</summary>
    private const int UseHugePages = 14;

    private static int _callCount;

    /// <summary>
    /// Delays the first collection until about this much has been allocated. The amount is kept between
    /// <see cref="MinMegabytes"/> and <see cref="MaxMegabytes"/>, and within an eighth of the machine's memory. Memory
    /// is only taken as it is used. Later calls do nothing.
    /// </summary>
    public static void DelayFirstCollection(long megabytes)
    {
        var spareMegabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8 / Megabyte;
        var isFirstCall = Interlocked.Increment(ref _callCount) == 1;
        if (!isFirstCall || GCSettings.IsServerGC || spareMegabytes < MinMegabytes)
            return;

        var bytes = Math.Clamp(megabytes, MinMegabytes, Math.Min(spareMegabytes, MaxMegabytes)) * Megabyte;
        if (OperatingSystem.IsLinux())
            RequestHugePages(length: HugePageRangeFactor * bytes);

        // If the runtime refuses, collections just happen as usual.
        GC.TryStartNoGCRegion(bytes, lohSize: bytes / LargeObjectDivisor, disallowFullBlockingGC: true);
    }

    /// <summary>
    /// Asks Linux to back the heap's next bytes with huge pages, which cause fewer page faults. Linux gives them only
    /// in a range that is committed at once, as a no-GC region is.
    /// </summary>
    private static unsafe void RequestHugePages(long length)
    {
        // A new object shows where the heap is allocating.
        fixed (byte* addressInHeap = new byte[1])
        {
            var alignedStart = (nint)addressInHeap & -HugePageSize;
            _ = Advise(alignedStart, (nint)length, UseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
