using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Common;

/// <summary>What a tool said about manifests, kept until the tool, or a file or variable that it read, changes.</summary>
internal sealed class ToolOutputCache
{
    private const int Version = 1;

    private readonly EcosystemContext _context;
    private readonly string _stateName;
    private readonly string _tool;
    private readonly Dictionary<string, Answer> _known;
    private bool _changed;

    /// <param name="context">The workspace.</param>
    /// <param name="program">The tool's full path.</param>
    public ToolOutputCache(EcosystemContext context, string program)
    {
        (_context, _stateName, _tool) = (
            context,
            $"{Path.GetFileNameWithoutExtension(program)}-answers",
            $"{PandoBuild.Build} {program} {FileStamp.Following(program)}"
        );
        _known = new(
            context.Checkout.State.Read(_stateName, Version, reader =>
                reader.ReadAll(() =>
                    KeyValuePair.Create(
                        reader.ReadString(),
                        new Answer(
                            reader.ReadString(),
                            reader.ReadAll(reader.ReadString),
                            reader.ReadAll(reader.ReadString),
                            reader.ReadDigest()
                        )
                    )
                )
            ) ?? []
        );
    }

    /// <param name="manifest">The full path of the manifest that was asked about.</param>
    /// <param name="circumstances">Anything else that the answer depends on.</param>
    public string? Find(string manifest, string circumstances) =>
        _known.TryGetValue(manifest, out var known) && known.Key == Key(known.Files, known.Variables, circumstances)
            ? known.Text
            : null;

    /// <summary>Keeps an answer, unless a file was saved after the tool started, and so may not be the one that it read.</summary>
    public void Keep(
        string manifest,
        string circumstances,
        string text,
        (string[] Files, string[] Variables) read,
        long started
    )
    {
        if (
            Array.Exists(read.Files, file =>
                FileStamp.Following(file) is { IsFile: true } stamp
                && stamp.Changed > started
                && stamp.Changed <= FileStamp.Now
            )
        )
        {
            return;
        }
        _known[manifest] = new(text, read.Files, read.Variables, Key(read.Files, read.Variables, circumstances));
        _changed = true;
    }

    public void Save()
    {
        if (!_changed)
            return;
        _changed = false;
        _context.Checkout.State.Write(_stateName, Version, writer =>
            writer.WriteAll([.. _known.Where(pair => File.Exists(pair.Key))], pair =>
            {
                writer.Write(pair.Key);
                writer.Write(pair.Value.Text);
                writer.WriteAll(pair.Value.Files, writer.Write);
                writer.WriteAll(pair.Value.Variables, writer.Write);
                writer.Write(pair.Value.Key);
            })
        );
    }

    private Digest Key(string[] files, string[] variables, string circumstances)
    {
        using var key = new DigestWriter();
        key.Add(_tool).Add(circumstances);
        foreach (var file in files)
        {
            var state = default(FileState);
            Disk.Try(() => state = _context.Checkout.Digests.Following(_context.Checkout.Root.Relative(file)));
            key.Add((long)state.Stamp.Kind).Add(state.Digest);

            // A path that ends in a slash stands for the names in that folder.
            if (Path.EndsInDirectorySeparator(file))
                key.Add(Digest.Of(Disk.List(file).Select(entry => entry.Name).Order(StringComparer.Ordinal)));
        }

        foreach (var name in variables)
        {
            key.Add(
                (_context.Variables.GetValueOrDefault(name) ?? Command.Inherited.GetValueOrDefault(name)) is { } value
                    ? "=" + value
                    : ""
            );
        }
        return key.Finish();
    }

    private sealed record Answer(string Text, string[] Files, string[] Variables, Digest Key);
}
