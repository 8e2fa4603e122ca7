using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Pando.Platform;

namespace Pando.EndToEnd.RemoteCaching;

/// <summary>A remote cache behind an HTTP proxy.</summary>
public class ProxyTests
{
    [Theory]
    [InlineData("http")]
    [InlineData("s3")]
    public void A_store_is_reached_through_the_proxy_unless_it_is_exempt(string kind)
    {
        using var store = new MemoryStore();
        using var proxy = new RefusingProxy();
        using var repo = store.CreateRepo(kind);
        repo.Env["ALL_PROXY"] = $"http://me:hush%21@{proxy.Authority}";

        Assert.Contains("proxy refused", Assert.Single(repo.Run("t").Outcome.Warnings));
        Assert.Contains($"Proxy-Authorization: Basic {Convert.ToBase64String("me:hush!"u8)}", proxy.Lines);
        Assert.Empty(store.Objects);

        repo.Env["NO_PROXY"] = "other.test, 127.0.0.0/8";
        Assert.Empty(repo.Run("t").Outcome.Warnings);
        Assert.Single(store.Objects);
    }

    [Theory]
    [InlineData("http://me:hush@PROXY", "407")]
    [InlineData("me:hush@hush/%40#@PROXY", "407")]
    [InlineData("ftp://me:hush@PROXY", "HTTPS_PROXY must be")]
    public void The_password_of_a_proxy_is_never_printed(string address, string expected)
    {
        using var store = new MemoryStore();
        using var proxy = new RefusingProxy();
        using var repo = store.CreateRepo("http");
        repo.Env["PANDO_REMOTE_CACHE"] = $"https://me:hush@127.0.0.1:{Server.FreePort()}/c?token=hush";
        repo.Env["HTTPS_PROXY"] = address.Replace("PROXY", proxy.Authority);

        var ran = repo.Run("t", "--verbose", "--trace", "../trace.json");
        Assert.Contains(expected, Assert.Single(ran.Outcome.Warnings));
        Assert.DoesNotContain("hush", ran.Outcome.Out + ran.Outcome.Err + ran.Export + repo.Read("../trace.json"));
    }

    /// <summary>Answers with status 407. <see cref="HttpListener"/> cannot take a proxy's requests.</summary>
    private sealed class RefusingProxy : IDisposable
    {
        private const string Answer =
            "HTTP/1.1 407 No\r\nProxy-Authenticate: Basic realm=\"test\"\r\n"
            + "Content-Length: 0\r\nConnection: close\r\n\r\n";

        private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

        public RefusingProxy()
        {
            _listener.Start();
            Threads.Start(() => Threads.CaptureException(Serve));
        }

        public string Authority => _listener.LocalEndpoint.ToString()!;

        public ConcurrentBag<string> Lines { get; } = [];

        public void Dispose() => _listener.Dispose();

        private void Serve()
        {
            while (true)
            {
                using var client = _listener.AcceptTcpClient();
                client.ReceiveTimeout = (int)TimeSpan.FromSeconds(30).TotalMilliseconds;
                using var reader = new StreamReader(client.GetStream());
                for (var line = reader.ReadLine(); !string.IsNullOrEmpty(line); line = reader.ReadLine())
                    Lines.Add(line);
                client.GetStream().Write(Encoding.ASCII.GetBytes(Answer));
            }
        }
    }
}
