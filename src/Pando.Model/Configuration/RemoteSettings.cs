namespace Pando.Model.Configuration;

/// <summary>Where the remote cache is, and whether this run writes to it.</summary>
/// <param name="Address">It may hold a password, so only <see cref="Shown"/> is ever printed.</param>
/// <param name="Writes">Whether results are uploaded.</param>
internal sealed record RemoteSettings(Uri Address, bool Writes)
{
    public string Shown => Show(Address);

    /// <summary>The address without its name, password and query.</summary>
    public static string Show(Uri address)
    {
        // An unescaped /, ? or # ends a password early, and its parts are then taken for the port and the path.
        var written = address.OriginalString;
        var afterHost = address.PathAndQuery + address.Fragment;
        var hasColon = written.Split('/', '?', '#').ElementAtOrDefault(2)?.Contains(':') == true;
        if (!address.IsFile && hasColon && afterHost.Contains('@'))
            return $"{address.Scheme}://***";

        return address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);
    }

    public override string ToString() => Shown;
}
