namespace Pando.Platform.RemoteStores;

/// <summary>
/// A remote store in an S3 bucket, with an address such as <c>s3://bucket/prefix</c>. Each URL is presigned, so the
/// requests are ordinary HTTP requests.
/// </summary>
internal sealed class S3Store : HttpStore
{
    private readonly S3Signer _signer;

    public S3Store(Uri address)
        : base(address) => _signer = new S3Signer(Transport);

    /// <summary>The signature is in the URL.</summary>
    protected override string? Authorization => null;

    public override void Dispose()
    {
        _signer.Dispose();
        base.Dispose();
    }

    protected override Uri GetUrl(HttpMethod method, string name, Transfer transfer)
    {
        var prefix = Uri.UnescapeDataString(Address.AbsolutePath).Trim('/');

        // The prefix may be empty, and a key must not start with a slash.
        var key = $"{prefix}/{name}".TrimStart('/');
        return _signer.Sign(method, bucket: Address.Host, key, transfer);
    }

    /// <summary>
    /// Whether the object exists. A 403 is ambiguous: if the caller may not list the bucket, S3 reports a missing
    /// object as access denied.
    /// </summary>
    protected override bool IsFound(HttpResponseMessage response)
    {
        if (response.IsSuccessStatusCode)
            return true;

        var error = AwsError.Read(response);
        return error switch
        {
            { Status: 404, Code: not "NoSuchBucket" } => false,

            // The response to a HEAD has no body, and so no code.
            { Status: 403, Code: "" } => false,
            { Status: 403, Code: "AccessDenied" } => throw new RemoteException(
                "it denied access, as it does for a missing entry unless s3:ListBucket is allowed",
                FailureKind.OneEntry
            ),
            _ => throw CreateError(error, response),
        };
    }

    protected override RemoteException CreateError(HttpResponseMessage response) =>
        CreateError(AwsError.Read(response), response);

    private static RemoteException CreateError(AwsError error, HttpResponseMessage response)
    {
        var message =
            error.Code == "RequestTimeout"
                ? "it timed out"
                : $"it answered with {error}. Check the bucket, AWS_REGION and the credentials";
        return error.ToException(message, response);
    }
}
