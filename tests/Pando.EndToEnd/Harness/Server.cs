using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Pando.EndToEnd.Harness;

/// <summary>An HTTP server on the loopback address.</summary>
internal sealed class Server : IDisposable
{
    private readonly HttpListener _listener = new();

    /// <param name="answer">Answers one request.</param>
    public Server(Action<HttpListenerContext> answer)
    {
        _listener.Prefixes.Add(Url);
        _listener.Start();
        _ = Serve(answer);
    }

    public string Url { get; } = $"http://127.0.0.1:{FreePort()}/";

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    /// <summary>
    /// Answers each path with JSON, or with 404 for null. <c>URL/</c> in the JSON stands for the server's address.
    /// </summary>
    public static Server ServeJson(Func<string, string?> answer) =>
        new(context =>
        {
            var body = answer(context.Request.Url!.AbsolutePath[1..])
                ?.Replace("URL/", $"http://{context.Request.Url.Authority}/");
            context.Response.StatusCode = body is null ? 404 : 200;
            context.Response.ContentType = "application/json";
            context.Response.Close(Encoding.UTF8.GetBytes(body ?? ""), willBlock: true);
        });

    public void Dispose() => _listener.Close();

    private async Task Serve(Action<HttpListenerContext> answer)
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            _ = Task.Factory.StartNew(
                () => answer(context),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
    }
}
