using System.Diagnostics;
using System.Text;

namespace Pando.EndToEnd.Harness;

/// <summary>A pando that goes on running while a test watches it, edits files, or interrupts it.</summary>
internal sealed class BackgroundRun
{
    private readonly Repo _repo;
    private readonly StringBuilder _log = new();

    public BackgroundRun(Repo repo, params string[] arguments)
    {
        _repo = repo;
        Process = repo.Start(Artifacts.Binary, arguments);
        Process.OutputDataReceived += AddLine;
        Process.ErrorDataReceived += AddLine;
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    /// <summary>Its output and errors so far.</summary>
    public string Log
    {
        get
        {
            lock (_log)
                return _log.ToString();
        }
    }

    /// <summary>Waits until the log holds the text this many times.</summary>
    public void WaitFor(string text, int count = 1) => WaitUntil(() => Log.Split(text).Length > count);

    /// <summary>Waits for a child's <c>sleep</c> step, and returns that child.</summary>
    public Process WaitForSleeper(string idFile)
    {
        WaitUntil(() => _repo.HasSleeper(idFile));
        return _repo.GetSleeper(idFile);
    }

    /// <summary>Presses Ctrl-C, and returns the exit code.</summary>
    public int Interrupt()
    {
        _repo.Exec(Artifacts.Child, "interrupt", $"{Process.Id}").Exits(0);
        return Process.WaitForExitCode();
    }

    private void WaitUntil(Func<bool> condition)
    {
        Waiting.Until(() => Process.HasExited || condition());
        Assert.False(Process.HasExited, Log);
    }

    private void AddLine(object sender, DataReceivedEventArgs line)
    {
        lock (_log)
            _log.Append(line.Data).Append('\n');
    }
}
