using System.Runtime.InteropServices;

namespace Pando.Platform.Observing;

/// <summary>The calls and structures of 64-bit Linux that observation needs.</summary>
internal static unsafe partial class Kernel
{
    // Values of errno.
    public const int NotPermitted = 1;
    public const int AccessDenied = 13;
    public const int Busy = 16;
    public const int InvalidArgument = 22;
    public const int NameTooLong = 36;
    public const int NotImplemented = 38;

    /// <summary>Makes a new descriptor close when a program is started.</summary>
    public const int CloseOnExec = 0x80000;

    /// <summary>The value of <c>PATH_MAX</c>.</summary>
    public const int MaxPathBytes = 4096;

    private const string C = "libc";

    /// <summary>Makes a system call by its number. The C library has no function for some of them.</summary>
    [LibraryImport(C, EntryPoint = "syscall", SetLastError = true)]
    public static partial long Call(long number, long a = 0, long b = 0, long c = 0, long d = 0, long e = 0);

    [LibraryImport(C, EntryPoint = "ioctl", SetLastError = true)]
    public static partial int Control(int descriptor, ulong request, void* argument);

    [LibraryImport(C, EntryPoint = "eventfd", SetLastError = true)]
    public static partial int CreateEvent(uint count, int flags);

    [LibraryImport(C, EntryPoint = "process_vm_readv", SetLastError = true)]
    public static partial nint ReadMemory(int id, Region* own, long ownCount, Region* other, long count, long flags);

    [LibraryImport(C, EntryPoint = "process_vm_writev", SetLastError = true)]
    public static partial nint WriteMemory(int id, Region* own, long ownCount, Region* other, long count, long flags);

    [LibraryImport(C, EntryPoint = "readlink", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial nint ReadLink(string path, byte* target, nint size);

    [LibraryImport(C, EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GetAttribute(string path, string name, void* value, nint size);

    [LibraryImport(C, EntryPoint = "geteuid")]
    public static partial uint GetUser();

    [LibraryImport(C, EntryPoint = "getegid")]
    public static partial uint GetGroup();

    [LibraryImport(C, EntryPoint = "getppid")]
    public static partial int GetParent();

    [LibraryImport(C, EntryPoint = "socketpair", SetLastError = true)]
    public static partial int CreateSocketPair(int family, int type, int protocol, int* ends);

    [LibraryImport(C, EntryPoint = "sendmsg", SetLastError = true)]
    public static partial nint Send(int socket, Message* message, int flags);

    [LibraryImport(C, EntryPoint = "recvmsg", SetLastError = true)]
    public static partial nint Receive(int socket, Message* message, int flags);

    /// <summary>C's <c>struct iovec</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal record struct Region(long Address, long Length);

    /// <summary>C's <c>struct msghdr</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct Message
    {
        public void* Name;
        public int NameLength;
        public Region* Data;
        public long DataCount;
        public PassedDescriptor* Control;
        public long ControlLength;
        public int Flags;
    }

    /// <summary>C's <c>struct cmsghdr</c> of the type <c>SCM_RIGHTS</c>, with one descriptor.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal readonly struct PassedDescriptor(int descriptor)
    {
        public readonly long Length = 20;
        public readonly int Level = 1;
        public readonly int Type = 1;
        public readonly int Descriptor = descriptor;
    }
}
