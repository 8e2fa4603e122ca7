namespace Pando.Platform.RemoteStores;

/// <summary>What a failed request to the remote cache means for the requests that follow it.</summary>
internal enum FailureKind
{
    /// <summary>The failure may go away, so the request is retried.</summary>
    Transient,

    /// <summary>The request is not retried, but requests for other cache entries may still succeed.</summary>
    OneEntry,

    /// <summary>
    /// Every other read, or every other upload, would fail in the same way, so the run stops making them.
    /// </summary>
    Permanent,
}
