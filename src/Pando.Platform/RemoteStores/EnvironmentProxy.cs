using System.Net;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// Chooses a proxy by the variables that curl reads. .NET's own choice reads <c>NO_PROXY</c> differently, and leaves
/// the password in the proxy's address, which its errors then quote.
/// </summary>
/// <param name="readVariable">Gives a variable's value, or null if it is empty.</param>
internal sealed class EnvironmentProxy(Func<string, string?> readVariable) : IWebProxy, ICredentials
{
    private readonly NoProxyList _exempt = new(readVariable("no_proxy") ?? readVariable("NO_PROXY") ?? "");
    private readonly Setting? _http = Setting.Read(readVariable, "http_proxy");
    private readonly Setting? _https = Setting.Read(readVariable, "https_proxy");

    public ICredentials? Credentials
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <summary>With no variable set, Windows and macOS may still name a proxy in their settings.</summary>
    private bool UsesSystemSettings => _http is null && _https is null;

    public bool IsBypassed(Uri host) =>
        _exempt.Matches(host) || (UsesSystemSettings && HttpClient.DefaultProxy.IsBypassed(host));

    public Uri? GetProxy(Uri destination) =>
        UsesSystemSettings ? HttpClient.DefaultProxy.GetProxy(destination) : SettingFor(destination)?.Address;

    /// <summary>This is apart from <see cref="GetProxy"/>, whose errors .NET swallows to go without a proxy.</summary>
    /// <exception cref="RemoteException">The variable for this destination is no proxy's address.</exception>
    public void Validate(Uri destination)
    {
        if (SettingFor(destination) is not { Address: null } invalid || _exempt.Matches(destination))
            return;

        // The value is not repeated, since it may hold a password.
        throw new RemoteException(
            $"{invalid.Variable} must be a proxy's address, such as http://host:3128 or socks5://host:1080",
            FailureKind.Permanent
        );
    }

    public NetworkCredential? GetCredential(Uri uri, string authType)
    {
        if (UsesSystemSettings)
            return HttpClient.DefaultProxy.Credentials?.GetCredential(uri, authType);

        Setting?[] settings = [_https, _http];
        return settings
            .Select(setting => setting?.Address == uri ? setting.Credential : null)
            .FirstOrDefault(credential => credential is not null);
    }

    private Setting? SettingFor(Uri destination) => destination.Scheme == Uri.UriSchemeHttps ? _https : _http;

    /// <param name="Variable">Where it was read from.</param>
    /// <param name="Address">Without the name and password. Null if it is not valid.</param>
    /// <param name="Credential">The name and password, if there are any.</param>
    private sealed record Setting(string Variable, Uri? Address, NetworkCredential? Credential)
    {
        public static Setting? Read(Func<string, string?> readVariable, string ownVariable)
        {
            string[] names = [ownVariable, ownVariable.ToUpperInvariant(), "all_proxy", "ALL_PROXY"];
            var name = names.FirstOrDefault(name => readVariable(name) is not null);
            return name is null ? null : Parse(name, readVariable(name)!);
        }

        /// <summary>It is split by hand, since people leave <c>@</c> or <c>#</c> in a password unescaped.</summary>
        private static Setting Parse(string variable, string text)
        {
            var parts = text.Split("://", 2);
            var scheme = parts.Length == 2 ? parts[0].ToLowerInvariant() : "http";
            var authority = parts[^1];
            var at = authority.LastIndexOf('@');
            var credential = at < 0 ? null : ParseCredential(authority[..at]);
            return new(variable, ParseAddress(scheme, authority[(at + 1)..]), credential);
        }

        private static Uri? ParseAddress(string scheme, string hostAndPort)
        {
            // .NET always lets a SOCKS 5 proxy look the name up, and has no other word for that.
            if (scheme == "socks5h")
                scheme = "socks5";
            if (scheme is not ("http" or "https" or "socks4" or "socks4a" or "socks5"))
                return null;
            if (!Uri.TryCreate($"{scheme}://{hostAndPort}", UriKind.Absolute, out var address) || address.Host == "")
                return null;

            const int SocksPort = 1080;
            return new UriBuilder(scheme, address.Host, address.Port < 0 ? SocksPort : address.Port).Uri;
        }

        private static NetworkCredential ParseCredential(string userInfo)
        {
            var parts = userInfo.Split(':', 2);
            var password = parts.Length == 2 ? Uri.UnescapeDataString(parts[1]) : "";
            var user = Uri.UnescapeDataString(parts[0]);

            // NTLM wants the domain of DOMAIN\user apart.
            return user.Split('\\', 2) is [var domain, var name] ? new(name, password, domain) : new(user, password);
        }
    }
}
