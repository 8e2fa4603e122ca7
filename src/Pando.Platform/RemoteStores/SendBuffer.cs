using System.Net.Sockets;

namespace Pando.Platform.RemoteStores;

/// <summary>The kernel's buffer for what is written to a TCP socket.</summary>
internal static class SendBuffer
{
    private const int TcpLevel = 6;

    // These are the values of TCP_NOTSENT_LOWAT.
    private const int LinuxOption = 25;
    private const int MacOption = 0x201;

    /// <summary>
    /// Makes a write wait while this many bytes are unsent, though the kernel would accept megabytes at once. An
    /// upload's progress then follows the network. Bytes in flight are not limited, so a fast connection stays fast.
    /// </summary>
    public static void LimitUnsent(Socket socket, int bytes)
    {
        if (!OperatingSystem.IsLinux() && !OperatingSystem.IsMacOS())
            return;

        try
        {
            var option = OperatingSystem.IsLinux() ? LinuxOption : MacOption;
            socket.SetRawSocketOption(TcpLevel, option, BitConverter.GetBytes(bytes));
        }
        catch (SocketException)
        {
            // Some sandboxes lack the option. The socket works all the same.
        }
    }
}
