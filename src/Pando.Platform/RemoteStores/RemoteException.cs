using System.Net;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// A request to a remote store failed. The message is a clause for a warning about the store, such as "it answered with
/// status 500". It may quote a library's error, so passwords in URLs are masked.
/// </summary>
internal sealed class RemoteException(string message, FailureKind kind) : Exception(Secrets.MaskUrls(message))
{
    public FailureKind Kind => kind;

    /// <summary>How long the server asked pando to wait before trying again. Zero if it did not ask.</summary>
    public TimeSpan RetryAfter { get; init; }

    /// <summary>Creates the exception for an error response, whose status decides the kind.</summary>
    public static RemoteException FromResponse(string message, HttpResponseMessage response)
    {
        var kind = response.StatusCode switch
        {
            HttpStatusCode.Conflict or HttpStatusCode.RequestEntityTooLarge => FailureKind.OneEntry,
            HttpStatusCode.NotImplemented or HttpStatusCode.InsufficientStorage => FailureKind.Permanent,
            HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests => FailureKind.Transient,
            >= HttpStatusCode.InternalServerError => FailureKind.Transient,
            _ => FailureKind.Permanent,
        };
        return new RemoteException(message, kind) { RetryAfter = ReadRetryAfter(response) };
    }

    private static TimeSpan ReadRetryAfter(HttpResponseMessage response)
    {
        // The header may be a date. That is by the server's clock, which may differ from this machine's.
        var now = response.Headers.Date ?? DateTimeOffset.UtcNow;
        var header = response.Headers.RetryAfter;
        var pause = header?.Delta ?? (header?.Date - now);
        return pause > TimeSpan.Zero ? pause.Value : TimeSpan.Zero;
    }
}
