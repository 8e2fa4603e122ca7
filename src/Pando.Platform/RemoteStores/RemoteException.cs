using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>What a failure says about the requests to come.</summary>
internal enum FailureKind
{
    /// <summary>It may pass, so the request is tried again.</summary>
    Transient,

    /// <summary>It is about this entry alone.</summary>
    OneEntry,

    /// <summary>Every request of this sort would end the same way.</summary>
    Permanent,
}

/// <summary>A request failed. The message may quote a library, so any password in it is masked.</summary>
internal sealed class RemoteException(string message, FailureKind kind) : Exception(Secrets.MaskUrls(message))
{
    public FailureKind Kind => kind;

    /// <summary>How long the server asked to be left alone. Zero if it did not.</summary>
    public TimeSpan RetryAfter { get; init; }

    /// <summary>For an answer whose status is no success.</summary>
    public static RemoteException FromResponse(string message, HttpResponseMessage response)
    {
        var kind = (int)response.StatusCode switch
        {
            409 or 413 => FailureKind.OneEntry,
            501 or 507 => FailureKind.Permanent,
            408 or 429 or >= 500 => FailureKind.Transient,
            _ => FailureKind.Permanent,
        };
        return new(message, kind) { RetryAfter = ReadRetryAfter(response) };
    }

    private static TimeSpan ReadRetryAfter(HttpResponseMessage response)
    {
        // A date is by the server's clock, which this machine's need not agree with.
        var now = response.Headers.Date ?? DateTimeOffset.UtcNow;
        var header = response.Headers.RetryAfter;
        var pause = header?.Delta ?? (header?.Date - now);
        return pause > TimeSpan.Zero ? pause.Value : TimeSpan.Zero;
    }
}
