using Amazon;
using Amazon.Runtime.CredentialManagement;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// The settings for reaching S3. Each comes from its <c>AWS_*</c> environment variable. Most fall back to the user's
/// profile in <c>~/.aws</c>, which <c>AWS_PROFILE</c> chooses.
/// </summary>
internal sealed class AwsSettings
{
    private const string DefaultSessionName = "pando";

    private readonly Lazy<CredentialProfile?> _profile = new(ReadProfile);

    public static bool HasAccessKey => Secrets.ReadVariable("AWS_ACCESS_KEY_ID") is not null;

    public static string? S3Endpoint =>
        Secrets.ReadVariable("AWS_ENDPOINT_URL_S3") ?? Secrets.ReadVariable("AWS_ENDPOINT_URL");

    public string Region =>
        Secrets.ReadVariable("AWS_REGION")
        ?? Secrets.ReadVariable("AWS_DEFAULT_REGION")
        ?? _profile.Value?.Region?.SystemName
        ?? "us-east-1";

    /// <summary>The address of the Security Token Service, which gives out the keys of a role.</summary>
    public string StsEndpoint =>
        Secrets.ReadVariable("AWS_ENDPOINT_URL_STS")
        ?? Secrets.ReadVariable("AWS_ENDPOINT_URL")
        ?? _profile.Value?.EndpointUrl
        ?? $"https://sts.{Region}.{RegionEndpoint.GetBySystemName(Region).PartitionDnsSuffix}";

    /// <summary>
    /// The role to assume with an OIDC token, as CI services issue. Null unless both a token file and a role are named.
    /// </summary>
    public WebIdentity? FindWebIdentity()
    {
        var profile = _profile.Value?.Options;
        var tokenFile = Secrets.ReadVariable(Secrets.WebIdentityTokenFileVariable) ?? profile?.WebIdentityTokenFile;
        var roleArn = Secrets.ReadVariable("AWS_ROLE_ARN") ?? profile?.RoleArn;
        if (string.IsNullOrEmpty(tokenFile) || string.IsNullOrEmpty(roleArn))
            return null;

        var sessionName = Secrets.ReadVariable("AWS_ROLE_SESSION_NAME") ?? profile?.RoleSessionName;
        return new WebIdentity(tokenFile, roleArn, sessionName ?? DefaultSessionName);
    }

    private static CredentialProfile? ReadProfile()
    {
        var name = Secrets.ReadVariable("AWS_PROFILE") ?? "default";
        return new CredentialProfileStoreChain().TryGetProfile(name, out var profile) ? profile : null;
    }
}
