namespace Pando.Platform.Watching;

/// <summary>Reports the full path of each entry that changes in some folders, on a thread of its own. It reports null when it has lost count.</summary>
internal interface IFolderWatcher : IDisposable
{
    /// <summary>Watches what lies directly in a folder. One that is missing, or watched already, is no error.</summary>
    /// <exception cref="IOException">The system allows no more watches.</exception>
    void Add(string folder);
}
