using Microsoft.Win32.SafeHandles;
using Pando.Platform.Processes;

namespace Pando.Platform.Windows;

/// <summary>
/// The pipes between pando and one child on Windows. The pipes for input and errors are null unless the
/// <see cref="StreamRouting"/> asks for them.
/// </summary>
internal sealed class WindowsPipes : IDisposable
{
    private const nint NullDevice = 0;
    private const int InputCapacity = 64 * 1024;

    private SafeFileHandle? _childInput;

    private WindowsPipes(OutputPipe output) => Output = output;

    public Stream? Input { get; private set; }

    public OutputPipe Output { get; }

    public OutputPipe? Errors { get; private set; }

    /// <exception cref="ProcessStartException">Windows refused.</exception>
    public static WindowsPipes Open(StreamRouting routing)
    {
        var pipes = new WindowsPipes(OutputPipe.Open());
        if (routing.HasFlag(StreamRouting.SeparateErrors))
            pipes.Errors = OutputPipe.Open();
        if (routing.HasFlag(StreamRouting.Input))
            pipes.OpenInput();
        return pipes;
    }

    /// <summary>The handles that become the child's standard input, output and error, in that order.</summary>
    public nint[] ChooseStandardHandles(StreamRouting routing)
    {
        var readsKeyboard = routing.HasFlag(StreamRouting.Keyboard);
        var defaultInput = readsKeyboard ? Kernel32.GetStandardHandle(Libc.StandardInput) : NullDevice;
        var input = _childInput?.DangerousGetHandle() ?? defaultInput;
        if (routing.HasFlag(StreamRouting.Terminal))
        {
            var terminal = Kernel32.GetStandardHandle(Libc.StandardOutput);
            return [input, terminal, Kernel32.GetStandardHandle(Libc.StandardError)];
        }

        var errors = Errors ?? Output;
        return [input, Output.WriteEnd.DangerousGetHandle(), errors.WriteEnd.DangerousGetHandle()];
    }

    /// <inheritdoc cref="ChildPipes.CloseChildEnds"/>
    public void CloseChildEnds()
    {
        _childInput?.Dispose();
        Output.WriteEnd.Dispose();
        Errors?.WriteEnd.Dispose();
    }

    public void Dispose()
    {
        _childInput?.Dispose();
        Input?.Dispose();
        Output.Dispose();
        Errors?.Dispose();
    }

    private void OpenInput()
    {
        if (Kernel32.CreatePipe(out _childInput, out var writeEnd, security: 0, InputCapacity) == 0)
            throw new ProcessStartException($"cannot open a pipe: {Kernel32.LastErrorMessage}. Lower --parallelism.");
        Input = new FileStream(writeEnd, FileAccess.Write, bufferSize: 0);
    }
}
