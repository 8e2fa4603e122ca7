using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>
/// One project's part of a file that many projects use, such as a lockfile. A change to the rest of the file does not
/// affect that project.
/// </summary>
internal abstract class FileSlice(WorkspacePath file)
{
    public WorkspacePath File => file;

    /// <summary>
    /// Whether the file only pins packages. A package manager reads all of it, and yet only this part matters.
    /// </summary>
    public virtual bool IsLockfile => false;

    /// <summary>
    /// Everything that decides which part of the file this is, such as the project's package name. Two slices of one
    /// file with equal identities must give the same result from <see cref="Read"/>.
    /// </summary>
    public abstract IEnumerable<string> Identity { get; }

    /// <summary>
    /// Reads the slice from one version of the file, as parts of a cache key in a fixed order. If the file cannot be
    /// parsed, the result is one part for the whole file, with the reason in its name.
    /// </summary>
    public abstract KeyParts Read(FileVersion version);
}
