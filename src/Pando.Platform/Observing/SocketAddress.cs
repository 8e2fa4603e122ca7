using System.Buffers.Binary;
using System.Net;
using System.Text;

namespace Pando.Platform.Observing;

/// <summary>The address in a call of <c>bind</c> or <c>connect</c>. It has either a name or an end point.</summary>
/// <param name="Name">A Unix socket's path, or <c>@</c> and its name if it is an abstract one.</param>
/// <param name="EndPoint">An internet address and a port.</param>
internal sealed record SocketAddress(string? Name, IPEndPoint? EndPoint)
{
    /// <summary>The size of <c>struct sockaddr_storage</c>.</summary>
    public const int MaxSize = 128;

    private const int UnixFamily = 1;
    private const int InternetFamily = 2;
    private const int Internet6Family = 10;

    /// <summary>Reads a <c>struct sockaddr</c>. Null for any other family, such as the kernel's own netlink.</summary>
    public static SocketAddress? Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length <= sizeof(ushort))
            return null;

        return BinaryPrimitives.ReadUInt16LittleEndian(bytes) switch
        {
            UnixFamily => new SocketAddress(ParseName(bytes[sizeof(ushort)..]), EndPoint: null),
            InternetFamily when bytes.Length >= 8 => ParseEndPoint(bytes, address: bytes[4..8]),
            Internet6Family when bytes.Length >= 24 => ParseEndPoint(bytes, address: bytes[8..24]),
            _ => null,
        };
    }

    public override string ToString() => Name ?? EndPoint!.ToString();

    private static string ParseName(ReadOnlySpan<byte> bytes)
    {
        var text = Encoding.UTF8.GetString(bytes);
        return bytes[0] == 0 ? "@" + text.Trim('\0') : text.Split('\0')[0];
    }

    private static SocketAddress ParseEndPoint(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> address)
    {
        var host = new IPAddress(address);
        var port = BinaryPrimitives.ReadUInt16BigEndian(bytes[sizeof(ushort)..]);
        return new SocketAddress(Name: null, new IPEndPoint(host.IsIPv4MappedToIPv6 ? host.MapToIPv4() : host, port));
    }
}
