using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>
/// The Unix calls that .NET does not offer. A call whose structures differ between systems goes through the .NET
/// runtime's own native library, which gives them one layout.
/// </summary>
/// <remarks>
/// macOS on arm64 expects the optional arguments of a variadic function, such as <c>open</c>, <c>fcntl</c> or
/// <c>ioctl</c>, on the stack. .NET puts them in registers, so a call that runs there may pass only the fixed ones.
/// </remarks>
internal static unsafe partial class Libc
{
    // File descriptors.
    public const int StandardInput = 0;
    public const int StandardOutput = 1;
    public const int StandardError = 2;

    // Values of errno.
    public const int Interrupted = 4;
    public const int InputOutputError = 5;
    public const int NoSpace = 28;
    public const int BrokenPipe = 32;

    // Signals. Sending NoSignal only tests whether the receiver exists.
    public const int NoSignal = 0;
    public const int SigKill = 9;
    public const int SigTerm = 15;

    // Operations of flock.
    public const int LockExclusive = 2;
    public const int LockWithoutWaiting = 4;

    /// <summary>Makes <see cref="Flush"/> flush every open stream.</summary>
    public const nint AllStreams = 0;

    private const string C = "libc";

    /// <summary>The .NET runtime's own native library.</summary>
    private const string Shim = "libSystem.Native";

    /// <summary>The errno of this thread's last call that is declared with <c>SetLastError</c>.</summary>
    public static int LastError => Marshal.GetLastPInvokeError();

    /// <summary>The value of <c>EAGAIN</c>. Here and below, the second value is that of macOS.</summary>
    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>
    /// <c>O_RDONLY | O_CLOEXEC | O_NONBLOCK</c>: no child inherits the file, and opening a pipe does not wait for its
    /// writer.
    /// </summary>
    public static int ReadFlags => OperatingSystem.IsLinux() ? 0x80800 : 0x1000004;

    public static int SigChild => OperatingSystem.IsLinux() ? 17 : 20;

    public static int SigContinue => OperatingSystem.IsLinux() ? 18 : 19;

