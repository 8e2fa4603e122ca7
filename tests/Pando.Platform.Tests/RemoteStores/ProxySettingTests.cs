using Pando.Platform.RemoteStores;

namespace Pando.Platform.Tests.RemoteStores;

public class ProxySettingTests
{
    [Theory]
    [InlineData("proxy.test:3128", "http://proxy.test:3128/")]
    [InlineData("SOCKS5H://proxy.test", "socks5://proxy.test:1080/")]
    [InlineData("https://me:p@ss#@proxy.test", "https://proxy.test/")]
    [InlineData("ftp://proxy.test", null)]
    [InlineData("http://", null)]
    public void The_address_is_read_without_its_password(string value, string? expected) =>
        Assert.Equal(expected, Parse(value).Address?.ToString());

    [Fact]
    public void The_credential_is_unescaped_and_its_domain_is_split_off()
    {
        var credential = Parse("corp%5Cme:p@ss%21@proxy.test").Credential!;

        Assert.Equal(("corp", "me", "p@ss!"), (credential.Domain, credential.UserName, credential.Password));
    }

    [Fact]
    public void The_variable_for_the_scheme_wins_over_the_general_one()
    {
        var variables = new Dictionary<string, string> { ["all_proxy"] = "a.test", ["HTTPS_PROXY"] = "b.test" };

        Assert.Equal("HTTPS_PROXY", ProxySetting.Read(variables.GetValueOrDefault, "https_proxy")?.Variable);
        Assert.Equal("all_proxy", ProxySetting.Read(variables.GetValueOrDefault, "http_proxy")?.Variable);
    }

    [Theory]
    [InlineData("other.test, .CORP.test", "cache.corp.test", true)]
    [InlineData("corp.test", "notcorp.test", false)]
    [InlineData("192.0.2.0/24", "192.0.2.7", true)]
    [InlineData("192.0.2.0/33", "192.0.2.0", false)]
    [InlineData("*", "cache.test", true)]
    public void A_host_is_exempt_by_its_domain_or_network(string list, string host, bool expected) =>
        Assert.Equal(expected, new NoProxyList(list).Matches(new Uri($"https://{host}")));

    private static ProxySetting Parse(string value) => ProxySetting.Read(_ => value, "https_proxy")!;
}
