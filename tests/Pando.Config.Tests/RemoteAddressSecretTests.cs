using Pando.Model.Configuration;
using Pando.Platform.Processes;

namespace Pando.Config.Tests;

public class RemoteAddressSecretTests
{
    [Theory]
    [InlineData("to 'http://me:p%40ss@proxy:3128/' failed", "to 'http://*********@proxy:3128/' failed")]
    [InlineData("https://me:a/b@c#d@host/path", "https://**********@host/path")]
    [InlineData("https://token@host", "https://*****@host")]
    [InlineData("remote: \"https://host/c?sig=a%2F\", mode: x", "remote: \"https://host/c?********\", mode: x")]
    [InlineData("remote: me:pass@host/c", "remote: *******@host/c")]
    [InlineData("remote: https://host/@scope/c", "remote: https://host/@scope/c")]
    [InlineData("dependsOn: [a:@scope/b]", "dependsOn: [a:@scope/b]")]
    public void What_may_be_secret_in_a_url_is_masked(string text, string expected) =>
        Assert.Equal(expected, Secrets.MaskUrls(text));

    [Theory]
    [InlineData("https://me:p%40ss@host:8443/c?token=x", "https://host:8443/c")]
    [InlineData("https://me:123/ss@host/c", "https://***")]
    [InlineData("https://me:123#ss@host/c", "https://***")]
    [InlineData("https://host/@scope/c", "https://host/@scope/c")]
    public void An_address_is_shown_without_its_secrets(string address, string expected) =>
        Assert.Equal(expected, RemoteSettings.RedactAddress(RemoteCacheConfig.ParseAddress(address)!));
}
