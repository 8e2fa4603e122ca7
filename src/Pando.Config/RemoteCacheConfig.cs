using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Config;

/// <summary>Reads where the remote cache is, from the config and the environment.</summary>
internal static class RemoteCacheConfig
{
    /// <summary>The forms that an address may have, for messages.</summary>
    public const string Forms = "turbo+https://host?team=NAME, s3://bucket/prefix, https://host/path or file:///folder";

    private const string AddressVariable = "PANDO_REMOTE_CACHE";

    public static readonly KeywordShape Modes = new("read", "write", "off");

    /// <summary>Parses the cache's address. Null if the text has none of the <see cref="Forms"/>.</summary>
    public static Uri? ParseAddress(string text)
    {
        if (!text.Contains("://", StringComparison.Ordinal))
            return null;
        if (!Uri.TryCreate(text.Trim(), UriKind.Absolute, out var address))
            return null;

        var isServer = address.Scheme is "http" or "https" or "turbo+http" or "turbo+https" or "s3";
        return address.IsFile || (isServer && address.Host != "") ? address : null;
    }

    /// <summary>
    /// Reads the remote cache's settings, or gives null if there is none or it is off. Environment variables override
    /// the config. For a cache on S3, this also hides the AWS credentials from every program that pando starts from now
    /// on.
    /// </summary>
    /// <param name="cache">The config's <c>cache</c> section.</param>
    /// <exception cref="UsageException">An environment variable is invalid.</exception>
    public static RemoteSettings? Read(ConfigNode? cache)
    {
        var mode = Secrets.ReadVariable(Secrets.RemoteModeVariable)?.ToLowerInvariant()
            ?? cache?["mode"]?.Text
            ?? "read";
        if (!Modes.Words.Contains(mode))
            throw new UsageException($"{Secrets.RemoteModeVariable} cannot be '{mode}'. It takes {Modes.Expected}.");

        var addressText = Secrets.ReadVariable(AddressVariable) ?? cache?["remote"]?.Text;
        if (addressText is null)
            return null;

        // Tasks must not see the credentials for the cache, even in a run that does not use it.
        var address = ParseAddress(addressText);
        if (address?.Scheme == "s3")
            Command.WithholdVariables(Secrets.WithheldForS3);

        if (mode == "off")
            return null;

        // The message does not repeat the address, since that may hold a password.
        if (address is null)
            throw new UsageException($"{AddressVariable} must be {Forms}.");

        return new RemoteSettings(address, CanWrite: mode == "write");
    }
}
