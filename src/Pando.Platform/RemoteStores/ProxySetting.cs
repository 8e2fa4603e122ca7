using System.Net;

namespace Pando.Platform.RemoteStores;

/// <summary>The proxy that one environment variable names.</summary>
/// <param name="Variable">The name of the variable.</param>
/// <param name="Address">The proxy's URL, without the user name and password. Null if it is not valid.</param>
/// <param name="Credential">The user name and password, if there are any.</param>
internal sealed record ProxySetting(string Variable, Uri? Address, NetworkCredential? Credential)
{
    private const int DefaultSocksPort = 1080;

    /// <summary>Reads the variable, in lower or upper case, or else <c>all_proxy</c>. Null if none is set.</summary>
    public static ProxySetting? Read(Func<string, string?> readVariable, string lowerCaseName)
    {
        string[] names = [lowerCaseName, lowerCaseName.ToUpperInvariant(), "all_proxy", "ALL_PROXY"];
        foreach (var name in names)
        {
            if (readVariable(name) is { } value)
                return Parse(name, value);
        }

        return null;
    }

    /// <summary>
    /// Parses a value such as <c>http://user:password@host:3128</c>, of which only the host is required. It is split
    /// by hand, since people leave <c>@</c> or <c>#</c> in a password unescaped.
    /// </summary>
    private static ProxySetting Parse(string variable, string url)
    {
        var parts = url.Split("://", 2);
        var scheme = parts.Length == 2 ? parts[0].ToLowerInvariant() : "http";
        var authority = parts[^1];

        var atSign = authority.LastIndexOf('@');
        var credential = atSign < 0 ? null : ParseCredential(authority[..atSign]);
        var address = ParseAddress(scheme, authority[(atSign + 1)..]);
        return new ProxySetting(variable, address, credential);
    }

    private static Uri? ParseAddress(string scheme, string hostAndPort)
    {
        // socks5h means that the proxy looks up host names. .NET does not know that scheme, but its socks5 does this.
        if (scheme == "socks5h")
            scheme = "socks5";
        if (scheme is not ("http" or "https" or "socks4" or "socks4a" or "socks5"))
            return null;
        if (!Uri.TryCreate($"{scheme}://{hostAndPort}", UriKind.Absolute, out var address) || address.Host == "")
            return null;

        // Uri supplies the default ports of http and https, but knows none for socks.
        var port = address.Port < 0 ? DefaultSocksPort : address.Port;
        return new UriBuilder(scheme, address.Host, port).Uri;
    }

    private static NetworkCredential ParseCredential(string userInfo)
    {
        var parts = userInfo.Split(':', 2);
        var password = parts.Length == 2 ? Uri.UnescapeDataString(parts[1]) : "";
        var user = Uri.UnescapeDataString(parts[0]);

        // NTLM needs the domain of DOMAIN\user as a separate value.
        if (user.Split('\\', 2) is [var domain, var name])
            return new NetworkCredential(name, password, domain);
        return new NetworkCredential(user, password);
    }
}
