using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Config;

/// <summary>Reads where the remote cache is, from the config and the environment.</summary>
internal static class RemoteCacheConfig
{
    public const string Forms = "turbo+https://host?team=NAME, s3://bucket/prefix, https://host/path or file:///folder";

    private const string AddressVariable = "PANDO_REMOTE_CACHE";

    public static readonly WordShape Modes = new("read", "write", "off");

    /// <summary>Null if the text is none of the <see cref="Forms"/>.</summary>
    public static Uri? Parse(string text) =>
        text.Contains("://", StringComparison.Ordinal)
        && Uri.TryCreate(text.Trim(), UriKind.Absolute, out var address)
        && (
            address.IsFile
            || (address.Scheme is "http" or "https" or "turbo+http" or "turbo+https" or "s3" && address.Host != "")
        )
            ? address
            : null;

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
        var address = Parse(text)
            ?? (mode == "off" ? null : throw new UsageException($"{AddressVariable} must be {Forms}."));
        if (address?.Scheme == "s3")
            Command.Withhold(Secrets.OfS3);
        return mode == "off" ? null : new(address!, mode == "write");
    }
}
