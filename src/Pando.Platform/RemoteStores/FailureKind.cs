namespace Pando.Platform.RemoteStores;

/// <summary>What a failed request means for the requests that follow it.</summary>
internal enum FailureKind
{
    /// <summary>The failure may go away, so the request is retried.</summary>
    Transient,

    /// <summary>The failure concerns only this entry.</summary>
    OneEntry,

    /// <summary>Every request of this kind would fail in the same way.</summary>
    Permanent,
}
