using System.Text.Json;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Reads and writes the JSON of a <see cref="CacheEntry"/>.
/// <code>
/// { "version": 1, "key": "9f2c...", "project": "web", "task": "build", "root": "/repo", "durationMs": 840,
///   "storedAt": "2025-01-31T12:00:00Z", "parts": "51ab...",
///   "log": { "bytes": "ZG9uZQo=", "blob": null, "colour": false },
///   "outputs": [{ "path": "web/dist/a.js", "kind": "file", "digest": "c07e...", "mode": 420, "size": 12 }] }
/// </code>
/// An observed run adds <c>"observed": { "paths": "AQIA...", "hash": "77d0...", "complete": true }</c>. The head of a
/// slot may add <c>"pathSets": ["AQIA..."]</c> and <c>"index": true</c>. A <see cref="PathSet"/> is in Base64.
/// </summary>
internal static class CacheEntryJson
{
    /// <summary>The JSON property for each trait. It is written as <c>true</c>, or else left out.</summary>
    private static readonly (OutputTraits Trait, string Property)[] TraitProperties =
    [
        (OutputTraits.CopyOfInput, "copy"),
        (OutputTraits.Preexisting, "found"),
        (OutputTraits.Untouched, "untouched"),
        (OutputTraits.FolderLink, "folderLink"),
        (OutputTraits.Observed, "observed"),
        (OutputTraits.LookedFor, "lookedFor"),
        (OutputTraits.Rewritten, "rewritten"),
        (OutputTraits.KeptIfPresent, "keptIfPresent"),
    ];

