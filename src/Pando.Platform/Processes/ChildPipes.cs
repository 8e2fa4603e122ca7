using System.Runtime.InteropServices;

namespace Pando.Platform.Processes;

/// <summary>
/// The pipes between pando and one child on Unix, as file descriptors. The pipes for input and errors are null unless
/// the <see cref="StreamRouting"/> asks for them.
/// </summary>
internal readonly record struct ChildPipes(ChildPipes.Pipe? Input, ChildPipes.Pipe Output, ChildPipes.Pipe? Errors)
{
    /// <exception cref="ProcessStartException">pando has too many files open.</exception>
    public static ChildPipes Open(StreamRouting routing)
    {
        var output = OpenPipe();
        Pipe? errors = routing.HasFlag(StreamRouting.SeparateErrors) ? OpenPipe() : null;
        Pipe? input = routing.HasFlag(StreamRouting.Input) ? OpenPipe() : null;
        return new ChildPipes(input, output, errors);
    }

    /// <summary>The descriptors that become the child's standard input, output and error, in that order.</summary>
    public int[] ChooseStandardStreams(StreamRouting routing)
    {
        var defaultInput = routing.HasFlag(StreamRouting.Keyboard) ? Libc.StandardInput : PosixSpawn.EmptyInput;
        var input = Input?.ReadEnd ?? defaultInput;
        if (routing.HasFlag(StreamRouting.Terminal))
            return [input, Libc.StandardOutput, Libc.StandardError];
        return [input, Output.WriteEnd, Errors?.WriteEnd ?? Output.WriteEnd];
    }

    /// <summary>
    /// Closes pando's copies of the ends that the child uses. While pando holds a pipe's write end open, reading from
    /// that pipe never reaches the end of the stream.
    /// </summary>
    public void CloseChildEnds()
    {
        if (Input is { } input)
            _ = Libc.Close(input.ReadEnd);
        _ = Libc.Close(Output.WriteEnd);
        if (Errors is { } errors)
            _ = Libc.Close(errors.WriteEnd);
    }

    private static unsafe Pipe OpenPipe()
    {
        // This is the .NET runtime's own value for O_CLOEXEC, which is the same on every system.
        const int CloseOnExec = 0x10;

        var ends = stackalloc int[2];
        if (Libc.Pipe(ends, CloseOnExec) == 0)
            return new Pipe(ReadEnd: ends[0], WriteEnd: ends[1]);
        throw new ProcessStartException(
            $"cannot open a pipe: {Marshal.GetLastPInvokeErrorMessage()}. Lower --parallelism."
        );
    }

    internal readonly record struct Pipe(int ReadEnd, int WriteEnd);
}
