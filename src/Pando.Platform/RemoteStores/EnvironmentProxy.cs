using System.Net;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// Chooses a proxy by the environment variables that curl reads. .NET's default reads <c>NO_PROXY</c> differently, and
/// leaves the password in the proxy's address, which its errors then quote.
/// </summary>
/// <param name="readVariable">Returns a variable's value, or null if it is unset or empty.</param>
internal sealed class EnvironmentProxy(Func<string, string?> readVariable) : IWebProxy, ICredentials
{
    private readonly NoProxyList _noProxy = new(readVariable("no_proxy") ?? readVariable("NO_PROXY") ?? "");
    private readonly ProxySetting? _http = ProxySetting.Read(readVariable, "http_proxy");
    private readonly ProxySetting? _https = ProxySetting.Read(readVariable, "https_proxy");

    /// <summary>This object itself, so that .NET asks <see cref="GetCredential"/> for the proxy's login.</summary>
    public ICredentials? Credentials
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <summary>With no variable set, Windows and macOS may still name a proxy in their settings.</summary>
    private bool UsesSystemSettings => _http is null && _https is null;

    public bool IsBypassed(Uri host) =>
        _noProxy.Matches(host) || (UsesSystemSettings && HttpClient.DefaultProxy.IsBypassed(host));

    public Uri? GetProxy(Uri destination) =>
        UsesSystemSettings ? HttpClient.DefaultProxy.GetProxy(destination) : ChooseSetting(destination)?.Address;

    /// <summary>
    /// Checks the proxy for a destination. <see cref="GetProxy"/> cannot do this, since .NET would swallow its
    /// exception and connect without a proxy.
    /// </summary>
    /// <exception cref="RemoteException">The variable for this destination is not a proxy's address.</exception>
    public void Validate(Uri destination)
    {
        var setting = ChooseSetting(destination);
        if (setting is null || setting.Address is not null || _noProxy.Matches(destination))
            return;

        // The value is not quoted, since it may hold a password.
        throw new RemoteException(
            $"{setting.Variable} must be a proxy's address, such as http://host:3128 or socks5://host:1080",
            FailureKind.Permanent
        );
    }

    public NetworkCredential? GetCredential(Uri uri, string authType)
    {
        if (UsesSystemSettings)
            return HttpClient.DefaultProxy.Credentials?.GetCredential(uri, authType);
        return FindCredential(_https, uri) ?? FindCredential(_http, uri);
    }

    private static NetworkCredential? FindCredential(ProxySetting? setting, Uri proxy) =>
        setting?.Address == proxy ? setting.Credential : null;

    private ProxySetting? ChooseSetting(Uri destination) => destination.Scheme == Uri.UriSchemeHttps ? _https : _http;
}
