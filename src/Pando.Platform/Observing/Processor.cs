using System.Runtime.InteropServices;

namespace Pando.Platform.Observing;

/// <summary>The numbers of the kernel's interface that differ between processors.</summary>
internal sealed record Processor
{
    public static readonly Processor X64 = new()
    {
        AuditCode = 0xC000003E,
        GetNumber = call => call.X64,
        Read = 0,
        Write = 1,
        ControlProcess = 157,
        WaitForChild = 247,
        CheckAccess = 269,
        Seccomp = 317,
        NoFollowFlag = 0x20000,
    };

    public static readonly Processor Arm64 = new()
    {
        AuditCode = 0xC00000B7,
        GetNumber = call => call.Arm64,
        Read = 63,
        Write = 64,
        ControlProcess = 167,
        WaitForChild = 95,
        CheckAccess = 48,
        Seccomp = 277,
        NoFollowFlag = 0x8000,
    };

    /// <summary>Null on any other processor.</summary>
    public static Processor? Current { get; } =
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => X64,
            Architecture.Arm64 => Arm64,
            _ => null,
        };

    /// <summary>Its <c>AUDIT_ARCH</c> value, by which a filter tells whose call numbers a program uses.</summary>
    public required uint AuditCode { get; init; }

    public required Func<SystemCall, int> GetNumber { get; init; }

    // The numbers of read, write, prctl, waitid, faccessat and seccomp.
    public required int Read { get; init; }
    public required int Write { get; init; }
    public required int ControlProcess { get; init; }
    public required int WaitForChild { get; init; }
    public required int CheckAccess { get; init; }
    public required int Seccomp { get; init; }

    /// <summary>The value of <c>O_NOFOLLOW</c>.</summary>
    public required int NoFollowFlag { get; init; }

    /// <summary>The observed calls that this processor has, by their numbers.</summary>
    public Dictionary<int, SystemCall> Calls =>
        field ??= SystemCall.All.Where(call => GetNumber(call) != SystemCall.None).ToDictionary(GetNumber);
}
