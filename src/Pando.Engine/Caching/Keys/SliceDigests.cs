using System.Collections.Concurrent;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Hashes slices. A slice is one project's part of a shared file, such as its packages in a lockfile. The hashes are
/// saved between runs, so that an unchanged file is not parsed again.
/// </summary>
internal sealed class SliceDigests(Checkout checkout)
{
    private const string StateName = "slices";
    private const int Version = 1;

    /// <summary>How many saved hashes are kept even though this run did not use them.</summary>
    private const int MaxUnusedHashes = 50_000;

    // Both map a slice's id, from GetSliceId, to the hash of the slice's content.
    private readonly Lazy<Dictionary<Digest, Digest>> _savedHashes = new(() => LoadHashes(checkout.State));
    private readonly ConcurrentDictionary<Digest, Digest> _usedHashes = new();

    /// <summary>The content of each shared file, so that all its slices read it only once.</summary>
    private readonly ConcurrentDictionary<(WorkspacePath Path, Digest Content), Lazy<FileVersion>> _versions = new();
    private volatile bool _hasChanged;

    /// <summary>
    /// Returns one part of a cache key for the whole slice. The part can list the slice's packages on demand, to
    /// explain a key.
    /// </summary>
    public KeyPart GetKeyPart(FileSlice slice, FileState file)
    {
        KeyParts ReadSlice() => slice.Read(GetVersion(slice.File, file));

        var id = GetSliceId(slice, file);
        if (!_usedHashes.TryGetValue(id, out var hash))
        {
            if (!_savedHashes.Value.TryGetValue(id, out hash))
            {
                hash = ReadSlice().ComputeHash();
                _hasChanged = true;
            }

            _usedHashes[id] = hash;
        }

        return new KeyPart(KeyPartKind.Package, slice.File.Value, hash) { GetDetails = ReadSlice };
    }

    public void Save()
    {
        if (!_hasChanged)
            return;

        var unusedHashes = _savedHashes.Value.Where(pair => !_usedHashes.ContainsKey(pair.Key));
        var hashes = _usedHashes.Concat(unusedHashes.Take(MaxUnusedHashes)).ToList();
        checkout.State.Write(StateName, Version, writer => WriteHashes(writer, hashes));
    }

    /// <summary>Identifies a slice by the file's path and content, and by what the slice picks from it.</summary>
    private static Digest GetSliceId(FileSlice slice, FileState file)
    {
        using var writer = new DigestWriter();
        writer.Add(slice.File.Value).Add(file.Digest);
        foreach (var choice in slice.Identity)
            writer.Add(choice);
        return writer.Finish();
    }

    private static Dictionary<Digest, Digest> LoadHashes(StateFolder state) =>
        new(state.Read(StateName, Version, ReadHashes) ?? []);

    private static KeyValuePair<Digest, Digest>[] ReadHashes(BinaryReader reader)
    {
        // Another build of pando may slice the same file differently.
        if (reader.ReadString() != PandoBuild.Id)
            return [];
        return reader.ReadAll(() => KeyValuePair.Create(reader.ReadDigest(), reader.ReadDigest()));
    }

    private static void WriteHashes(BinaryWriter writer, List<KeyValuePair<Digest, Digest>> hashes)
    {
        writer.Write(PandoBuild.Id);
        writer.WriteAll(hashes, pair =>
        {
            writer.Write(pair.Key);
            writer.Write(pair.Value);
        });
    }

    private FileVersion GetVersion(WorkspacePath path, FileState file)
    {
        var version = _versions.GetOrAdd((path, file.Digest), _ => new Lazy<FileVersion>(() =>
            ReadVersion(path, file)
        ));
        return version.Value;
    }

    private FileVersion ReadVersion(WorkspacePath path, FileState expected)
    {
        var content = checkout.Root.TryRead(path);
        var digest = content is null ? default : Digest.Compute(content);
        if (digest != expected.Digest)
            throw new IOException($"{path} changed while it was being read");
        return new FileVersion(path, content);
    }
}
