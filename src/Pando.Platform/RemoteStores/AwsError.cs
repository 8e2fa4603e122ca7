using System.Text;
using System.Text.RegularExpressions;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// An error response from Amazon's S3 or its Security Token Service. Of the body only the error code is kept, since the
/// rest may echo a token.
/// </summary>
/// <param name="Status">The HTTP status.</param>
/// <param name="Code">Such as <c>AccessDenied</c>. Empty if the response has none.</param>
internal sealed partial record AwsError(int Status, string Code)
{
    private const int BytesToSearch = 1024;

    public static AwsError Read(HttpResponseMessage response)
    {
        var start = new byte[BytesToSearch];
        var length = response.Content.ReadAsStream().ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        var code = CodeElement().Match(Encoding.UTF8.GetString(start, 0, length)).Groups[1].Value;
        return new AwsError((int)response.StatusCode, code);
    }

    /// <summary>
    /// Creates the exception for this error. The status usually decides whether it is retried, but some transient
    /// failures have status 400, and only the code tells them from permanent ones.
    /// </summary>
    public RemoteException ToException(string message, HttpResponseMessage response)
    {
        var errorFromStatus = RemoteException.FromResponse(message, response);
        var hasTransientCode = Code is "RequestTimeout" or "Throttling" or "IDPCommunicationError";
        if (!hasTransientCode)
            return errorFromStatus;
        return new RemoteException(message, FailureKind.Transient) { RetryAfter = errorFromStatus.RetryAfter };
    }

    public override string ToString() => $"status {Status} {Code}".TrimEnd();

    [GeneratedRegex("<Code>([A-Za-z]{1,40})</Code>")]
    private static partial Regex CodeElement();
}
