using System.Net;
using System.Net.Sockets;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>Sends single requests, through the proxy that the environment names. It follows no redirect.</summary>
internal sealed class HttpTransport : IDisposable
{
    private readonly EnvironmentProxy _proxy = new(Secrets.ReadVariable);
    private readonly HttpMessageInvoker _client;

    public HttpTransport()
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            AutomaticDecompression = DecompressionMethods.GZip,
            Proxy = _proxy,
            ConnectCallback = Connect,
        };
        _client = new HttpMessageInvoker(handler);
    }

    /// <summary>Returns once the response's headers have arrived.</summary>
    public HttpResponseMessage Send(HttpRequestMessage request, Transfer transfer)
    {
        _proxy.Validate(request.RequestUri!);
        request.Headers.Add("User-Agent", $"pando/{PandoBuild.Version}");
        var response = _client.Send(request, transfer.Cancellation);
        if (response.StatusCode != HttpStatusCode.ProxyAuthenticationRequired)
            return response;

        response.Dispose();
        throw new RemoteException(
            "the proxy refused with status 407. Check the name and password in the proxy's variable, or NO_PROXY",
            FailureKind.Permanent
        );
    }

    public void Dispose() => _client.Dispose();

    /// <summary>
    /// Opens a connection in place of .NET's default code, in order to limit the socket's send buffer.
    /// </summary>
    private static ValueTask<Stream> Connect(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            // A blocking connect takes no token, so cancelling closes the socket under it.
            using (cancellation.Register(socket.Dispose))
                socket.Connect(context.DnsEndPoint);

            // Without this limit an upload would seem to finish at once, and then to hang while the kernel sends it.
            SendBuffer.LimitUnsent(socket, Transfer.PieceSize);
            return new ValueTask<Stream>(new NetworkStream(socket, ownsSocket: true));
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
