using System.Text;
using System.Text.RegularExpressions;

namespace Pando.Platform.RemoteStores;

/// <summary>The error in an answer of S3 or STS. Only its code is kept, since the rest may echo a token.</summary>
/// <param name="Status">The HTTP status.</param>
/// <param name="Code">Such as <c>AccessDenied</c>. Empty if the answer has none.</param>
internal sealed partial record AwsError(int Status, string Code)
{
    public static AwsError Read(HttpResponseMessage response)
    {
        var start = new byte[1024];
        var length = response.Content.ReadAsStream().ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        var code = CodeElement().Match(Encoding.UTF8.GetString(start, 0, length)).Groups[1].Value;
        return new((int)response.StatusCode, code);
    }

    /// <summary>Some failures that pass come with status 400, and only the code tells them from the rest.</summary>
    public RemoteException ToException(string message, HttpResponseMessage response)
    {
        var byStatus = RemoteException.FromResponse(message, response);
        return Code is "RequestTimeout" or "Throttling" or "IDPCommunicationError"
            ? new(message, FailureKind.Transient) { RetryAfter = byStatus.RetryAfter }
            : byStatus;
    }

    public override string ToString() => $"status {Status} {Code}".TrimEnd();

    [GeneratedRegex("<Code>([A-Za-z]{1,40})</Code>")]
    private static partial Regex CodeElement();
}
