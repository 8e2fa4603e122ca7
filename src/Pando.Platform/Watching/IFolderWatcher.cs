namespace Pando.Platform.Watching;

/// <summary>
/// Watches folders for changes. A watcher is created with a callback, which it calls on a background thread with the
/// full path of each entry that changes. It passes null when events were lost, so that anything may have changed.
/// </summary>
internal interface IFolderWatcher : IDisposable
{
    /// <summary>Watches the entries directly in a folder. A missing or already watched folder is no error.</summary>
    /// <exception cref="IOException">The system allows no more watches.</exception>
    void Add(string folder);
}
