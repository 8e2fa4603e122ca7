using System.Buffers;
using System.Text;
using Pando.Engine.Caching.Storage;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>Looks for the checkout's absolute path in an output. Such an output is valid only at that path.</summary>
internal static class CheckoutPathSearch
{
    private const int ReadSize = 256 * 1024;

    /// <summary>Whether the path appears in a file's content, or in a link's target.</summary>
    public static bool ContainsPath(OutputFile output, WorkspaceRoot root)
    {
        string[] folders = root.OtherFolder is null ? [root.Folder] : [root.Folder, root.OtherFolder];
        if (!output.IsFile)
        {
            var spellings = folders.SelectMany(PathSpellings.ListPlain);
            return spellings.Any(path => output.Link?.Contains(path, PathCase.Comparison) == true);
        }

        byte[][] patterns = [.. folders.SelectMany(EncodePath)];
        using var file = root.FileSystem.OpenRead(root.ToAbsolute(output.Path));
        return ContainsAny(file, patterns);
    }

    /// <summary>
    /// Returns each spelling of the path in UTF-8. It adds UTF-16, as a .NET assembly holds a string.
    /// </summary>
    private static byte[][] EncodePath(string path)
    {
        var narrow = PathSpellings.ListAll(path).Select(Encoding.UTF8.GetBytes);
        var wide = PathSpellings.ListPlain(path).Select(Encoding.Unicode.GetBytes);
        byte[][] patterns = [.. narrow, .. wide];
        foreach (var pattern in patterns)
            FoldCase(pattern);
        return patterns;
    }

    /// <summary>
    /// Where the disk ignores case, a tool may write the path in another. Drive letters often differ.
    /// </summary>
    private static void FoldCase(Span<byte> text)
    {
        if (!PathCase.IsIgnored)
            return;

        foreach (ref var code in text)
        {
            if (char.IsAsciiLetterUpper((char)code))
                code = (byte)char.ToLowerInvariant((char)code);
        }
    }

    private static bool ContainsAny(Stream file, byte[][] patterns)
    {
        // The end of each piece is carried over to the next, since a match may span the two.
        var overlap = patterns.Max(pattern => pattern.Length);
        var buffer = ArrayPool<byte>.Shared.Rent(ReadSize + overlap);
        try
        {
            var carriedLength = 0;
            while (true)
            {
                var readLength = file.Read(buffer.AsSpan(carriedLength));
                if (readLength == 0)
                    return false;

                var piece = buffer.AsSpan(0, carriedLength + readLength);
                FoldCase(piece);
                foreach (var pattern in patterns)
                {
                    if (piece.IndexOf(pattern) >= 0)
                        return true;
                }

                carriedLength = Math.Min(overlap, piece.Length);
                piece[^carriedLength..].CopyTo(buffer);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
