using System.Globalization;
using System.Net;

namespace Pando.Platform.RemoteStores;

/// <summary>The hosts that <c>NO_PROXY</c> exempts from the proxy, matched as curl matches them.</summary>
internal sealed class NoProxyList(string text)
{
    private readonly string[] _entries = text.Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>There is no DNS look-up: an IP address matches only addresses, and a name only names.</summary>
    public bool Matches(Uri target)
    {
        if (_entries is ["*"])
            return true;

        if (target.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6)
        {
            var address = IPAddress.Parse(target.Host);
            return _entries.Any(entry => MatchesAddress(entry, address));
        }

        var host = target.IdnHost.TrimEnd('.');
        return _entries.Any(entry => MatchesName(entry.Trim('.'), host));
    }

    private static bool MatchesName(string domain, string host) =>
        host.Equals(domain, StringComparison.OrdinalIgnoreCase)
        || host.EndsWith("." + domain, StringComparison.OrdinalIgnoreCase);

    /// <summary>The entry is one address, or a network such as <c>10.0.0.0/8</c>.</summary>
    private static bool MatchesAddress(string entry, IPAddress address)
    {
        var parts = entry.Split('/', 2);
        var network = ParseAddress(parts[0]);
        if (network is null || network.AddressFamily != address.AddressFamily)
            return false;
        if (parts.Length == 1)
            return network.Equals(address);

        var addressBits = 8 * network.GetAddressBytes().Length;
        return int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out var prefixBits)
            && prefixBits <= addressBits
            && new IPNetwork(network, prefixBits).Contains(address);
    }

    private static IPAddress? ParseAddress(string text)
    {
        // .NET would read 10.1 as 10.0.0.1.
        var isComplete = text.Contains(':') || text.Count('.') == 3;
        return isComplete && IPAddress.TryParse(text, out var address) ? address : null;
    }
}
