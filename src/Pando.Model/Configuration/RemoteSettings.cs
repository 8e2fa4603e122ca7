using Pando.Config.Syntax;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Model.Configuration;

/// <summary>Where the remote cache is, and whether this run writes to it.</summary>
/// <param name="Address">It may hold a password, so only <see cref="Shown"/> is ever printed.</param>
/// <param name="Writes">Whether results are uploaded.</param>
internal sealed record RemoteSettings(Uri Address, bool Writes)
{
    public const string Forms = "turbo+https://host?team=NAME, s3://bucket/prefix, https://host/path or file:///folder";

    private const string AddressVariable = "PANDO_REMOTE_CACHE";

    public static readonly WordShape Modes = new("read", "write", "off");

    public string Shown => Show(Address);

    /// <summary>Null if the text is none of the <see cref="Forms"/>.</summary>
    public static Uri? Parse(string text) => text.Contains("://", StringComparison.Ordinal) && Uri.TryCreate(text.Trim(), UriKind.Absolute, out var address)
        && (address.IsFile || (address.Scheme is "http" or "https" or "turbo+http" or "turbo+https" or "s3" && address.Host != "")) ? address : null;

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

    /// <summary>Null if there is none, or it is off. The variables go before the config.</summary>
    /// <exception cref="UsageException">A variable is wrong.</exception>
    public static RemoteSettings? Read(ConfigNode? cache)
    {
        var mode = Secrets.Variable(Secrets.RemoteMode)?.ToLowerInvariant() ?? cache?["mode"]?.Text ?? "read";
        if (!Modes.Words.Contains(mode))
            throw new UsageException($"{Secrets.RemoteMode} cannot be '{mode}'. It takes {Modes.Expected}.");
        if ((Secrets.Variable(AddressVariable) ?? cache?["remote"]?.Text) is not { } text)
            return null;

        // A wrong address is not repeated, since it may hold a password.
        var address = Parse(text) ?? (mode == "off" ? null : throw new UsageException($"{AddressVariable} must be {Forms}."));
        if (address?.Scheme == "s3")
            Command.Withhold(Secrets.OfS3);
        return mode == "off" ? null : new(address!, mode == "write");
    }

    public override string ToString() => Shown;
}
