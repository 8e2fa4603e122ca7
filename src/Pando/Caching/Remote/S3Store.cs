using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.S3;
using Amazon.S3.Model;
using Pando.Platform.Processes;

namespace Pando.Caching.Remote;

/// <summary>A bucket. Amazon's library finds the credentials and signs each address, and the requests go like any others, within the same time limit.</summary>
internal sealed partial class S3Store(Uri address) : HttpStore(address)
{
    private readonly Lazy<AmazonS3Client> _signer = new(Connect);

    protected override string? Authorization => null;

    private static string? Endpoint => Secrets.Variable("AWS_ENDPOINT_URL_S3") ?? Secrets.Variable("AWS_ENDPOINT_URL");

    protected override Uri Locate(HttpMethod method, string name)
    {
        try
        {
            return new(_signer.Value.GetPreSignedURL(new GetPreSignedUrlRequest
            {
                BucketName = Address.Host,
                Key = $"{Uri.UnescapeDataString(Address.AbsolutePath).Trim('/')}/{name}".TrimStart('/'),
                Verb = Enum.Parse<HttpVerb>(method.Method),
                Expires = DateTime.UtcNow.AddMinutes(15),
                Protocol = Endpoint?.StartsWith("http:", StringComparison.OrdinalIgnoreCase) == true ? Protocol.HTTP : Protocol.HTTPS,
            }));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new RemoteException("no request to it can be signed. Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, and AWS_ENDPOINT_URL", Setback.Lasting);
        }
    }

    /// <summary>To someone who may not list the bucket, S3 says of a missing object that access is denied.</summary>
    protected override bool IsFound(HttpResponseMessage response) => response.IsSuccessStatusCode || (response.StatusCode, CodeIn(response)) switch
    {
        (HttpStatusCode.NotFound, not "NoSuchBucket") or (HttpStatusCode.Forbidden, "") => false,
        (HttpStatusCode.Forbidden, "AccessDenied") => throw new RemoteException("it denied access, as it does for a missing entry unless s3:ListBucket is allowed", Setback.Single),
        var (_, code) => throw Failure(response, code),
    };

    protected override RemoteException Failure(HttpResponseMessage response) => Failure(response, CodeIn(response));

    private RemoteException Failure(HttpResponseMessage response, string code) => code == "RequestTimeout" ? new("it timed out", Setback.Passing)
        : new($"it answered with status {$"{(int)response.StatusCode} {code}".Trim()}. Check the bucket, AWS_REGION and the credentials", base.Failure(response).Setback);

    private static AmazonS3Client Connect()
    {
        var region = Secrets.Variable("AWS_REGION") ?? Secrets.Variable("AWS_DEFAULT_REGION") ?? RegionOfProfile() ?? "us-east-1";
        var config = Endpoint is { } endpoint
            ? new AmazonS3Config { ServiceURL = endpoint, AuthenticationRegion = region, ForcePathStyle = true }
            : new AmazonS3Config { RegionEndpoint = RegionEndpoint.GetBySystemName(region) };
        return new(Secrets.Variable("AWS_ACCESS_KEY_ID") is null ? DefaultAWSCredentialsIdentityResolver.GetCredentials(config) : new EnvironmentVariablesAWSCredentials(), config);
    }

    private static string? RegionOfProfile() =>
        new Amazon.Runtime.CredentialManagement.CredentialProfileStoreChain().TryGetProfile(Secrets.Variable("AWS_PROFILE") ?? "default", out var profile) ? profile.Region?.SystemName : null;

    private static string CodeIn(HttpResponseMessage response)
    {
        var start = new byte[1024];
        return Code().Match(Encoding.UTF8.GetString(start, 0, response.Content.ReadAsStream().ReadAtLeast(start, start.Length, throwOnEndOfStream: false))).Groups[1].Value;
    }

    [GeneratedRegex("<Code>([A-Za-z]{1,40})</Code>")]
    private static partial Regex Code();
}
