namespace Pando.Platform.Processes;

/// <summary>
/// The saved settings of a Unix terminal, such as whether it echoes. pando restores them after an interactive program,
/// since one that changes them and is then killed has no chance to put them back.
/// </summary>
internal sealed unsafe class TerminalModes
{
    /// <summary>More than the size of <c>struct termios</c> on any system.</summary>
    private const int TermiosSize = 256;

    /// <summary>The value of <c>TCSANOW</c>.</summary>
    private const int Immediately = 0;

    private readonly byte[] _termios;

    private TerminalModes(byte[] termios) => _termios = termios;

    /// <summary>Returns null if standard input is not a terminal.</summary>
    public static TerminalModes? Save()
    {
        var termios = new byte[TermiosSize];
        fixed (byte* start = termios)
            return Libc.GetTerminalModes(Libc.StandardInput, start) == 0 ? new TerminalModes(termios) : null;
    }

    public void Restore()
    {
        fixed (byte* start = _termios)
            _ = Libc.SetTerminalModes(Libc.StandardInput, Immediately, start);
    }
}
