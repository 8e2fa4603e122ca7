using Pando.Model.Configuration;

namespace Pando.Model.Tests.Configuration;

public class RemoteSettingsTests
{
    [Theory]
    [InlineData("https://me:secret@cache.test:8443/p?token=secret", "https://cache.test:8443/p")]
    [InlineData("https://me:123/secret@cache.test/p", "https://***")]
    public void A_printed_address_has_no_password(string address, string expected) =>
        Assert.Equal(expected, new RemoteSettings(new Uri(address), CanWrite: false).ToString());
}