    [LibraryImport(Shim, EntryPoint = "SystemNative_LStat", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LStat(string path, out FileStatus status);

    [LibraryImport(Shim, EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Stat(string path, out FileStatus status);

    [LibraryImport(Shim, EntryPoint = "SystemNative_FStat")]
    public static partial int FStat(nint descriptor, out FileStatus status);

    [LibraryImport(C, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Shim, EntryPoint = "SystemNative_Pipe", SetLastError = true)]
    public static partial int Pipe(int* ends, int flags);

    [LibraryImport(C, EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint RealPath(string path, byte* resolved);

    /// <summary>If <paramref name="times"/> is null, both timestamps become the current time.</summary>
    [LibraryImport(C, EntryPoint = "utimes", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetTimes(string path, void* times);

    [LibraryImport(C, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, byte* buffer, nint count);

    [LibraryImport(C, EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, byte* buffer, nint count);

    [LibraryImport(C, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(C, EntryPoint = "flock", SetLastError = true)]
    public static partial int Lock(int descriptor, int operation);

    /// <summary>This serves only the commands that take no argument.</summary>
    [LibraryImport(C, EntryPoint = "fcntl")]
    public static partial int ControlDescriptor(int descriptor, int command);

    [LibraryImport(C, EntryPoint = "dup2")]
    public static partial int DuplicateTo(int from, int to);

    /// <summary>No child process inherits the copy.</summary>
    [LibraryImport(Shim, EntryPoint = "SystemNative_Dup")]
    public static partial nint Duplicate(nint descriptor);

    [LibraryImport(C, EntryPoint = "fflush")]
    public static partial int Flush(nint stream);

    [LibraryImport(C, EntryPoint = "poll", SetLastError = true)]
    public static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport(C, EntryPoint = "isatty")]
    public static partial int IsTerminal(int descriptor);

    [LibraryImport(Shim, EntryPoint = "SystemNative_GetWindowSize")]
    public static partial int GetWindowSize(nint descriptor, out WindowSize size);

    [LibraryImport(C, EntryPoint = "tcgetattr")]
    public static partial int GetTerminalModes(int descriptor, byte* modes);

    [LibraryImport(C, EntryPoint = "tcsetattr")]
    public static partial int SetTerminalModes(int descriptor, int when, byte* modes);

    [LibraryImport(C, EntryPoint = "kill")]
    public static partial int Kill(int process, int signal);

    [LibraryImport(C, EntryPoint = "getsid")]
    public static partial int GetSession(int process);

    [LibraryImport(C, EntryPoint = "getrlimit")]
    public static partial int GetLimit(int resource, out ResourceLimit limit);

    [LibraryImport(C, EntryPoint = "setrlimit")]
    public static partial int SetLimit(int resource, in ResourceLimit limit);

    /// <summary>Only macOS has this. It returns the number of ids or, given no buffer, how many to allow for.</summary>
    [LibraryImport(C, EntryPoint = "proc_listallpids")]
    public static partial int ListProcessIds(int* ids, int bytes);

    /// <summary>Only macOS has this. It returns the number of bytes that it wrote, which is 0 on failure.</summary>
    [LibraryImport(C, EntryPoint = "proc_pidinfo")]
    public static partial int GetProcessInfo(int process, int flavor, ulong argument, void* info, int bytes);

    [LibraryImport(C, EntryPoint = "signal")]
    public static partial nint Signal(int signal, nint handler);

    [LibraryImport(C, EntryPoint = "waitpid", SetLastError = true)]
    public static partial int WaitPid(int process, out int status, int options);

    [LibraryImport(C, EntryPoint = "posix_spawn", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Spawn(
        out int process,
        string program,
        void* actions,
        void* attributes,
        string?[] argv,
        string?[] environment
    );

    [LibraryImport(C, EntryPoint = "posix_spawn_file_actions_init")]
    public static partial int InitActions(void* actions);

    [LibraryImport(C, EntryPoint = "posix_spawn_file_actions_destroy")]
    public static partial int DestroyActions(void* actions);

    [LibraryImport(C, EntryPoint = "posix_spawn_file_actions_adddup2")]
    public static partial int AddDuplicate(void* actions, int from, int to);

    [LibraryImport(C, EntryPoint = "posix_spawn_file_actions_addopen", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int AddOpen(void* actions, int descriptor, string path, int flags, int mode);

    [LibraryImport(C, EntryPoint = "posix_spawn_file_actions_addchdir_np", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int AddChangeFolder(void* actions, string path);

    /// <summary>Only macOS has this.</summary>
    [LibraryImport(C, EntryPoint = "posix_spawn_file_actions_addinherit_np")]
    public static partial int AddInherit(void* actions, int descriptor);

    [LibraryImport(C, EntryPoint = "posix_spawnattr_init")]
    public static partial int InitAttributes(void* attributes);

    [LibraryImport(C, EntryPoint = "posix_spawnattr_destroy")]
    public static partial int DestroyAttributes(void* attributes);

    [LibraryImport(C, EntryPoint = "posix_spawnattr_setflags")]
    public static partial int SetFlags(void* attributes, short flags);

    [LibraryImport(C, EntryPoint = "posix_spawnattr_setsigdefault")]
    public static partial int SetDefaultSignals(void* attributes, void* signals);

    [LibraryImport(C, EntryPoint = "sigfillset")]
    public static partial int FillSignals(void* signals);

    [LibraryImport(C, EntryPoint = "inotify_init1", SetLastError = true)]
    public static partial int InotifyInit(int flags);

    [LibraryImport(
        C,
        EntryPoint = "inotify_add_watch",
        StringMarshalling = StringMarshalling.Utf8,
        SetLastError = true
    )]
    public static partial int InotifyAddWatch(int descriptor, string path, uint events);

    /// <summary>C's <c>struct winsize</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal record struct WindowSize(ushort Rows, ushort Columns, ushort PixelWidth, ushort PixelHeight);

    /// <summary>C's <c>struct rlimit</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal record struct ResourceLimit(ulong Soft, ulong Hard);

    /// <summary>The <c>struct proc_bsdshortinfo</c> of macOS.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    internal struct ProcessSummary
    {
        /// <summary>The value of <c>PROC_PIDT_SHORTBSDINFO</c>, which asks for this structure.</summary>
        public const int Flavor = 13;

        [FieldOffset(4)]
        public int Parent;
    }

    /// <summary>C's <c>struct pollfd</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal record struct PollRequest(int Descriptor, short Events, short ReturnedEvents = 0)
    {
        public const short Readable = 1;
        public const short Writable = 4;
        public const short HungUp = 16;

        public readonly bool Has(short events) => (ReturnedEvents & events) != 0;
    }

    /// <summary>The runtime's form of <c>struct stat</c>, with room for fields that later runtimes append.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    internal struct FileStatus
    {
        public const int RegularFile = 0x8000;
        public const int Folder = 0x4000;
        public const int SymbolicLink = 0xA000;

        private const int TypeMask = 0xF000;
        private const int PermissionsMask = 0b111_111_111;

        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(8)]
        public uint User;

        [FieldOffset(12)]
        public uint Group;

        [FieldOffset(16)]
        public long Size;

        [FieldOffset(40)]
        public long ModifiedSeconds;

        [FieldOffset(48)]
        public long ModifiedNanoseconds;

        [FieldOffset(56)]
        public long ChangedSeconds;

        [FieldOffset(64)]
        public long ChangedNanoseconds;

        [FieldOffset(104)]
        public long Inode;

        /// <summary>One of the constants above, or another value for a device, a pipe or a socket.</summary>
        public readonly int Type => Mode & TypeMask;

        public readonly int Permissions => Mode & PermissionsMask;
    }
}
