using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>
/// The file descriptors that pando's own parent left open for it, besides the standard streams. A task may need one,
/// such as the job server of make, or the <c>/dev/fd/63</c> that a shell puts in place of <c>&lt;(command)</c>.
/// </summary>
internal static class InheritedDescriptors
{
    // These are F_GETFD and FD_CLOEXEC.
    private const int GetFlags = 1;
    private const int CloseOnExec = 1;

    private static int[] _recorded = [];

    /// <summary>Notes the descriptors that are open now, and that are not marked close-on-exec.</summary>
    public static void Record()
    {
        var openDescriptors = Disk.List("/dev/fd").Select(entry => int.Parse(entry.Name));
        var extraDescriptors = openDescriptors.Where(descriptor => descriptor > Libc.StandardError);
        _recorded = [.. extraDescriptors.Where(IsInherited)];
    }

    /// <summary>
    /// Each recorded descriptor is tested again, since it may be one that another thread had just opened and has
    /// marked or closed by now.
    /// </summary>
    public static int[] List() => Array.FindAll(_recorded, IsInherited);

    private static bool IsInherited(int descriptor)
    {
        var flags = Libc.ControlDescriptor(descriptor, GetFlags);
        return flags >= 0 && (flags & CloseOnExec) == 0;
    }
}
