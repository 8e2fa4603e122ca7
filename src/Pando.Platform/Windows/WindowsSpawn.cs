using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Pando.Platform.Processes;

namespace Pando.Platform.Windows;

/// <summary>Starts a program with <c>CreateProcessW</c>.</summary>
internal static unsafe class WindowsSpawn
{
    // Flags of CreateProcessW.
    private const uint NewProcessGroup = 0x200;
    private const uint UnicodeEnvironment = 0x400;
    private const uint ExtendedStartupInfo = 0x80000;
    private const uint NoWindow = 0x8000000;

    // The attributes of the new process: the only handles that it inherits, and the job that it starts in.
    private const nint HandleList = 0x20002;
    private const nint JobList = 0x2000D;
    private const int AttributeCount = 2;

    /// <summary>The room for the attributes, whose layout is opaque. This is several times what they need.</summary>
    private const int AttributeListLength = 64;

    private const uint UseStandardHandles = 0x100;
    private const uint DuplicateSameAccess = 2;

    /// <summary>Returns the new process and its id.</summary>
    /// <param name="launch">What to start.</param>
    /// <param name="standardHandles">What become its standard input, output and error. Zero is the null device.</param>
    /// <param name="job">The job that it starts in, so that there is no moment when it could escape.</param>
    /// <param name="inNewGroup">Whether it leads a process group of its own, which Ctrl-C does not reach.</param>
    /// <exception cref="IOException">It could not be started.</exception>
    public static (SafeProcessHandle Handle, int Id) Start(
        WindowsLaunch launch,
        ReadOnlySpan<nint> standardHandles,
        JobObject job,
        bool inNewGroup
    )
    {
        using var input = DuplicateForChild(standardHandles[0]);
        using var output = DuplicateForChild(standardHandles[1]);
        using var errors = DuplicateForChild(standardHandles[2]);
        var startup = new StartupInfo
        {
            Size = sizeof(StartupInfo),
            Flags = UseStandardHandles,
            Input = input.DangerousGetHandle(),
            Output = output.DangerousGetHandle(),
            Errors = errors.DangerousGetHandle(),
        };

        var attributes = stackalloc long[AttributeListLength];
        nint size = AttributeListLength * sizeof(long);
        Check(Kernel32.InitializeProcThreadAttributeList(attributes, AttributeCount, flags: 0, ref size));
        try
        {
            // Without this list the child would also inherit the pipes of every task that starts at the same moment.
            var handles = stackalloc nint[] { startup.Input, startup.Output, startup.Errors };
            var jobHandle = job.Handle;
            Check(Kernel32.UpdateProcThreadAttribute(attributes, 0, HandleList, handles, 3 * sizeof(nint), 0, 0));
            Check(Kernel32.UpdateProcThreadAttribute(attributes, 0, JobList, &jobHandle, sizeof(nint), 0, 0));

            startup.Attributes = attributes;
            return CreateProcess(launch, &startup, ChooseFlags(inNewGroup));
        }
        finally
        {
            Kernel32.DeleteProcThreadAttributeList(attributes);
        }
    }

    private static uint ChooseFlags(bool inNewGroup)
    {
        var flags = UnicodeEnvironment | ExtendedStartupInfo;
        if (inNewGroup)
            flags |= NewProcessGroup;

        // With no console to share, each child would open a window of its own.
        if (!WindowsConsole.IsAttached)
            flags |= NoWindow;
        return flags;
    }

    private static (SafeProcessHandle Handle, int Id) CreateProcess(
        WindowsLaunch launch,
        StartupInfo* startup,
        uint flags
    )
    {
        var program = WindowsFiles.ToNativePath(launch.Program);
        var folder = WindowsFiles.ToWorkingDirectory(launch.Folder);
        var created = default(ProcessInformation);

        // Windows may write to the command line, so it gets a copy.
        fixed (char* line = $"{launch.CommandLine}\0".ToCharArray())
        fixed (char* variables = FormatEnvironment(launch.Environment))
            Check(Kernel32.CreateProcessW(program, line, 0, 0, 1, flags, variables, folder, startup, &created));

        _ = Kernel32.CloseHandle(created.Thread);
        return (new SafeProcessHandle(created.Process, ownsHandle: true), created.ProcessId);
    }

    /// <summary>Windows wants the variables sorted, with a zero after each and one more at the end.</summary>
    private static string FormatEnvironment(Dictionary<string, string> environment)
    {
        var block = new StringBuilder();
        foreach (var (name, value) in environment.OrderBy(variable => variable.Key, Command.VariableNameComparer))
            block.Append(name).Append('=').Append(value).Append('\0');
        return block.Append('\0').ToString();
    }

    /// <summary>
    /// Copies a handle so that a child can inherit it. One that is missing, as pando's input is when it runs as a
    /// service, becomes the null device.
    /// </summary>
    private static SafeFileHandle DuplicateForChild(nint handle)
    {
        // To DuplicateHandle, the invalid handle -1 would mean pando's own process.
        if (handle is not (0 or -1) && TryDuplicate(handle) is { } copy)
            return copy;

        using var nullDevice = File.OpenHandle("NUL", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        return TryDuplicate(nullDevice.DangerousGetHandle()) ?? throw new IOException(Kernel32.LastErrorMessage);
    }

    private static SafeFileHandle? TryDuplicate(nint handle)
    {
        var self = Kernel32.GetCurrentProcess();
        var result = Kernel32.DuplicateHandle(self, handle, self, out var copy, 0, 1, DuplicateSameAccess);
        return result == 0 ? null : copy;
    }

    private static void Check(int result)
    {
        if (result != 0)
            return;

        const string NoProgram =
            "Windows cannot start such a file. Name its interpreter first, as in [node, build.js].";
        throw new IOException(
            Kernel32.LastError == Kernel32.BadExecutableFormat ? NoProgram : Kernel32.LastErrorMessage
        );
    }

    /// <summary>The layout of <c>STARTUPINFOEXW</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct StartupInfo
    {
        public int Size;
        public nint Reserved;
        public nint Desktop;
        public nint Title;
        public fixed int WindowSettings[7];
        public uint Flags;
        public short ShowWindow;
        public short RuntimeDataSize;
        public nint RuntimeData;
        public nint Input;
        public nint Output;
        public nint Errors;
        public void* Attributes;
    }

    /// <summary>The layout of <c>PROCESS_INFORMATION</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private record struct ProcessInformation(nint Process, nint Thread, int ProcessId, int ThreadId);
}
