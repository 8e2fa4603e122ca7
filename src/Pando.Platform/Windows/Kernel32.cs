using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pando.Platform.Windows;

/// <summary>
/// The Windows calls that .NET does not offer. Each has the name that Microsoft's reference gives it.
/// </summary>
/// <remarks>A call that returns a <c>BOOL</c> is declared with <c>int</c>, and zero means that it failed.</remarks>
internal static unsafe partial class Kernel32
{
    // Error codes.
    public const int AccessDenied = 5;
    public const int SharingViolation = 32;
    public const int LockViolation = 33;
    public const int BrokenPipe = 109;
    public const int BadExecutableFormat = 193;
    public const int PipeIsClosing = 232;
    public const int PipeNotConnected = 233;
    public const int OperationAborted = 995;
    public const int IoPending = 997;
    public const int UserMappedFile = 1224;
    public const int CannotAccessFile = 1920;

    // Arguments of CreateFileW.
    public const uint ReadAttributes = 0x80;
    public const uint GenericRead = 0x80000000;
    public const uint GenericWrite = 0x40000000;
    public const uint ShareWithAll = 7;
    public const uint OpenExisting = 3;
    public const uint OpenReparsePoint = 0x00200000;

    /// <summary>The value of <c>FILE_FLAG_BACKUP_SEMANTICS</c>, without which a folder cannot be opened.</summary>
    public const uint AllowFolder = 0x02000000;

    private const string Library = "kernel32";
    private const StringMarshalling Utf16 = StringMarshalling.Utf16;

    /// <summary>The error code of this thread's last call that is declared with <c>SetLastError</c>.</summary>
    public static int LastError => Marshal.GetLastPInvokeError();

    /// <summary>The system's description of <see cref="LastError"/>.</summary>
    public static string LastErrorMessage => Marshal.GetLastPInvokeErrorMessage().TrimEnd().TrimEnd('.');

    /// <summary>The Windows error code that an exception of .NET stands for: the low bits of its HRESULT.</summary>
    public static int GetErrorCode(Exception error) => error.HResult & 0xFFFF;

    /// <summary>The handle of standard input (0), output (1) or error (2).</summary>
    public static nint GetStandardHandle(int descriptor)
    {
        // This is STD_INPUT_HANDLE. The other two count down from it.
        const int StandardInput = -10;
        return GetStdHandle(StandardInput - descriptor);
    }

    [LibraryImport(Library, StringMarshalling = Utf16, SetLastError = true)]
    public static partial SafeFileHandle CreateFileW(
        string path,
        uint access,
        uint sharing,
        nint security,
        uint disposition,
        uint flags,
        nint template
    );

    [LibraryImport(Library, StringMarshalling = Utf16)]
    public static partial int GetFileAttributesW(string path);

    [LibraryImport(Library)]
    public static partial int GetFileInformationByHandle(SafeFileHandle file, void* information);

    [LibraryImport(Library)]
    public static partial int GetFileInformationByHandleEx(SafeFileHandle file, int kind, void* information, int size);

    [LibraryImport(Library)]
    public static partial int GetFinalPathNameByHandleW(SafeFileHandle file, char* path, int capacity, uint flags);

    [LibraryImport(Library, StringMarshalling = Utf16)]
    public static partial int GetShortPathNameW(string path, char* shortPath, int capacity);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int DeviceIoControl(
        SafeFileHandle file,
        uint operation,
        byte* input,
        int inputSize,
        byte* output,
        int outputSize,
        out int returnedSize,
        nint overlapped
    );

    [LibraryImport(Library, StringMarshalling = Utf16, SetLastError = true)]
    public static partial SafeFileHandle CreateNamedPipeW(
        string name,
        uint openMode,
        uint pipeMode,
        int maxInstances,
        int outputSize,
        int inputSize,
        int timeout,
        nint security
    );

    [LibraryImport(Library, SetLastError = true)]
    public static partial int CreatePipe(
        out SafeFileHandle readEnd,
        out SafeFileHandle writeEnd,
        nint security,
        int size
    );

    [LibraryImport(Library, SetLastError = true)]
    public static partial int ReadFile(SafeFileHandle file, byte* buffer, int size, int* count, PendingRead* read);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int WriteFile(nint file, byte* buffer, int size, out int count, nint overlapped);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int GetOverlappedResult(SafeFileHandle file, PendingRead* read, out int count, int wait);

    [LibraryImport(Library)]
    public static partial int CancelIoEx(SafeFileHandle file, PendingRead* read);

    [LibraryImport(Library)]
    public static partial nint GetCurrentProcess();

    [LibraryImport(Library, SetLastError = true)]
    public static partial int DuplicateHandle(
        nint sourceProcess,
        nint source,
        nint targetProcess,
        out SafeFileHandle copy,
        uint access,
        int isInheritable,
        uint options
    );

    [LibraryImport(Library)]
    public static partial int CloseHandle(nint handle);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int InitializeProcThreadAttributeList(void* list, int count, uint flags, ref nint size);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int UpdateProcThreadAttribute(
        void* list,
        uint flags,
        nint attribute,
        void* value,
        nint size,
        nint previousValue,
        nint returnedSize
    );

    [LibraryImport(Library)]
    public static partial void DeleteProcThreadAttributeList(void* list);

    [LibraryImport(Library, StringMarshalling = Utf16, SetLastError = true)]
    public static partial int CreateProcessW(
        string program,
        char* commandLine,
        nint processSecurity,
        nint threadSecurity,
        int inheritsHandles,
        uint flags,
        char* environment,
        string folder,
        void* startupInfo,
        void* processInformation
    );

    [LibraryImport(Library)]
    public static partial uint WaitForSingleObject(SafeHandle handle, int milliseconds);

    [LibraryImport(Library)]
    public static partial int GetExitCodeProcess(SafeProcessHandle process, out int exitCode);

    [LibraryImport(Library, SetLastError = true)]
    public static partial SafeFileHandle CreateJobObjectW(nint security, nint name);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int SetInformationJobObject(SafeFileHandle job, int kind, void* information, int size);

    [LibraryImport(Library)]
    public static partial int QueryInformationJobObject(
        SafeFileHandle job,
        int kind,
        void* information,
        int size,
        nint returnedSize
    );

    [LibraryImport(Library)]
    public static partial int TerminateJobObject(SafeFileHandle job, int exitCode);

    [LibraryImport(Library)]
    public static partial int GenerateConsoleCtrlEvent(uint signal, int processGroup);

    [LibraryImport(Library)]
    public static partial int GetConsoleProcessList(int* ids, int capacity);

    [LibraryImport(Library)]
    public static partial int GetConsoleMode(nint handle, out uint mode);

    [LibraryImport(Library)]
    public static partial int SetConsoleMode(nint handle, uint mode);

    [LibraryImport(Library)]
    public static partial int GetConsoleScreenBufferInfo(nint console, void* information);

    [LibraryImport(Library)]
    public static partial uint GetConsoleOutputCP();

    [LibraryImport(Library)]
    public static partial int SetConsoleOutputCP(uint codePage);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int WriteConsoleW(nint console, char* text, int length, out int count, nint reserved);

    [LibraryImport(Library)]
    private static partial nint GetStdHandle(int which);

    /// <summary>The layout of <c>OVERLAPPED</c>. Windows sets the event when the read has ended.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal record struct PendingRead(nint Status, nint Count, long Offset, nint Event);
}
