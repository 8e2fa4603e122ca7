using System.Net;
using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>
/// Tells whether a task connects to a server that none of its own processes opened. Such a server may do work that no
/// filter sees. It is not thread-safe.
/// </summary>
internal sealed class SocketTracker
{
    private const string Listening = "0A";

    // Columns of /proc/net/tcp.
    private const int AddressColumn = 1;
    private const int StateColumn = 3;
    private const int InodeColumn = 9;

    /// <summary>The C library asks these services about users and hosts, and logs to the last.</summary>
    private static readonly string[] SystemServices = ["/run/nscd/", "/run/systemd/", "/var/lib/sss/", "/dev/log"];

    /// <summary>
    /// The names of the task's Unix sockets, and a text such as <c>socket:[4242]</c> for each other one.
    /// </summary>
    private readonly HashSet<string> _ownSockets = [];

    private readonly HashSet<int> _ownPorts = [];

    public void OnBind(CallingThread thread, int descriptor, SocketAddress address)
    {
        // The port is not known yet if the kernel is to choose it, so the socket itself is remembered.
        var socket = address.Name is null ? thread.ReadDescriptor(descriptor) : ResolveName(thread, address.Name);
        if (socket is null)
            return;

        // A program may try to become the server, and connect to the one that is there if the name is taken.
        if (address.Name is null || !IsTaken(thread, socket))
            _ownSockets.Add(socket);
    }

    /// <summary>Whether someone else's server is at the address. A connection to none just fails.</summary>
    public bool IsForeign(CallingThread thread, SocketAddress address) =>
        address.Name is null ? IsForeign(thread, address.EndPoint!) : IsForeign(ResolveName(thread, address.Name));

    private static string ResolveName(CallingThread thread, string name)
    {
        if (name.StartsWith('@'))
            return name;
        var folder = thread.ReadDescriptor(CallingThread.WorkingFolder) ?? "/";
        return Disk.GetRealPathOfFuture(Path.Combine(folder, name));
    }

    private static bool IsTaken(CallingThread thread, string name)
    {
        if (!name.StartsWith('@'))
            return FileStamp.Read(name).Exists;

        // The name ends its line, and each zero byte in it is shown as an @.
        var ending = " " + name.Replace('\0', '@').TrimEnd('@');
        var sockets = ProcFile.ReadLines($"/proc/{thread.Id}/net/unix");
        return sockets.Exists(line => line.TrimEnd('@').EndsWith(ending, StringComparison.Ordinal));
    }

    private static bool IsThisMachine(IPAddress host) =>
        IPAddress.IsLoopback(host) || host.Equals(IPAddress.Any) || host.Equals(IPAddress.IPv6Any);

    private static List<string> FindListeningSockets(CallingThread thread, int port)
    {
        // The kernel lists the listening sockets first, after a heading.
        static string[] Split(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        static bool IsWanted(string line) => Split(line) is ["sl", ..] or [_, _, _, Listening, ..];

        var lines = ProcFile.ReadLines($"/proc/{thread.Id}/net/tcp", IsWanted);
        lines.AddRange(ProcFile.ReadLines($"/proc/{thread.Id}/net/tcp6", IsWanted));
        var suffix = $":{port:X4}";
        var rows = lines.Select(Split).Where(row => row[StateColumn] == Listening);
        var rowsOfPort = rows.Where(row => row[AddressColumn].EndsWith(suffix, StringComparison.Ordinal));
        return [.. rowsOfPort.Select(row => $"socket:[{row[InodeColumn]}]")];
    }

    private bool IsForeign(string name)
    {
        var isSystemService = Array.Exists(SystemServices, start => name.StartsWith(start, StringComparison.Ordinal));
        if (isSystemService || _ownSockets.Contains(name))
            return false;
        return name.StartsWith('@') || FileStamp.ReadTarget(name).Exists;
    }

    private bool IsForeign(CallingThread thread, IPEndPoint endPoint)
    {
        // To sort a host's addresses, the C library connects to port 0 of each, which sends nothing.
        if (endPoint.Port == 0)
            return false;
        if (!IsThisMachine(endPoint.Address))
            return true;
        if (_ownPorts.Contains(endPoint.Port))
            return false;

        var sockets = FindListeningSockets(thread, endPoint.Port);
        if (!sockets.Exists(_ownSockets.Contains))
            return sockets.Count > 0;

        _ownPorts.Add(endPoint.Port);
        return false;
    }
}
