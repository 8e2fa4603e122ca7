using System.Collections.Concurrent;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// Remembers what a scanner finds in source files, by the hash of their content, so that an unchanged file is never
/// read again. Disposing it saves it.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="stateName">The name of its file in <c>.pando/</c>.</param>
/// <param name="scan">Scans the text of one file.</param>
internal sealed class SourceScanCache(Checkout checkout, string stateName, Func<string, IEnumerable<SourceMatch>> scan)
    : IDisposable
{
    private const int FormatVersion = 1;

    /// <summary>How many saved entries are kept although this command did not use them.</summary>
    private const int MaxUnusedEntries = 50_000;

    private readonly Lazy<Dictionary<Digest, SourceMatch[]>> _saved = new(() => Load(checkout, stateName));
    private readonly ConcurrentDictionary<Digest, SourceMatch[]> _used = new();
    private volatile bool _hasNewEntries;

    /// <summary>What the scanner finds in the file. It is empty for a file that is gone or cannot be read.</summary>
    public SourceMatch[] GetMatches(WorkspacePath file)
    {
        SourceMatch[] matches = [];
        Disk.Try(() =>
        {
            matches = GetOrScan(file);
        });
        return matches;
    }

    public void Dispose()
    {
        if (_hasNewEntries)
            checkout.State.Write(stateName, FormatVersion, WriteEntries);
    }

    private static Dictionary<Digest, SourceMatch[]> Load(Checkout checkout, string stateName) =>
        new(checkout.State.Read(stateName, FormatVersion, ReadEntries) ?? []);

    private static KeyValuePair<Digest, SourceMatch[]>[] ReadEntries(BinaryReader reader)
    {
        // Another build of pando may have another scanner.
        if (reader.ReadString() != PandoBuild.Id)
            return [];

        return reader.ReadAll(() =>
        {
            var digest = reader.ReadDigest();
            var matches = reader.ReadAll(() => new SourceMatch(reader.ReadString(), reader.Read7BitEncodedInt()));
            return KeyValuePair.Create(digest, matches);
        });
    }

    private static void WriteMatch(BinaryWriter writer, SourceMatch match)
    {
        // BinaryWriter throws on half a surrogate pair. EnumerateRunes replaces it with U+FFFD.
        writer.Write(string.Concat(match.Text.EnumerateRunes()));
        writer.Write7BitEncodedInt(match.Line);
    }

    private void WriteEntries(BinaryWriter writer)
    {
        var unused = _saved.Value.Where(entry => !_used.ContainsKey(entry.Key)).Take(MaxUnusedEntries);

        writer.Write(PandoBuild.Id);
        writer.WriteAll([.. _used, .. unused], entry =>
        {
            writer.Write(entry.Key);
            writer.WriteAll(entry.Value, match => WriteMatch(writer, match));
        });
    }

    private SourceMatch[] GetOrScan(WorkspacePath file)
    {
        var digest = checkout.Digests.GetTargetState(file).Digest;
        if (_used.TryGetValue(digest, out var matches) || _saved.Value.TryGetValue(digest, out matches))
        {
            _used[digest] = matches;
            return matches;
        }

        var content = checkout.Root.TryRead(file);
        if (content is null)
            return [];

        // The content is hashed again, since the file may have changed after the first hash.
        matches = [.. scan(TextFile.Decode(content))];
        _used[Digest.Compute(content)] = matches;
        _hasNewEntries = true;
        return matches;
    }
}
