using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>Reads a workspace's files as text, in any encoding that <see cref="TextFile"/> knows.</summary>
internal static class WorkspaceText
{
    /// <summary>A missing file reads as empty.</summary>
    public static string ReadTextOrEmpty(this WorkspaceRoot root, WorkspacePath file) =>
        root.TryRead(file) is { } content ? TextFile.Decode(content) : "";
}
