namespace Pando.Platform.RemoteStores;

/// <summary>A bucket. Each address is signed, and the requests then go like any others.</summary>
internal sealed class S3Store : HttpStore
{
    private readonly S3Signer _signer;

    public S3Store(Uri address)
        : base(address) => _signer = new(Transport);

    protected override string? Authorization => null;

    public override void Dispose()
    {
        _signer.Dispose();
        base.Dispose();
    }

    protected override Uri Locate(HttpMethod method, string name, Transfer transfer)
    {
        var prefix = Uri.UnescapeDataString(Address.AbsolutePath).Trim('/');
        return _signer.Sign(method, Address.Host, $"{prefix}/{name}".TrimStart('/'), transfer);
    }

    /// <summary>To someone who may not list the bucket, S3 says of a missing object that access is denied.</summary>
    protected override bool IsFound(HttpResponseMessage response)
    {
        if (response.IsSuccessStatusCode)
            return true;

        var error = AwsError.Read(response);
        return error switch
        {
            (404, not "NoSuchBucket") or (403, "") => false,
            (403, "AccessDenied") => throw new RemoteException(
                "it denied access, as it does for a missing entry unless s3:ListBucket is allowed",
                FailureKind.OneEntry
            ),
            _ => throw Explain(error, response),
        };
    }

    protected override RemoteException Failure(HttpResponseMessage response) =>
        Explain(AwsError.Read(response), response);

    private static RemoteException Explain(AwsError error, HttpResponseMessage response)
    {
        var message =
            error.Code == "RequestTimeout"
                ? "it timed out"
                : $"it answered with {error}. Check the bucket, AWS_REGION and the credentials";
        return error.ToException(message, response);
    }
}
