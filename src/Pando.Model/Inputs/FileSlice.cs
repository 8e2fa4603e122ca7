using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>One project's share of a file that many use, such as a lockfile. A change to the rest of the file does not touch that project.</summary>
internal abstract class FileSlice(WorkspacePath file)
{
    public WorkspacePath File => file;

    /// <summary>All that decides which share this is. Slices of one file with the same choice have the same parts.</summary>
    public abstract IEnumerable<string> Choice { get; }

    /// <summary>The share, in a fixed order. Where the file cannot be understood it is the whole file, with the reason.</summary>
    public abstract KeyParts Read(FileVersion version);
}

/// <summary>The content of a shared file at one time. It is parsed once, however many slices read it.</summary>
internal sealed class FileVersion(WorkspacePath path, byte[]? content)
{
    private readonly Lock _parsing = new();
    private object? _parsed;

    /// <summary>Gives the parts that <paramref name="share"/> picks from the parsed file.</summary>
    /// <param name="parse">Throws <see cref="FormatException"/> with the reason, if it cannot.</param>
    /// <param name="share">May throw the same.</param>
    public KeyParts Read<T>(Func<byte[], T> parse, Action<T, KeyParts> share)
        where T : class
    {
        var parts = new KeyParts();
        if (content is null)
            return parts;
        try
        {
            lock (_parsing)
                _parsed ??= Parse(parse);
            share(_parsed as T ?? throw (FormatException)_parsed, parts);
        }
        catch (FormatException error)
        {
            parts.Clear();
            parts.Add(PartKind.Setting, $"{path} (all of it counts, since {error.Message})", Digest.Of(content));
        }

        return parts;
    }

    private object Parse<T>(Func<byte[], T> parse)
        where T : class
    {
        try
        {
            return parse(content!);
        }
        catch (FormatException error)
        {
            return error;
        }
    }
}
