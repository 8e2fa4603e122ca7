namespace Pando.Platform.Observing;

/// <summary>A system call that the filter stops, and where its arguments are.</summary>
/// <param name="Name">Its name in the kernel's headers.</param>
/// <param name="X64">Its number on x64.</param>
/// <param name="Arm64">Its number on arm64, which lacks the older calls.</param>
/// <param name="Kind">What it does.</param>
/// <param name="Path">The position of its path among the arguments.</param>
/// <param name="Folder">The position of the open folder that the path starts at.</param>
/// <param name="Flags">The position of its flags.</param>
/// <param name="Signal">The position of a signal's number.</param>
/// <remarks>
/// In a call with two paths, the arguments of the second follow those of the first, in the same order.
/// </remarks>
internal sealed record SystemCall(
    string Name,
    int X64,
    int Arm64,
    CallKind Kind,
    int Path = 0,
    int Folder = SystemCall.None,
    int Flags = SystemCall.None,
    int Signal = SystemCall.None
)
{
    /// <summary>Stands for a number or an argument that the call does not have.</summary>
    public const int None = -1;

    public static readonly SystemCall[] All =
    [
        new("openat", 257, 56, CallKind.Open, Path: 1, Folder: 0, Flags: 2),
        new("statx", 332, 291, CallKind.Check, Path: 1, Folder: 0, Flags: 2),
        new("newfstatat", 262, 79, CallKind.Check, Path: 1, Folder: 0, Flags: 3),
        new("open", 2, None, CallKind.Open, Flags: 1),
        new("openat2", 437, 437, CallKind.OpenWithStructure, Path: 1, Folder: 0, Flags: 2),
        new("creat", 85, None, CallKind.Create),
        new("stat", 4, None, CallKind.Check),
        new("access", 21, None, CallKind.Check),
        new("faccessat", 269, 48, CallKind.Check, Path: 1, Folder: 0),
        new("faccessat2", 439, 439, CallKind.Check, Path: 1, Folder: 0, Flags: 3),
        new("lstat", 6, None, CallKind.CheckLink),
        new("readlink", 89, None, CallKind.CheckLink),
        new("readlinkat", 267, 78, CallKind.CheckLink, Path: 1, Folder: 0),
        new("getdents", 78, None, CallKind.List, Path: None, Folder: 0),
        new("getdents64", 217, 61, CallKind.List, Path: None, Folder: 0),
        new("execve", 59, 221, CallKind.Run),
        new("execveat", 322, 281, CallKind.Run, Path: 1, Folder: 0),
        new("chdir", 80, 49, CallKind.ChangeFolder),
        new("mkdir", 83, None, CallKind.Make),
        new("mkdirat", 258, 34, CallKind.Make, Path: 1, Folder: 0),
        new("mknod", 133, None, CallKind.Make),
        new("mknodat", 259, 33, CallKind.Make, Path: 1, Folder: 0),
        new("symlink", 88, None, CallKind.Make, Path: 1),
        new("symlinkat", 266, 36, CallKind.Make, Path: 2, Folder: 1),
        new("truncate", 76, 45, CallKind.Update),
        new("chmod", 90, None, CallKind.Update),
        new("fchmodat", 268, 53, CallKind.Update, Path: 1, Folder: 0),
        new("fchmodat2", 452, 452, CallKind.Update, Path: 1, Folder: 0),
        new("unlink", 87, None, CallKind.Remove),
        new("rmdir", 84, None, CallKind.Remove),
        new("unlinkat", 263, 35, CallKind.Remove, Path: 1, Folder: 0),
        new("rename", 82, None, CallKind.Rename),
        new("renameat", 264, 38, CallKind.Rename, Path: 1, Folder: 0),
        new("renameat2", 316, 276, CallKind.Rename, Path: 1, Folder: 0, Flags: 4),
        new("link", 86, None, CallKind.HardLink),
        new("linkat", 265, 37, CallKind.HardLink, Path: 1, Folder: 0, Flags: 4),
        new("bind", 49, 200, CallKind.Bind, Path: None),
        new("connect", 42, 203, CallKind.Connect, Path: None),
        new("rt_sigaction", 13, 134, CallKind.HandleSignal, Path: None, Signal: 0),
        new("kill", 62, 129, CallKind.SendSignal, Path: None, Signal: 1),
        new("tgkill", 234, 131, CallKind.SendSignal, Path: None, Signal: 2),
        new("alarm", 37, None, CallKind.SendSignal, Path: None),
        new("setitimer", 38, 103, CallKind.SendSignal, Path: None),
        new("chroot", 161, 51, CallKind.ChangeRoot, Path: None),
        new("pivot_root", 155, 41, CallKind.ChangeRoot, Path: None),
        new("mount", 165, 40, CallKind.ChangeRoot, Path: None),
        new("move_mount", 429, 429, CallKind.ChangeRoot, Path: None),
        new("setns", 308, 268, CallKind.ChangeRoot, Path: None),
        new("io_uring_setup", 425, 425, CallKind.StartRing, Path: None),
    ];
}
