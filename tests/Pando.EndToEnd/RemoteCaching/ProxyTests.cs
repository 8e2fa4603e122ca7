using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Pando.Platform;
using Pando.Platform.RemoteStores;

namespace Pando.EndToEnd.RemoteCaching;

public class ProxyTests
{
    [Theory]
    [InlineData("*", "cache.test", true)]
    [InlineData("*", "[::1]", true)]
    [InlineData("other.test,*", "cache.test", false)]
    [InlineData("corp.test", "corp.test", true)]
    [InlineData("corp.test", "a.b.corp.test:8443", true)]
    [InlineData(".corp.test", "corp.test", true)]
    [InlineData("CORP.test.", "cache.corp.test", true)]
    [InlineData("corp.test", "cache.corp.test.", true)]
    [InlineData("corp.test", "notcorp.test", false)]
    [InlineData("a.test , b.test c.test,,", "c.test", true)]
    [InlineData(".", "cache.test", false)]
    [InlineData("10.1.2.3", "10.1.2.3:80", true)]
    [InlineData("1.2.3", "10.1.2.3", false)]
    [InlineData("10.0.0.0/8", "10.1.2.3", true)]
    [InlineData("10.1.2.200/24", "10.1.2.3", true)]
    [InlineData("10.1.2.128/25", "10.1.2.3", false)]
    [InlineData("10.1.2.3/33,10.1.2.3/x", "10.1.2.3", false)]
    [InlineData("localhost", "127.0.0.1", false)]
    [InlineData("0:0:0:0:0:0:0:1", "[::1]:8080", true)]
    [InlineData("FD00::/8", "[fd12::7]", true)]
    [InlineData("fd00::/8,10.0.0.0/8", "[fe00::7]", false)]
    public void No_proxy_is_read_as_curl_reads_it(string list, string host, bool isExempt) =>
        Assert.Equal(isExempt, new NoProxyList(list).Matches(new($"https://{host}/path")));

    [Theory]
    [InlineData("https_proxy=lower:1 HTTPS_PROXY=upper:1", "http://lower:1/")]
    [InlineData("HTTPS_PROXY=https://me:p@ss#@upper:1 all_proxy=all:1", "https://upper:1/")]
    [InlineData("http_proxy=plain:1 ALL_PROXY=socks5h://all", "socks5://all:1080/")]
    [InlineData("http_proxy=plain:1", null)]
    [InlineData("ALL_PROXY=all:1 NO_PROXY=test", null)]
    [InlineData("ALL_PROXY=all:1 NO_PROXY=test no_proxy=other", "http://all:1/")]
    public void The_variables_choose_the_proxy(string variables, string? expected)
    {
        var values = variables
            .Split(' ')
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var proxy = new EnvironmentProxy(values.GetValueOrDefault);
        var target = new Uri("https://cache.test/");
        Assert.Equal(expected, proxy.IsBypassed(target) ? null : proxy.GetProxy(target)?.AbsoluteUri);
    }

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
            Threads.Start(() => Threads.Attempt(Serve));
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
