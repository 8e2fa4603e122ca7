namespace Pando.Platform.Processes;

/// <summary>
/// The limit on how many files pando may have open on macOS. It is usually 256, which the pipes and logs of many
/// parallel tasks can use up. The .NET runtime raises it for a portable build, but not for a native one.
/// </summary>
internal static class OpenFileLimit
{
    /// <summary>The value of <c>RLIMIT_NOFILE</c> on macOS.</summary>
    private const int Resource = 8;

    /// <summary>The value of <c>OPEN_MAX</c>. <c>posix_spawn</c> redirects only descriptors below it.</summary>
    private const ulong WantedLimit = 10_240;

    /// <summary>Children inherit the new limit. If the system refuses it, the old one stays.</summary>
    public static void Raise()
    {
        if (Libc.GetLimit(Resource, out var limit) != 0)
            return;

        var allowedLimit = Math.Min(WantedLimit, limit.Hard);
        if (allowedLimit > limit.Soft)
            _ = Libc.SetLimit(Resource, limit with { Soft = allowedLimit });
    }
}
