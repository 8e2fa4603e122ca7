using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>Tells what the kernel will do to start a program, beyond the call that asks for it.</summary>
internal static class ProgramFile
{
    private const int SetUserId = 0x800;
    private const int SetGroupId = 0x400;

    /// <summary>The kernel reads this much of a script's first line.</summary>
    private const int HeaderSize = 256;

    /// <summary>
    /// Whether it would run with other rights than pando has, as <c>sudo</c> does. A filter forbids that.
    /// </summary>
    public static unsafe bool GainsPrivileges(string path)
    {
        if (Libc.Stat(path, out var status) != 0 || status.Type != Libc.FileStatus.RegularFile)
            return false;

        var user = Kernel.GetUser();
        var changesUser = (status.Mode & SetUserId) != 0 && status.User != user;
        var changesGroup = (status.Mode & SetGroupId) != 0 && status.Group != Kernel.GetGroup();
        var hasCapabilities = user != 0 && Kernel.GetAttribute(path, "security.capability", value: null, size: 0) > 0;
        return changesUser || changesGroup || hasCapabilities;
    }

    /// <summary>The path after a script's <c>#!</c>. The kernel opens it with no call to observe.</summary>
    public static string? FindInterpreter(string path)
    {
        var header = new byte[HeaderSize];
        Disk.Try(() =>
        {
            using var file = Disk.OpenRead(path);
            file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        });
        if (!header.AsSpan().StartsWith("#!"u8))
            return null;

        var line = Encoding.UTF8.GetString(header.AsSpan(2)).TrimStart(' ', '\t');
        var interpreter = line.Split([' ', '\t', '\n', '\0'], count: 2)[0];
        return interpreter == "" ? null : interpreter;
    }
}
