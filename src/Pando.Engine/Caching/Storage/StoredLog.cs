using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>What a stored run printed. A short log is kept in the entry itself, and a long one as a blob.</summary>
/// <param name="Bytes">The log, if it is short.</param>
/// <param name="Blob">The hash of the log, if it is long.</param>
/// <param name="HasColour">Whether pando had asked the tool for colour.</param>
internal sealed record StoredLog(byte[] Bytes, Digest? Blob, bool HasColour)
{
    private const int MaxInlineBytes = 64 * 1024;

    public static readonly StoredLog Empty = new(Bytes: [], Blob: null, HasColour: false);

    /// <summary>Prepares a log for an entry. A long one is written to the store.</summary>
    public static StoredLog Create(Spool log, bool hasColour, LocalStore store)
    {
        if (log.Length > MaxInlineBytes)
        {
            var blob = store.PutBlob(write => log.CopyTo(write));
            return new StoredLog(Bytes: [], blob, hasColour);
        }

        var bytes = new MemoryStream();
        log.CopyTo(piece => bytes.Write(piece));
        return new StoredLog(bytes.ToArray(), Blob: null, hasColour);
    }

    public bool IsIntact(LocalStore store) => Blob is null || store.VerifyBlob(Blob.Value);

    /// <summary>Writes the log as a run in the current checkout would have printed it.</summary>
    /// <param name="store">Holds the blob of a long log.</param>
    /// <param name="storedRoot">The path of the checkout in which the task ran.</param>
    /// <param name="currentRoot">The path to print in its place.</param>
    /// <param name="wantsColour">Whether to keep colours.</param>
    /// <param name="write">Takes the text.</param>
    public void Replay(
        LocalStore store,
        string storedRoot,
        string currentRoot,
        bool wantsColour,
        Action<ReadOnlySpan<byte>> write
    )
    {
        if (HasColour && !wantsColour)
            write = new EscapeSequenceFilter(write).Write;

        if (storedRoot == currentRoot)
        {
            CopyTo(store, write);
            return;
        }

        // Each rewriter feeds the one that was made before it.
        var rewriters = new Stack<PathRewriter>();
        foreach (
            var (oldPath, newPath) in PathSpellings.ListPlain(storedRoot).Zip(PathSpellings.ListPlain(currentRoot))
        )
        {
            rewriters.Push(new PathRewriter(oldPath, newPath, write));
            write = rewriters.Peek().Write;
        }

        CopyTo(store, write);
        foreach (var rewriter in rewriters)
            rewriter.Finish();
    }

    private void CopyTo(LocalStore store, Action<ReadOnlySpan<byte>> write)
    {
        // The caller has checked IsIntact, before it restored anything.
        if (Blob is { } blob)
            store.TryReadBlob(blob, write);
        if (Bytes.Length > 0)
            write(Bytes);
    }
}
