using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Pando.TestChild;

/// <summary>What the child can do.</summary>
internal static class Steps
{
    /// <summary>A child that a failed test leaves behind ends by itself.</summary>
    private static readonly TimeSpan SleepLimit = TimeSpan.FromMinutes(4);

    private static readonly List<PosixSignalRegistration> Handlers = [];

    public static void Run(string[] step)
    {
        switch (step)
        {
            case ["print", var text]:
                Console.WriteLine(text);
                break;
            case ["warn", var text]:
                Console.Error.WriteLine(text);
                break;
            case ["print-folder"]:
                Console.WriteLine(Environment.CurrentDirectory);
                break;
            case ["print-variable", var name]:
                Console.WriteLine(Environment.GetEnvironmentVariable(name));
                break;
            case ["print-forever"]:
                RepeatUntilLimit(() => Console.WriteLine("more"));
                break;
            case ["echo-input"]:
                while (Console.ReadLine() is { } line)
                    Console.WriteLine(line);
                break;
            case ["save-arguments", var file, .. var arguments]:
                Write(file, string.Concat(arguments.Select(argument => argument + '\0')));
                break;
            case ["write", var file, var text]:
                Write(file, text.Replace("{folder}", Environment.CurrentDirectory));
                break;
            case ["join", var file, .. var sources]:
                Write(file, string.Concat(sources.Select(File.ReadAllText)));
                break;
            case ["exit", var code]:
                Environment.Exit(int.Parse(code, provider: null));
                break;
            case ["sleep", var idFile]:
                Write(idFile, $"{Environment.ProcessId}\n");
                Thread.Sleep(SleepLimit);
                break;
            case ["pass-when-stopped", var file]:
                HandleSignals(() => WriteAndExit(file));
                break;
            case ["ignore-signals"]:
                HandleSignals(() => { });
                break;
            case ["start", .. var arguments]:
                StartInBackground(arguments);
                break;
            case ["interrupt", var id]:
                Consoles.SendCtrlC(int.Parse(id, provider: null));
                break;
            case ["show-console", var file, var program, .. var arguments]:
                Write(file, Consoles.RunAndReadScreen(program, arguments));
                break;
            default:
                throw new ArgumentException($"unknown step: {string.Join(' ', step)}");
        }
    }

    private static void Write(string file, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
        File.WriteAllBytes(file, Encoding.UTF8.GetBytes(text));
    }

    private static void WriteAndExit(string file)
    {
        Write(file, "stopped");
        Environment.Exit(0);
    }

    private static void RepeatUntilLimit(Action work)
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < SleepLimit)
        {
            work();
            Thread.Sleep(10);
        }
    }

    /// <summary>On Windows, SIGQUIT is Ctrl-Break.</summary>
    private static void HandleSignals(Action handle)
    {
        foreach (var signal in (PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGQUIT])
        {
            Handlers.Add(PosixSignalRegistration.Create(signal, context =>
                {
                    context.Cancel = true;
                    handle();
                }));
        }
    }

    /// <summary>
    /// Starts another child, which does not hold this one's output open. A + stands for its own "then".
    /// </summary>
    private static void StartInBackground(string[] arguments)
    {
        var steps = arguments.Select(word => word == "+" ? "then" : word);
        var start = new ProcessStartInfo(Environment.ProcessPath!, steps)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Consoles.KeepStreamsFromChildren();
        Process.Start(start)!.Dispose();
    }
}
