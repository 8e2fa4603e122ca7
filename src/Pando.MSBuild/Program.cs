using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.Build.Locator;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Hosts the MSBuild of the SDK whose folder is the one argument, and serves requests from standard input until it ends.</summary>
internal static class Program
{
    private static readonly Stream Output = Console.OpenStandardOutput();

    public static void Send(Message message)
    {
        // The line break ends whatever else was printed without one.
        var line = Encoding.UTF8.GetBytes("\n" + message.ToLine());
        lock (Output)
            Output.Write(line);
    }

    private static void Main(string[] arguments)
    {
        Platform.Heap.MakeRoom(megabytes: 152);
        MSBuildLocator.RegisterMSBuildPath(arguments[0]);
        Serve(arguments[0]);
    }

    /// <summary>Kept apart from <see cref="Main"/>, which must not touch an MSBuild type before its folder is registered.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Serve(string sdk)
    {
        using var requests = new BlockingCollection<Message>();
        new Thread(() =>
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            while (input.ReadLine() is { } line)
                requests.Add(Message.Parse(line[Message.Marker.Length..]));
            requests.CompleteAdding();
        })
        {
            IsBackground = true,
        }.Start();

        using var builder = new Builder();
        foreach (var request in requests.GetConsumingEnumerable())
        {
            if (request is EvaluateRequest evaluate)
                Evaluator.Answer(evaluate, sdk);
            else
                builder.Start((BuildRequest)request);
        }
    }
}
