using System.ComponentModel;
using System.Diagnostics;

namespace Pando.Platform.Processes;

/// <summary>A child on Windows.</summary>
internal sealed class WindowsProcess : ChildProcess
{
    private readonly Process _process;

    /// <summary>Here .NET's build servers inherit every handle. They hold the pipes, and never write.</summary>
    private readonly bool _startsServers;
    private volatile bool _isStopping;

    public WindowsProcess(string program, Command command, Dictionary<string, string> environment, StreamRouting wiring)
    {
        _startsServers = command.Argv.Any(word => word.Contains("dotnet", StringComparison.OrdinalIgnoreCase));
        var start = new ProcessStartInfo(program)
        {
            WorkingDirectory = command.Folder,
            RedirectStandardInput = wiring.HasFlag(StreamRouting.Input) || !wiring.HasFlag(StreamRouting.Keyboard),
            RedirectStandardOutput = !wiring.HasFlag(StreamRouting.Terminal),
            RedirectStandardError = !wiring.HasFlag(StreamRouting.Terminal),
        };
        if (command.Argv is [_, "/d", "/s", "/c", var script])
        {
            start.Arguments = $"/d /s /c \"{script}\"";
        }
        else if (Path.GetExtension(program).ToLowerInvariant() is ".cmd" or ".bat")
        {
            // A batch file is run by cmd.exe, which would read its arguments as commands unless they are quoted its way.
            start.FileName = Shell.Argv("")[0];
            start.Arguments =
                $"/d /s /c \"\"{program}\" {string.Join(' ', command.Argv.Skip(1).Select(Shell.Quote))}\"";
        }
        else
        {
            foreach (var argument in command.Argv.Skip(1))
                start.ArgumentList.Add(argument);
        }

        start.Environment.Clear();
        foreach (var (name, value) in environment)
            start.Environment[name] = value;

        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new StartException($"cannot run '{command.Argv[0]}': {error.Message}");
        }

        if (start.RedirectStandardInput && !wiring.HasFlag(StreamRouting.Input))
            _process.StandardInput.Close();
    }

    protected override Stream InputPipe => _process.StandardInput.BaseStream;

    public override Stream Output =>
        _process.StartInfo.RedirectStandardOutput ? _process.StandardOutput.BaseStream : Stream.Null;

    public override Stream Errors =>
        _process.StartInfo.RedirectStandardError ? _process.StandardError.BaseStream : Stream.Null;

    public override int Pump(Action<ReadOnlySpan<byte>> write, LateOutput late)
    {
        var turn = new Lock();
        var open = true;
        void Copy(Stream from)
        {
            var buffer = new byte[1 << 16];
            for (int count; (count = from.Read(buffer)) > 0; )
            {
                lock (turn)
                {
                    if (!open)
                        return;
                    write(buffer.AsSpan(0, count));
                }
            }
        }

        var readers = new[] { Output, Errors }
            .Select(stream => Threads.Start(() => Threads.Attempt(() => Copy(stream))))
            .ToList();
        var code = Wait();
        var endedAt = Stopwatch.GetTimestamp();
        bool IsWorthWaiting() => !_isStopping && !_startsServers;
        foreach (var reader in readers)
        {
            while (reader.IsAlive && IsWorthWaiting() && Stopwatch.GetElapsedTime(endedAt) < late.Limit)
                reader.Join(LateOutput.Brief.Limit);
        }

        foreach (var reader in readers)
        {
            // Taking the turn waits out a slow write, after which the rest of the pipe gets its own short wait.
            for (var i = 0; i < 3 && !reader.Join(LateOutput.Brief.Limit); i++)
                turn.EnterScope().Dispose();
        }

        lock (turn)
            open = false;
        if (IsWorthWaiting() && readers.Exists(reader => reader.IsAlive))
            late.OnGivingUp?.Invoke();
        return code;
    }

    public override int Wait()
    {
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public override void Stop()
    {
        _isStopping = true;
        Threads.Attempt(() => _process.Kill(entireProcessTree: true));
    }

    public override void Dispose() => _process.Dispose();
}
