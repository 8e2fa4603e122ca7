using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>
/// A path that a task used, with no link above its last name. The listener sees a call before the kernel carries it
/// out, so a use is an attempt, which may have failed.
/// </summary>
/// <param name="parent">Null for the root of the file system.</param>
/// <param name="fullPath">The path.</param>
/// <param name="before">What was there when the task first came to it.</param>
internal sealed class ObservedPath(ObservedPath? parent, string fullPath, FileStamp before)
{
    public ObservedPath? Parent => parent;

    public string FullPath => fullPath;

    public FileStamp Before => before;

    /// <summary>All that was done with it.</summary>
    public PathUses Uses { get; private set; }

    /// <summary>
    /// The part of <see cref="Uses"/> that came from other processes than a <see cref="ProcessRole.Tool"/>.
    /// </summary>
    public PathUses UsesBesideTool { get; private set; }

    /// <summary>The uses up to its first change, and that change.</summary>
    public PathUses FirstUses { get; private set; }

    /// <summary>The hash of a file that was read and then changed, from before the change. Else the default.</summary>
    public Digest ContentBefore { get; set; }

    /// <summary>For a listed folder, the names in it when it was first listed.</summary>
    public List<FolderEntry>? Entries { get; set; }

    /// <summary>Where it led when it was last looked at. Null if it was no link.</summary>
    public string? LinkTarget { get; set; }

    /// <summary>
    /// Whether it may have become a link, or ceased to be one, so that it must be looked at each time.
    /// </summary>
    public bool IsVolatile { get; set; }

    /// <summary>Whether it is at or under a path that something was moved to, so that it is the task's work.</summary>
    public bool IsMovedIn { get; set; }

    public Dictionary<string, ObservedPath>? Children { get; set; }

    public bool IsChanged => (Uses & PathUses.Changed) != 0;

    public void AddUses(PathUses uses, bool isByTool)
    {
        if (!IsChanged)
            FirstUses |= uses;
        Uses |= uses;
        if (!isByTool)
            UsesBesideTool |= uses;
    }
}
