using System.Text;
using System.Text.Json;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>One stored run. On disk it is a line with the hash of the rest, then JSON.</summary>
/// <param name="Key">The key that it is stored under.</param>
/// <param name="Task">The task that ran.</param>
/// <param name="Root">The checkout that it ran in. The log's paths are rewritten from it.</param>
/// <param name="Duration">How long it took.</param>
/// <param name="Outputs">In order of their paths.</param>
/// <param name="Parts">The blob that lists the parts of the key.</param>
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
    private const int HeaderLength = (2 * Digest.Size) + 1;
    private static readonly (OutputTraits Trait, string Name)[] TraitNames =
    [
        (OutputTraits.CopyOfInput, "copy"),
        (OutputTraits.Found, "found"),
        (OutputTraits.Untouched, "untouched"),
    ];

    public DateTime StoredAt { get; init; } = DateTime.UtcNow;

    public IEnumerable<Digest> Blobs =>
        Outputs
            .Where(output => output.IsFile)
            .Select(output => output.Digest)
            .Append(Parts)
            .Concat(Log.Blob is { } log ? [log] : []);

    /// <summary>Null if the bytes are not a whole entry of this version.</summary>
    public static CacheEntry? Parse(byte[] bytes)
    {
        if (
            bytes.Length < HeaderLength
            || !Digest.TryParse(Encoding.ASCII.GetString(bytes, 0, HeaderLength - 1), out var sum)
            || sum != Digest.Of(bytes.AsSpan(HeaderLength))
        )
        {
            return null;
        }
        try
        {
            using var json = JsonDocument.Parse(bytes.AsMemory(HeaderLength));
            var (entry, log) = (json.RootElement, json.RootElement.Get("log"));
            return entry.Get("version").GetInt32() != Version
                ? null
                : new(
                    DigestOf(entry.Get("key")),
                    new(entry.Get("project").Text, TextOf(entry.Get("task"))),
                    TextOf(entry.Get("root")),
                    TimeSpan.FromMilliseconds(entry.Get("durationMs").GetInt64()),
                    [.. entry.Get("outputs").EnumerateArray().Select(ReadOutput)],
                    DigestOf(entry.Get("parts")),
                    new(
                        log.Get("bytes").GetBytesFromBase64(),
                        log.Get("blob").Text is null ? null : DigestOf(log.Get("blob")),
                        log.Get("colour").GetBoolean()
                    )
                )
                {
                    StoredAt = entry.Get("storedAt").GetDateTime(),
                };
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
                        or OverflowException
            )
        {
            return null;
        }
    }

    public byte[] ToBytes()
    {
        var body = new MemoryStream();
        using (var json = new Utf8JsonWriter(body))
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            json.WriteString("key", Key.ToString());
            json.WriteString("project", Task.Project);
            json.WriteString("task", Task.Task);
            json.WriteString("root", Root);
            json.WriteNumber("durationMs", (long)Duration.TotalMilliseconds);
            json.WriteString("storedAt", StoredAt);
            json.WriteString("parts", Parts.ToString());
            json.WriteStartObject("log");
            json.WriteBase64String("bytes", Log.Bytes);
            json.WriteString("blob", Log.Blob?.ToString());
            json.WriteBoolean("colour", Log.HasColour);
            json.WriteEndObject();
            json.WriteStartArray("outputs");
            foreach (var output in Outputs)
                WriteOutput(json, output);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return [.. Encoding.ASCII.GetBytes($"{Digest.Of(body.ToArray())}\n"), .. body.ToArray()];
    }

    private static string TextOf(JsonElement text) => text.Text ?? throw new FormatException();

    private static Digest DigestOf(JsonElement text) =>
        Digest.TryParse(text.Text, out var digest) ? digest : throw new FormatException();

    private static OutputFile ReadOutput(JsonElement output)
    {
        var path = new WorkspacePath(TextOf(output.Get("path")));
        var kind = output.Get("kind").Text switch
        {
            "file" => FileKind.File,
            "executable" => FileKind.Executable,
            "link" => FileKind.Link,
            "folder" => FileKind.Folder,
            _ => throw new FormatException(),
        };
        var traits = TraitNames.Aggregate(OutputTraits.None, (all, known) =>
            output.Get(known.Name).ValueKind == JsonValueKind.True ? all | known.Trait : all
        );
        return new(
            path,
            kind,
            DigestOf(output.Get("digest")),
            output.Get("mode").GetInt32(),
            output.Get("size").GetInt64(),
            output.Get("link").Text,
            traits
        );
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
        foreach (var (_, name) in TraitNames.Where(known => output.Traits.HasFlag(known.Trait)))
            json.WriteBoolean(name, true);
        json.WriteEndObject();
    }
}
