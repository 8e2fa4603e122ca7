using System.Collections.Concurrent;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>Something that a source file names, and the line where it does.</summary>
internal readonly record struct SourceMatch(string Text, int Line = 0);

/// <summary>What a scanner finds in source files, remembered by content so that an unchanged file is never read again.</summary>
internal sealed class SourceScanCache(Checkout checkout, string stateName, Func<string, IEnumerable<SourceMatch>> scan)
    : IDisposable
{
    private const int Version = 1;
    private const int Spare = 50_000;

    private readonly Lazy<Dictionary<Digest, SourceMatch[]>> _saved = new(() =>
        new(
            checkout.State.Read(stateName, Version, reader =>
                reader.ReadString() != PandoBuild.Build
                    ? []
                    : reader.ReadAll(() =>
                        KeyValuePair.Create(
                            reader.ReadDigest(),
                            reader.ReadAll(() => new SourceMatch(reader.ReadString(), reader.Read7BitEncodedInt()))
                        )
                    )
            ) ?? []
        )
    );

    private readonly ConcurrentDictionary<Digest, SourceMatch[]> _used = new();
    private volatile bool _changed;

    /// <summary>Nothing, for a file that is gone or cannot be read.</summary>
    public SourceMatch[] Of(WorkspacePath file)
    {
        SourceMatch[] found = [];
        Disk.Try(() =>
        {
            var digest = checkout.Digests.Following(file).Digest;
            if (_used.TryGetValue(digest, out var known) || _saved.Value.TryGetValue(digest, out known))
                found = _used[digest] = known;
            else if (Disk.TryRead(checkout.Root.Absolute(file)) is { } content)
                (found, _changed) = (_used[Digest.Of(content)] = [.. scan(TextFile.Decode(content))], true);
        });
        return found;
    }

    public void Dispose()
    {
        if (!_changed)
            return;
        checkout.State.Write(stateName, Version, writer =>
        {
            writer.Write(PandoBuild.Build);
            writer.WriteAll([.. _used, .. _saved.Value.Where(pair => !_used.ContainsKey(pair.Key)).Take(Spare)], pair =>
            {
                writer.Write(pair.Key);
                writer.WriteAll(pair.Value, mention =>
                {
                    // Half a surrogate pair cannot be written.
                    writer.Write(string.Concat(mention.Text.EnumerateRunes()));
                    writer.Write7BitEncodedInt(mention.Line);
                });
            });
        });
    }
}
