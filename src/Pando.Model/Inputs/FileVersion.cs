using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>The content of a shared file at one time. It is parsed once, however many slices read it.</summary>
/// <param name="path">The file.</param>
/// <param name="content">Null if the file does not exist.</param>
internal sealed class FileVersion(WorkspacePath path, byte[]? content)
{
    private readonly Lock _parseLock = new();

    /// <summary>What the parser returned, or the <see cref="FormatException"/> that it threw.</summary>
    private object? _parseResult;

    /// <summary>Gives the key parts of one slice. If either step fails, one part stands for the whole file.</summary>
    /// <param name="parse">Parses the file, or throws <see cref="FormatException"/> with the reason.</param>
    /// <param name="addParts">Adds the slice's parts from the parsed file. It may throw the same exception.</param>
    public KeyParts ReadSlice<T>(Func<byte[], T> parse, Action<T, KeyParts> addParts)
        where T : class
    {
        var parts = new KeyParts();
        if (content is null)
            return parts;

        try
        {
            addParts(ParseOnce(parse, content), parts);
        }
        catch (FormatException error)
        {
            parts.Clear();
            parts.Add(
                KeyPartKind.Setting,
                $"{path} (all of it counts, since {error.Message})",
                Digest.Compute(content)
            );
        }

        return parts;
    }

    private T ParseOnce<T>(Func<byte[], T> parse, byte[] bytes)
        where T : class
    {
        lock (_parseLock)
        {
            try
            {
                _parseResult ??= parse(bytes);
            }
            catch (FormatException error)
            {
                _parseResult = error;
            }
        }

        return _parseResult as T ?? throw (FormatException)_parseResult;
    }
}