    /// <summary>Returns null if the JSON is malformed, or of another version.</summary>
    public static CacheEntry? Parse(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            using var document = JsonDocument.Parse(bytes);
            var version = document.RootElement.Get("version").GetInt32();
            return version == CacheEntry.Version ? ReadEntry(document.RootElement) : null;
        }
        catch (Exception error) when (IsFormatError(error))
        {
            return null;
        }
    }

    public static byte[] ToBytes(CacheEntry entry)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
            WriteEntry(json, entry);
        return bytes.ToArray();
    }

    private static bool IsFormatError(Exception error) =>
        error
            is JsonException
                or InvalidOperationException
                or FormatException
                or ArgumentException
                or OverflowException;

    private static CacheEntry ReadEntry(JsonElement entry) =>
        new(
            Key: ReadDigest(entry.Get("key")),
            Task: new TaskId(entry.Get("project").Text, ReadText(entry.Get("task"))),
            Root: ReadText(entry.Get("root")),
            Duration: TimeSpan.FromMilliseconds(entry.Get("durationMs").GetInt64()),
            Outputs: [.. entry.Get("outputs").EnumerateArray().Select(ReadOutput)],
            Parts: ReadDigest(entry.Get("parts")),
            Log: ReadLog(entry.Get("log"))
        )
        {
            StoredAt = entry.Get("storedAt").GetDateTime(),
            Observation = ReadObservation(entry.Get("observed")),
            PathSets = [.. entry.Get("pathSets").Items.Select(ReadPathSet)],
            IsIndex = entry.Get("index").ValueKind == JsonValueKind.True,
        };

    private static EntryObservation? ReadObservation(JsonElement observed)
    {
        if (observed.ValueKind == JsonValueKind.Undefined)
            return null;

        var paths = ReadPathSet(observed.Get("paths"));
        return new EntryObservation(paths, ReadDigest(observed.Get("hash")), observed.Get("complete").GetBoolean());
    }

    private static PathSet ReadPathSet(JsonElement value) => PathSet.FromBytes(value.GetBytesFromBase64());

    private static StoredLog ReadLog(JsonElement log)
    {
        var blob = log.Get("blob");
        return new StoredLog(
            Bytes: log.Get("bytes").GetBytesFromBase64(),
            Blob: blob.Text is null ? null : ReadDigest(blob),
            HasColour: log.Get("colour").GetBoolean()
        );
    }

    private static OutputFile ReadOutput(JsonElement output) =>
        new(
            Path: new WorkspacePath(ReadText(output.Get("path"))),
            Kind: ReadKind(output.Get("kind")),
            Digest: ReadDigest(output.Get("digest")),
            Permissions: output.Get("mode").GetInt32(),
            Size: output.Get("size").GetInt64(),
            Link: output.Get("link").Text,
            Traits: ReadTraits(output)
        );

    private static FileKind ReadKind(JsonElement kind) =>
        kind.Text switch
        {
            "file" => FileKind.File,
            "executable" => FileKind.Executable,
            "link" => FileKind.Link,
            "folder" => FileKind.Folder,
            _ => throw new FormatException(),
        };

    private static OutputTraits ReadTraits(JsonElement output)
    {
        var traits = OutputTraits.None;
        foreach (var member in output.EnumerateObject())
        {
            if (member.Value.ValueKind != JsonValueKind.True)
                continue;

            var name = member.Name;
            traits |= Array.Find(TraitProperties, pair => pair.Property == name).Trait;
        }

        return traits;
    }

    private static string ReadText(JsonElement value) => value.Text ?? throw new FormatException();

    private static Digest ReadDigest(JsonElement value) =>
        Digest.TryParse(value.Text, out var digest) ? digest : throw new FormatException();

    private static void WriteEntry(Utf8JsonWriter json, CacheEntry entry)
    {
        json.WriteStartObject();
        json.WriteNumber("version", CacheEntry.Version);
        json.WriteString("key", entry.Key.ToString());
        json.WriteString("project", entry.Task.Project);
        json.WriteString("task", entry.Task.Task);
        json.WriteString("root", entry.Root);
        json.WriteNumber("durationMs", (long)entry.Duration.TotalMilliseconds);
        json.WriteString("storedAt", entry.StoredAt);
        json.WriteString("parts", entry.Parts.ToString());

        json.WriteStartObject("log");
        json.WriteBase64String("bytes", entry.Log.Bytes);
        json.WriteString("blob", entry.Log.Blob?.ToString());
        json.WriteBoolean("colour", entry.Log.HasColour);
        json.WriteEndObject();

        json.WriteStartArray("outputs");
        foreach (var output in entry.Outputs)
            WriteOutput(json, output);
        json.WriteEndArray();
        WriteObservedParts(json, entry);
        json.WriteEndObject();
    }

    private static void WriteObservedParts(Utf8JsonWriter json, CacheEntry entry)
    {
        if (entry.Observation is { } observation)
        {
            json.WriteStartObject("observed");
            json.WriteBase64String("paths", observation.Paths.Bytes);
            json.WriteString("hash", observation.Hash.ToString());
            json.WriteBoolean("complete", observation.IsComplete);
            json.WriteEndObject();
        }

        if (entry.PathSets.Count > 0)
        {
            json.WriteStartArray("pathSets");
            foreach (var paths in entry.PathSets)
                json.WriteBase64StringValue(paths.Bytes);
            json.WriteEndArray();
        }

        if (entry.IsIndex)
            json.WriteBoolean("index", true);
    }

    private static void WriteOutput(Utf8JsonWriter json, OutputFile output)
    {
        json.WriteStartObject();
        json.WriteString("path", output.Path.Value);
        json.WriteString("kind", output.Kind.ToString().ToLowerInvariant());
        json.WriteString("digest", output.Digest.ToString());
        json.WriteNumber("mode", output.Permissions);
        json.WriteNumber("size", output.Size);
        if (output.Link is not null)
            json.WriteString("link", output.Link);

        foreach (var (trait, property) in TraitProperties)
        {
            if (output.Traits.HasFlag(trait))
                json.WriteBoolean(property, true);
        }

        json.WriteEndObject();
    }
}
