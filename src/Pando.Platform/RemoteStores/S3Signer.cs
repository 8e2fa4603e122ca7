using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.S3;
using Amazon.S3.Model;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>Finds the credentials for S3, and signs URLs with them through Amazon's library.</summary>
internal sealed class S3Signer(HttpTransport transport) : IDisposable
{
    private static readonly TimeSpan SignatureLifetime = TimeSpan.FromMinutes(15);

    /// <summary>A role's keys are renewed this long before they expire, which allows for clocks that differ.</summary>
    private static readonly TimeSpan RenewalMargin = TimeSpan.FromMinutes(2);

    private readonly AwsSettings _settings = new();
    private readonly Lock _lock = new();
    private AmazonS3Client? _client;
    private DateTimeOffset _expiration = DateTimeOffset.MaxValue;

    /// <summary>
    /// Returns a presigned URL, which allows one HTTP method on one object with no other credentials. The key is the
    /// object's name in the bucket.
    /// </summary>
    /// <exception cref="RemoteException">No credentials can be found.</exception>
    public Uri Sign(HttpMethod method, string bucket, string key, Transfer transfer)
    {
        var isPlainHttp = AwsSettings.S3Endpoint?.StartsWith("http:", StringComparison.OrdinalIgnoreCase) == true;
        var request = new GetPreSignedUrlRequest
        {
            BucketName = bucket,
            Key = key,
            Verb = Enum.Parse<HttpVerb>(method.Method),
            Expires = DateTime.UtcNow + SignatureLifetime,
            Protocol = isPlainHttp ? Protocol.HTTP : Protocol.HTTPS,
        };

        try
        {
            return new Uri(GetClient(transfer).GetPreSignedURL(request));
        }
        catch (Exception error) when (error is not (RemoteException or OperationCanceledException))
        {
            // The library's own message is not used, since it may quote a credentials file.
            throw CreateSigningError();
        }
    }

    public void Dispose() => _client?.Dispose();

    private static RemoteException CreateSigningError()
    {
        var usesWebIdentity =
            !AwsSettings.HasAccessKey && Secrets.ReadVariable(Secrets.WebIdentityTokenFileVariable) is not null;
        var advice = usesWebIdentity
            ? $"Check that AWS_ROLE_ARN is set beside {Secrets.WebIdentityTokenFileVariable}"
            : "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE";
        var message = $"no request to it can be signed. {advice}, and AWS_ENDPOINT_URL";
        return new RemoteException(message, FailureKind.Permanent);
    }

    /// <summary>
    /// Returns the client, and makes a new one at first and when its keys are about to expire. Getting keys may take a
    /// request to AWS, and the lock makes requests that start together share that one.
    /// </summary>
    private AmazonS3Client GetClient(Transfer transfer)
    {
        lock (_lock)
        {
            if (_client is null || _expiration - DateTimeOffset.UtcNow < RenewalMargin)
            {
                var config = CreateConfig();
                _client = new AmazonS3Client(FindCredentials(config, transfer), config);
            }

            return _client;
        }
    }

    private AmazonS3Config CreateConfig()
    {
        var endpoint = AwsSettings.S3Endpoint;
        if (endpoint is null)
            return new AmazonS3Config { RegionEndpoint = RegionEndpoint.GetBySystemName(_settings.Region) };

        return new AmazonS3Config
        {
            ServiceURL = endpoint,
            AuthenticationRegion = _settings.Region,
            ForcePathStyle = true,
        };
    }

    /// <summary>
    /// Takes the keys from the environment, or else from a role that an OIDC token may assume, or else from the
    /// library's own search. For a role, it also records when they expire.
    /// </summary>
    private AWSCredentials FindCredentials(AmazonS3Config config, Transfer transfer)
    {
        if (AwsSettings.HasAccessKey)
            return new EnvironmentVariablesAWSCredentials();

        var identity = _settings.FindWebIdentity();
        if (identity is null)
            return DefaultAWSCredentialsIdentityResolver.GetCredentials(config);

        var keys = new SecurityTokenService(_settings.StsEndpoint, transport).AssumeRole(identity, transfer);
        _expiration = keys.Expiration;
        return new SessionAWSCredentials(keys.AccessKeyId, keys.SecretAccessKey, keys.SessionToken);
    }
}
