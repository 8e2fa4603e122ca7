namespace Pando.Platform.RemoteStores;

/// <summary>The keys of an assumed AWS role. This is not a record, whose ToString would print them.</summary>
internal sealed class TemporaryKeys
{
    public required string AccessKeyId { get; init; }

    public required string SecretAccessKey { get; init; }

    public required string SessionToken { get; init; }

    public required DateTimeOffset Expiration { get; init; }
}
