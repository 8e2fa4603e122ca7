using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>A file, link or empty folder that a task left.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Digest">The hash of a file's content, or of a link's target path.</param>
/// <param name="Permissions">Its Unix file mode.</param>
/// <param name="Size">Its size in bytes.</param>
/// <param name="Link">The target of a link, or null.</param>
/// <param name="Traits">What is known about where it came from.</param>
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

    public bool IsObserved => Traits.HasFlag(OutputTraits.Observed);

    /// <summary>False for what a run leaves or not by chance: a folder that it had to create, and a log.</summary>
    public bool EntersKeys => !IsObserved || (Kind != FileKind.Folder && !Traits.HasFlag(OutputTraits.KeptIfPresent));

    /// <summary>Hashes the path, kind and content of each output, for the keys of the task's dependents.</summary>
    public static Digest HashAll(IEnumerable<OutputFile> outputs)
    {
        using var writer = new DigestWriter();
        foreach (var output in outputs)
        {
            if (output.EntersKeys)
                writer.Add(output.Path.Value).Add((long)output.Kind).Add(output.Digest);
        }

        return writer.Finish();
    }

    /// <summary>Whether a file on disk has this kind and content.</summary>
    public bool Matches(FileState file) => file.Stamp.Kind == Kind && file.Digest == Digest;
}
