using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>Reads a text file by its path in the workspace.</summary>
internal static class TextFileReading
{
    /// <summary>Returns null if there is no such file.</summary>
    public static string? TryReadText(this WorkspaceRoot root, WorkspacePath file) =>
        root.TryRead(file) is { } content ? TextFile.Decode(content) : null;
}
