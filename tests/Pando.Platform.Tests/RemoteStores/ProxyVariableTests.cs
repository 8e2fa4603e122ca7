using Pando.Platform.RemoteStores;

namespace Pando.Platform.Tests.RemoteStores;

public class ProxyVariableTests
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
}
