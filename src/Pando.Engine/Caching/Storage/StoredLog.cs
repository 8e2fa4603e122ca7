using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>What a stored run printed: a short log in the entry itself, a long one as a blob.</summary>
/// <param name="Bytes">The short log.</param>
/// <param name="Blob">The long one.</param>
/// <param name="HasColour">Whether pando had asked the tool for colour.</param>
internal sealed record StoredLog(byte[] Bytes, Digest? Blob, bool HasColour)
{
    private const int Short = 1 << 16;

    public static StoredLog Of(Spool log, bool hasColour, LocalStore store)
    {
        if (log.Length > Short)
            return new([], store.Put(write => log.CopyTo(write)), hasColour);
        var bytes = new MemoryStream();
        log.CopyTo(piece => bytes.Write(piece));
        return new(bytes.ToArray(), null, hasColour);
    }

    public bool IsWhole(LocalStore store) => Blob is not { } blob || store.Read(blob, _ => { });

    /// <summary>Writes the log as a run here and now would have printed it: with this checkout's path, and in colour only if that is wanted.</summary>
    public void Replay(
        LocalStore store,
        (string Then, string Now) root,
        bool wantsColour,
        Action<ReadOnlySpan<byte>> write
    )
    {
        if (HasColour && !wantsColour)
            write = WithoutEscapes(write);
        if (root.Then == root.Now)
        {
            CopyTo(store, write);
            return;
        }

        var rewriter = new PathRewriter(root.Then, root.Now, write);
        CopyTo(store, rewriter.Write);
        rewriter.Finish();
    }

    private void CopyTo(LocalStore store, Action<ReadOnlySpan<byte>> write)
    {
        if (Blob is { } blob)
            store.Read(blob, write);
        if (Bytes.Length > 0)
            write(Bytes);
    }

    private static Action<ReadOnlySpan<byte>> WithoutEscapes(Action<ReadOnlySpan<byte>> write)
    {
        const byte Escape = 0x1B;
        var (afterEscape, inSequence) = (false, false);
        return bytes =>
        {
            var kept = new List<byte>(bytes.Length);
            foreach (var next in bytes)
            {
                if (!inSequence && !afterEscape && next != Escape)
                    kept.Add(next);
                (afterEscape, inSequence) = (
                    next == Escape,
                    afterEscape ? next == '[' : inSequence && next is < 0x40 or > 0x7E
                );
            }

            write([.. kept]);
        };
    }
}
