using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>
/// The content, at one time, of a file that many projects share, such as a lockfile. Each project reads its own part of
/// the file, called a slice. The file is parsed only once, so all slices must use the same parser.
/// </summary>
/// <param name="path">The file.</param>
/// <param name="content">Null if the file does not exist.</param>
internal sealed class FileVersion(WorkspacePath path, byte[]? content)
{
    private readonly Lock _parseLock = new();

    /// <summary>What the parser returned, or the <see cref="FormatException"/> that it threw.</summary>
    private object? _parseResult;

    /// <summary>
    /// Gives one slice as parts of a cache key. A missing file gives no parts. If either function throws
    /// <see cref="FormatException"/>, the result is one part that stands for the whole file.
    /// </summary>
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

        // A parser's failure is remembered too, and is thrown again for each slice.
        return _parseResult as T ?? throw (FormatException)_parseResult;
    }
}
