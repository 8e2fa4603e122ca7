using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

[Flags]
internal enum OutputTraits
{
    None = 0,

    /// <summary>It is a copy of an input. A tool that copies only what is newer would not replace it with an older file.</summary>
    CopyOfInput = 1,

    /// <summary>It was there before the task ran, and may be someone's own. pando never deletes it, nor overwrites an edit to it.</summary>
    Found = 2,

    /// <summary>No run was seen to give it this content, so the content is not pando's to replace.</summary>
    Untouched = 4,
}

/// <summary>A file, link or empty folder that a task left.</summary>
internal sealed record OutputFile(
    WorkspacePath Path,
    FileKind Kind,
    Digest Digest,
    int Permissions = 0,
    long Size = 0,
    string? Link = null,
    OutputTraits Traits = OutputTraits.None
)
{
    public bool IsFile => Kind is FileKind.File or FileKind.Executable;

    public bool Is(FileState file) => file.Stamp.Kind == Kind && file.Digest == Digest;

    public static Digest Hash(IEnumerable<OutputFile> outputs)
    {
        using var writer = new DigestWriter();
        foreach (var output in outputs)
            writer.Add(output.Path.Value).Add((long)output.Kind).Add(output.Digest);
        return writer.Finish();
    }
}
