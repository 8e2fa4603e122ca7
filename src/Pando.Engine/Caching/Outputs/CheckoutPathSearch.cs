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
        if (!output.IsFile)
            return output.Link is not null && output.Link.Contains(root.Folder, StringComparison.Ordinal);

        var patterns = EncodePath(root.Folder);
        using var file = Disk.OpenRead(root.ToAbsolute(output.Path));
        return ContainsAny(file, patterns);
    }

    /// <summary>
    /// Returns the path in UTF-8 as it is, with forward slashes, with escaped backslashes and as in a URL. It adds
    /// UTF-16, which is how a .NET assembly holds a string.
    /// </summary>
    private static byte[][] EncodePath(string path)
    {
        string[] spellings = [path, path.Replace('\\', '/'), path.Replace(@"\", @"\\"), path.Replace(" ", "%20")];
        return [.. spellings.Distinct().Select(Encoding.UTF8.GetBytes), Encoding.Unicode.GetBytes(path)];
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
