using System.ComponentModel;
using System.Diagnostics;

namespace Pando.Platform.Processes;

/// <summary>A child process on Windows.</summary>
internal sealed class WindowsProcess : ChildProcess
{
    private readonly Process _process;
    private readonly bool _mayStartBuildServers;
    private volatile bool _isStopping;

    private WindowsProcess(Process process, bool mayStartBuildServers)
    {
        _process = process;
        _mayStartBuildServers = mayStartBuildServers;
    }

    public override Stream Output =>
        _process.StartInfo.RedirectStandardOutput ? _process.StandardOutput.BaseStream : Stream.Null;

    public override Stream Errors =>
        _process.StartInfo.RedirectStandardError ? _process.StandardError.BaseStream : Stream.Null;

    protected override Stream InputPipe => _process.StandardInput.BaseStream;

    /// <summary>
    /// Whether to wait for output that the process's children write after it exits. That is pointless after
    /// <c>dotnet</c>: the build servers that it leaves running inherit the pipes and hold them open, but never write.
    /// </summary>
    private bool ExpectsLateOutput => !_isStopping && !_mayStartBuildServers;

    /// <exception cref="ProcessStartException">The program could not be started.</exception>
    public static WindowsProcess Start(
        string program,
        Command command,
        Dictionary<string, string> environment,
        StreamRouting routing
    )
    {
        var hasInputPipe = routing.HasFlag(StreamRouting.Input);
        var hasEmptyInput = !hasInputPipe && !routing.HasFlag(StreamRouting.Keyboard);
        var writesToTerminal = routing.HasFlag(StreamRouting.Terminal);

        var startInfo = CreateStartInfo(program, command.Argv);
        startInfo.WorkingDirectory = command.Folder;
        startInfo.RedirectStandardInput = hasInputPipe || hasEmptyInput;
        startInfo.RedirectStandardOutput = !writesToTerminal;
        startInfo.RedirectStandardError = !writesToTerminal;
        startInfo.Environment.Clear();
        foreach (var (name, value) in environment)
            startInfo.Environment[name] = value;

        Process process;
        try
        {
            process = Process.Start(startInfo)!;
        }
        catch (Win32Exception error)
        {
            throw new ProcessStartException($"cannot run '{command.Argv[0]}': {error.Message}");
        }

        if (hasEmptyInput)
            process.StandardInput.Close();

        var runsDotNet = command.Argv.Any(word => word.Contains("dotnet", StringComparison.OrdinalIgnoreCase));
        return new WindowsProcess(process, mayStartBuildServers: runsDotNet);
    }

    public override int ForwardOutput(Action<ReadOnlySpan<byte>> write, LateOutputPolicy lateOutput)
    {
        var forwarder = new OutputForwarder(write);
        forwarder.StartReading(Output);
        forwarder.StartReading(Errors);

        var exitCode = Wait();
        var exitedAt = Stopwatch.GetTimestamp();
        forwarder.WaitWhile(() => ExpectsLateOutput && Stopwatch.GetElapsedTime(exitedAt) < lateOutput.Limit);
        forwarder.Close();

        if (ExpectsLateOutput && forwarder.IsReading)
            lateOutput.OnGivingUp?.Invoke();
        return exitCode;
    }

    public override int Wait()
    {
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public override void Stop()
    {
        _isStopping = true;

        // This throws if part of the tree is exiting already or may not be ended, and then nothing more can be done.
        Threads.CaptureException(() => _process.Kill(entireProcessTree: true));
    }

    public override void Dispose() => _process.Dispose();

    private static ProcessStartInfo CreateStartInfo(string program, IReadOnlyList<string> argv)
    {
        // cmd.exe has its own rules for quotes, so a script must reach it without .NET's escaping.
        if (argv is [_, "/d", "/s", "/c", var script])
            return new ProcessStartInfo(program, $"/d /s /c \"{script}\"");

        // A batch file is run by cmd.exe, which would read its arguments as commands unless they are quoted its way.
        var arguments = argv.Skip(1);
        var isBatchFile = Path.GetExtension(program).ToLowerInvariant() is ".cmd" or ".bat";
        if (isBatchFile)
            return new ProcessStartInfo(Shell.WindowsShell, $"/d /s /c \"\"{program}\" {Shell.Join(arguments)}\"");

        return new ProcessStartInfo(program, arguments);
    }
}
