namespace Pando.Platform;

/// <summary>Keeps what a native library prints out of standard output, which may have to hold one JSON document and nothing else.</summary>
internal static class NativeOutput
{
    public static void Muting(Action work)
    {
        var saved = OperatingSystem.IsWindows() ? -1 : (int)Libc.Duplicate(1);
        if (saved < 0)
        {
            work();
            return;
        }

        using var nowhere = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        _ = Libc.Duplicate((int)nowhere.DangerousGetHandle(), 1);
        work();
        _ = Libc.Flush(0) | Libc.Duplicate(saved, 1) | Libc.Close(saved);
    }
}
