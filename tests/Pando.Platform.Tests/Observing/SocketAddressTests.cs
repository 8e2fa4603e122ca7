using System.Text;
using Pando.Platform.Observing;

namespace Pando.Platform.Tests.Observing;

public class SocketAddressTests
{
    [Theory]
    [InlineData("0200 1F90 7F000001 0000000000000000", "127.0.0.1:8080")]
    [InlineData("0A00 01BB 00000000 00000000000000000000000000000001 00000000", "[::1]:443")]
    [InlineData("0A00 0050 00000000 00000000000000000000FFFFC0000201 00000000", "192.0.2.1:80")]
    public void An_internet_address_has_an_end_point(string bytes, string expected)
    {
        var address = Parse(bytes)!;

        Assert.Null(address.Name);
        Assert.Equal(expected, address.ToString());
    }

    [Theory]
    [InlineData("/run/a.sock", "/run/a.sock")]
    [InlineData("a.sock\0left over", "a.sock")]
    [InlineData("\0name", "@name")]
    [InlineData("\0name\0\0\0", "@name")]
    public void A_Unix_socket_has_a_name(string path, string expected) =>
        Assert.Equal(new SocketAddress(expected, null), SocketAddress.Parse([1, 0, .. Encoding.UTF8.GetBytes(path)]));

    [Theory]
    [InlineData("")]
    [InlineData("0100")]
    [InlineData("0200 1F90 7F00")]
    [InlineData("0A00 01BB 00000000 0000")]
    [InlineData("0000 0000 00000000")]
    [InlineData("1000 0000 00000000 00000000")]
    public void A_short_address_or_one_of_another_family_is_none(string bytes) => Assert.Null(Parse(bytes));

    private static SocketAddress? Parse(string bytes) =>
        SocketAddress.Parse(Convert.FromHexString(bytes.Replace(" ", "")));
}
