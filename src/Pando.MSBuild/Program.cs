using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Build.Locator;
using Pando.MSBuild.Building;
using Pando.MSBuild.Evaluating;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>
/// The worker: a child process of pando that hosts the MSBuild of one .NET SDK, whose folder is the only argument. It
/// serves requests to evaluate and build projects from standard input, until that ends.
/// </summary>
internal static class Program
{
    /// <summary>A worker lives for one command, so early garbage collections would mostly cost time.</summary>
    private const int MegabytesBeforeFirstCollection = 152;

    private static void Main(string[] arguments)
    {
        var sdkFolder = arguments[0];
        Platform.Heap.DelayFirstCollection(MegabytesBeforeFirstCollection);
        MSBuildLocator.RegisterMSBuildPath(sdkFolder);
        Serve(sdkFolder);
    }

    /// <summary>Not inlined, since <see cref="Main"/> must load no MSBuild type before it has found the SDK.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Serve(string sdkFolder)
    {
        using var requests = new BlockingCollection<Message>();
        var reader = new Thread(() => ReadRequests(requests)) { IsBackground = true };
        reader.Start();

        using var builder = new Builder();
        foreach (var request in requests.GetConsumingEnumerable())
        {
            if (request is EvaluateRequest evaluate)
                Evaluator.HandleRequest(evaluate, sdkFolder);
            else
                builder.Start((BuildRequest)request);
        }
    }

    private static void ReadRequests(BlockingCollection<Message> requests)
    {
        using var input = new StreamReader(RequestStream.Open());
        while (input.ReadLine() is { } line)
            requests.Add(Message.Parse(line[Message.Marker.Length..]));
        requests.CompleteAdding();
    }
}
