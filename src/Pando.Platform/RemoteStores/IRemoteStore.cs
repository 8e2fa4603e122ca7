using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// The storage behind a remote cache, which keeps bytes by name. Each call is one attempt, and throws
/// <see cref="RemoteException"/> or <see cref="IOException"/> if it fails. Its <see cref="Transfer"/> records the
/// attempt's progress and can cancel it. Several threads may call a store at once.
/// </summary>
internal interface IRemoteStore : IDisposable
{
    /// <summary>Passes the stored bytes to the callback. Returns false if nothing has that name.</summary>
    bool Get(string name, Action<Stream> read, Transfer transfer);

    bool Has(string name, Transfer transfer);

    /// <summary>Stores the content, replacing whatever has that name.</summary>
    /// <param name="name">The name to store it under.</param>
    /// <param name="content">The bytes to store.</param>
    /// <param name="taskDuration">How long the task took. Some servers report it as the time that a hit saves.</param>
    /// <param name="transfer">Records the progress, and carries the cancellation.</param>
    void Put(string name, Spool content, TimeSpan taskDuration, Transfer transfer);
}
