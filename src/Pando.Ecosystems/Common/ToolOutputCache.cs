using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// Keeps what a tool printed about manifests, such as the output of <c>cargo metadata</c>, so that pando's next command
/// need not start the tool. An entry is valid until the tool changes, or until a file or an environment variable that
/// the tool read changes.
/// </summary>
internal sealed class ToolOutputCache
{
    private const int FormatVersion = 1;

    private readonly EcosystemContext _context;
    private readonly string _stateName;
    private readonly string _toolIdentity;
    private readonly Dictionary<string, Entry> _entries;
    private bool _hasChanged;

    private ToolOutputCache(
        EcosystemContext context,
        string stateName,
        string toolIdentity,
        Dictionary<string, Entry> entries
    )
    {
        _context = context;
        _stateName = stateName;
        _toolIdentity = toolIdentity;
        _entries = entries;
    }

    /// <summary>Loads what earlier commands saved for one tool.</summary>
    /// <param name="context">The workspace.</param>
    /// <param name="program">The tool's full path.</param>
    public static ToolOutputCache Load(EcosystemContext context, string program)
    {
        var stateName = $"{Path.GetFileNameWithoutExtension(program)}-answers";
        var toolIdentity = $"{PandoBuild.Id} {program} {FileStamp.ReadTarget(program)}";
        var saved = context.Checkout.State.Read(stateName, FormatVersion, ReadEntries) ?? [];
        return new ToolOutputCache(context, stateName, toolIdentity, new Dictionary<string, Entry>(saved));
    }

    /// <summary>Returns what the tool printed, or null if that is not known or is out of date.</summary>
    /// <param name="manifest">The full path of the manifest that the tool was asked about.</param>
    /// <param name="extraKey">Anything else that the output depends on.</param>
    public string? Find(string manifest, string extraKey)
    {
        if (!_entries.TryGetValue(manifest, out var entry))
            return null;

        return entry.Key == ComputeKey(entry.Output, extraKey) ? entry.Output.Text : null;
    }

    /// <summary>
    /// Adds an entry, unless one of its files changed after the tool started. The tool may have read the older content.
    /// </summary>
    /// <param name="manifest">The full path of the manifest that the tool was asked about.</param>
    /// <param name="extraKey">Anything else that the output depends on. <see cref="Find"/> must get the same.</param>
    /// <param name="output">What the tool printed, and what it read.</param>
    /// <param name="startTime">The value of <c>FileStamp.Now</c> just before the tool started.</param>
    public void Add(string manifest, string extraKey, ToolOutput output, long startTime)
    {
        if (Array.Exists(output.Files, file => HasChangedSince(file, startTime)))
            return;

        _entries[manifest] = new Entry(output, ComputeKey(output, extraKey));
        _hasChanged = true;
    }

    public void Save()
    {
        if (!_hasChanged)
            return;

        _hasChanged = false;
        _context.Checkout.State.Write(_stateName, FormatVersion, WriteEntries);
    }

    /// <summary>A timestamp in the future does not count, or the output could never be kept.</summary>
    private static bool HasChangedSince(string file, long time)
    {
        var stamp = FileStamp.ReadTarget(file);
        return stamp.IsFile && stamp.Changed > time && stamp.Changed <= FileStamp.Now;
    }

    private static KeyValuePair<string, Entry>[] ReadEntries(BinaryReader reader) =>
        reader.ReadAll(() =>
        {
            var manifest = reader.ReadString();
            var text = reader.ReadString();
            var files = reader.ReadAll(reader.ReadString);
            var variables = reader.ReadAll(reader.ReadString);
            var key = reader.ReadDigest();
            return KeyValuePair.Create(manifest, new Entry(new ToolOutput(text, files, variables), key));
        });

    private void WriteEntries(BinaryWriter writer)
    {
        // The entries of deleted manifests are dropped here.
        var existing = _entries.Where(pair => File.Exists(pair.Key)).ToList();
        writer.WriteAll(existing, pair =>
        {
            var (manifest, entry) = pair;
            writer.Write(manifest);
            writer.Write(entry.Output.Text);
            writer.WriteAll(entry.Output.Files, writer.Write);
            writer.WriteAll(entry.Output.Variables, writer.Write);
            writer.Write(entry.Key);
        });
    }

    private Digest ComputeKey(ToolOutput output, string extraKey)
    {
        using var key = new DigestWriter();
        key.Add(_toolIdentity).Add(extraKey);

        foreach (var file in output.Files)
        {
            var state = GetFileState(file);
            key.Add((long)state.Stamp.Kind).Add(state.Digest);

            // A path that ends in a slash stands for the names in that folder.
            if (Path.EndsInDirectorySeparator(file))
                key.Add(Digest.Compute(Disk.List(file).Select(entry => entry.Name).Order(StringComparer.Ordinal)));
        }

        foreach (var name in output.Variables)
        {
            var value = _context.GetVariable(name);

            // The "=" tells an empty variable from one that is not set.
            key.Add(value is null ? "" : "=" + value);
        }

        return key.Finish();
    }

    /// <summary>A file that cannot be read counts as missing.</summary>
    private FileState GetFileState(string file)
    {
        var checkout = _context.Checkout;
        var state = default(FileState);
        Disk.Try(() =>
        {
            state = checkout.Digests.GetTargetState(checkout.Root.ToRelative(file));
        });
        return state;
    }

    /// <summary>An output, with the hash of all that it depended on when it was added.</summary>
    private sealed record Entry(ToolOutput Output, Digest Key);
}
