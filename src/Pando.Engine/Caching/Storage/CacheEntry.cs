using System.Text;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// One stored run of a task. Large data is kept apart in blobs, which are files named by the hash of their content. On
/// disk an entry is JSON, after a first line that holds the hash of that JSON.
/// </summary>
/// <param name="Key">The key that it is stored under.</param>
/// <param name="Task">The task that ran.</param>
/// <param name="Root">The path of the checkout that it ran in. A hit replaces this path in the log.</param>
/// <param name="Duration">How long it took.</param>
/// <param name="Outputs">The files that it left, sorted by path.</param>
/// <param name="Parts">The hash of the blob that lists what went into the key, so that a miss can be explained.</param>
/// <param name="Log">What the task printed.</param>
internal sealed record CacheEntry(
    Digest Key,
    TaskId Task,
    string Root,
    TimeSpan Duration,
    IReadOnlyList<OutputFile> Outputs,
    Digest Parts,
    StoredLog Log
)
{
    public const int Version = 1;

    /// <summary>The length of a hash in hexadecimal digits.</summary>
    private const int ChecksumLength = 2 * Digest.Size;

    /// <summary>The length of the first line, with its line feed.</summary>
    private const int HeaderLength = ChecksumLength + 1;

    public DateTime StoredAt { get; init; } = DateTime.UtcNow;

    /// <summary>Null if the run was not observed.</summary>
    public EntryObservation? Observation { get; init; }

    /// <summary>What other runs with this key were seen to read, newest first. See <see cref="EntrySlot"/>.</summary>
    public IReadOnlyList<PathSet> PathSets { get; init; } = [];

    /// <summary>Whether it stands for no run, and only holds <see cref="PathSets"/>.</summary>
    public bool IsIndex { get; init; }

    /// <summary>The blobs that it refers to: its output files, the parts of its key, and a long log.</summary>
    public IEnumerable<Digest> Blobs
    {
        get
        {
            if (IsIndex)
                return [];

            var blobs = Outputs.Where(output => output.IsFile).Select(output => output.Digest).Append(Parts);
            return Log.Blob is { } logBlob ? blobs.Append(logBlob) : blobs;
        }
    }

    /// <summary>Returns null if the bytes are not an intact entry of this version.</summary>
    public static CacheEntry? Parse(byte[] bytes) =>
        HasValidChecksum(bytes) ? CacheEntryJson.Parse(bytes.AsMemory(HeaderLength)) : null;

    public byte[] ToBytes()
    {
        var json = CacheEntryJson.ToBytes(this);
        var header = Encoding.ASCII.GetBytes($"{Digest.Compute(json)}\n");
        return [.. header, .. json];
    }

    private static bool HasValidChecksum(byte[] bytes)
    {
        if (bytes.Length < HeaderLength)
            return false;

        var digits = Encoding.ASCII.GetString(bytes, 0, ChecksumLength);
        return Digest.TryParse(digits, out var checksum) && checksum == Digest.Compute(bytes.AsSpan(HeaderLength));
    }
}
