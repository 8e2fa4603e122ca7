namespace Pando.Model.Configuration;

/// <summary>Where the remote cache is, and whether this run writes to it.</summary>
/// <param name="Address">
/// The cache's URL. It may hold a password, so only <see cref="DisplayAddress"/> is ever printed.
/// </param>
/// <param name="CanWrite">Whether results are uploaded.</param>
internal sealed record RemoteSettings(Uri Address, bool CanWrite)
{
    /// <summary>The address in a form that is safe to print.</summary>
    public string DisplayAddress => RedactAddress(Address);

    /// <summary>Gives the address without its user name, password and query.</summary>
    public static string RedactAddress(Uri address)
    {
        if (MayHaveUnescapedPassword(address))
            return $"{address.Scheme}://***";

        return address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);
    }

    public override string ToString() => DisplayAddress;

    /// <summary>
    /// Whether part of a password may have been parsed as something else, and so would be printed. An unescaped /, ? or
    /// # ends the host part early: <c>https://me:12/34@host</c> has the host <c>me</c>, the port 12 and the path
    /// <c>/34@host</c>.
    /// </summary>
    private static bool MayHaveUnescapedPassword(Uri address)
    {
        // In scheme://authority/path, the authority follows the second slash.
        var authority = address.OriginalString.Split('/', '?', '#').ElementAtOrDefault(2) ?? "";
        var afterAuthority = address.PathAndQuery + address.Fragment;
        return !address.IsFile && authority.Contains(':') && afterAuthority.Contains('@');
    }
}
