using System.Collections.Concurrent;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>The hash of each project's share of a shared file, remembered so that an unchanged lockfile is never parsed.</summary>
internal sealed class SliceDigests(Checkout checkout)
{
    private const string StateName = "slices";
    private const int Version = 1;
    private const int Spare = 50_000;
    private readonly Lazy<Dictionary<Digest, Digest>> _saved = new(() =>
        new(
            checkout.State.Read(StateName, Version, reader =>
                reader.ReadString() == PandoBuild.Build
                    ? reader.ReadAll(() => KeyValuePair.Create(reader.ReadDigest(), reader.ReadDigest()))
                    : []
            ) ?? []
        )
    );

    private readonly ConcurrentDictionary<Digest, Digest> _used = new();
    private readonly ConcurrentDictionary<(WorkspacePath, Digest), Lazy<FileVersion>> _versions = new();
    private volatile bool _changed;

    public KeyPart PartFor(FileSlice slice, FileState file)
    {
        KeyParts Read() =>
            slice.Read(_versions.GetOrAdd((slice.File, file.Digest), _ => new(() => Load(slice.File, file))).Value);

        using var writer = new DigestWriter();
        writer.Add(slice.File.Value).Add(file.Digest);
        foreach (var choice in slice.Choice)
            writer.Add(choice);
        var question = writer.Finish();
        if (!_used.TryGetValue(question, out var answer))
        {
            if (!_saved.Value.TryGetValue(question, out answer))
                (answer, _changed) = (Read().Hash(), true);
            _used[question] = answer;
        }

        return new(PartKind.Package, slice.File.Value, answer) { Details = Read };
    }

    public void Save()
    {
        if (!_changed)
            return;
        var all = _used.Concat(_saved.Value.Where(pair => !_used.ContainsKey(pair.Key)).Take(Spare)).ToList();
        checkout.State.Write(StateName, Version, writer =>
        {
            writer.Write(PandoBuild.Build);
            writer.WriteAll(all, pair => Array.ForEach([pair.Key, pair.Value], writer.Write));
        });
    }

    private FileVersion Load(WorkspacePath path, FileState expected)
    {
        var content = checkout.Root.TryRead(path);
        return (content is null ? default : Digest.Of(content)) == expected.Digest
            ? new(path, content)
            : throw new IOException($"{path} changed while it was being read");
    }
}
